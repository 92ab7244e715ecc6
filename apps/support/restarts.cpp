#include "restarts.hpp"

#include <fmt/ranges.h>

#ifdef MENISCUS_WITH_HDF5
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/hdf5.hpp>
#endif

namespace apps {

using namespace meniscus;

restarts::restarts(settings& given, std::filesystem::path file, std::string title)
    : file_(std::move(file)), title_(std::move(title)) {
  if (given.has("checkpoint-every")) interval_ = given.integer("checkpoint-every", 0, 1);
  if (given.has("restart"))
    source_ = given.word("restart", ""), allows_changes_ = given.flag("allow-changes");
#ifndef MENISCUS_WITH_HDF5
  if (source_ || interval_ != never)
    detail::refuse(
        "--restart and --checkpoint-every need HDF5, and this program was built without; install it and "
        "build again");
#endif
}

void restarts::describe(const std::vector<option>& own, const std::map<std::string, parameter>& values) {
  for (const option& known : own) {
    // A run may be made longer, and a file may move: the checkpoint compares the solid cells themselves.
    if (!values.contains(known.name) || known.name == "time" || known.excludes == "steps" ||
        known.kind == takes::file)
      continue;
    std::vector<double>& numbers = origin_["--" + known.name];
    std::visit(
        [&]<class Value>(const Value& value) {
          if constexpr (std::is_arithmetic_v<Value>)
            numbers = {static_cast<double>(value)};
          else if constexpr (!std::same_as<Value, std::vector<std::string>>)
            numbers.assign(value.begin(), value.end());  // A word is stored as the codes of its letters.
        },
        values.at(known.name));
    kinds_["--" + known.name] = known.kind;
  }
}

#ifdef MENISCUS_WITH_HDF5

namespace {

constexpr const char* starting_volumes = "volumes at the start";

/// The app that a checkpoint's title names; empty if another kind of program has written it.
std::string app_in(const std::string& title) {
  const std::size_t end = title.find(" --model ");
  return end == std::string::npos ? "" : title.substr(0, end);
}

std::string title_of(const std::filesystem::path& checkpoint) {
  const detail::hdf5::handle file = detail::hdf5::open_to_read(checkpoint.c_str());
  return detail::hdf5::get_text(file, "title");
}

/// Empty if the file cannot be read. Reading the checkpoint will then say why.
template <std::invocable Read>
std::invoke_result_t<Read> or_empty(const Read& read) {
  const detail::hdf5::silence quiet;
  try {
    return read();
  } catch (const std::exception&) {
    return {};
  }
}

detail::hdf5::table table_in(const std::filesystem::path& checkpoint, const char* name) {
  return or_empty(
      [&] { return detail::hdf5::get_table(detail::hdf5::open_to_read(checkpoint.c_str()), name); });
}

std::string shown(const std::vector<double>& values, takes kind) {
  if (kind == takes::nothing) return values == std::vector{1.0} ? "on" : "off";
  if (kind != takes::word) return fmt::format("{}", fmt::join(values, " "));
  std::string word;
  for (const double code : values) word += static_cast<char>(std::clamp(code, 32.0, 126.0));
  return word;
}

}  // namespace

void restarts::require_same_case(const std::map<std::string, std::vector<double>>& stored) const {
  std::vector<std::string> changes;
  if (const std::string was = app_in(title_of(*source_)); !was.empty() && was != app_in(title_))
    changes.push_back(fmt::format("the program was {} and is now {}", was, app_in(title_)));
  const auto near = [](double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); };
  for (const auto& [name, kind] : kinds_)
    if (stored.contains(name) && !std::equal(stored.at(name).begin(), stored.at(name).end(),
                                             origin_.at(name).begin(), origin_.at(name).end(), near))
      changes.push_back(fmt::format("{} was {} and is now {}", name, shown(stored.at(name), kind),
                                    shown(origin_.at(name), kind)));
  if (changes.empty()) return;
  if (!allows_changes_)
    detail::refuse("the checkpoint \"{}\" is of another case: {}; repeat its options, or add --allow-changes",
                   source_->string(), listed(changes));
  print_warning(fmt::format("the run goes on from the checkpoint of another case: {}", listed(changes)));
}

void restarts::restore_kept() {
  for (const auto& [name, values] : table_in(*source_, "records")) {
    if (!kept_.contains(name)) continue;
    std::visit(
        [&stored = values]<class Value>(Value* variable) {
          if constexpr (std::same_as<Value, std::vector<double>>)
            *variable = stored;
          else if (stored.size() == 1)
            *variable = stored[0];
        },
        kept_[name]);
  }
  if (on_restart_) on_restart_();
}

std::vector<double> restarts::resume(any_simulation& flow, const std::vector<double>& volumes) {
  origin_[starting_volumes] = volumes;
  if (!source_ || std::exchange(has_resumed_, true)) return volumes;
  restore_kept();
  const checkpoint_records records = read_checkpoint(flow, *source_, {.allow_changes = allows_changes_});
  detail::on_first_rank(flow.ranks(), [&] { require_same_case(records); });
  if (records.contains(starting_volumes) && records.at(starting_volumes).size() == volumes.size())
    origin_[starting_volumes] = records.at(starting_volumes);
  return origin_[starting_volumes];
}

std::optional<double> restarts::first_viscosity_in(const std::filesystem::path& checkpoint) {
  const std::vector<double> viscosities = table_in(checkpoint, "parameters")["viscosity"];
  return viscosities.empty() ? std::nullopt : std::optional(viscosities[0]);
}

std::optional<double> restarts::option_in(const std::filesystem::path& checkpoint, const std::string& name) {
  const std::vector<double> values = table_in(checkpoint, "records")["--" + name];
  return values.size() == 1 ? std::optional(values[0]) : std::nullopt;
}

std::string restarts::model_in(const std::filesystem::path& checkpoint) {
  const std::string title = or_empty([&] { return title_of(checkpoint); });
  return app_in(title).empty() ? "" : title.substr(title.rfind(' ') + 1);
}

std::string restarts::advice() const { return fmt::format("To go on, add --restart {}", file_.string()); }

bool restarts::observe(const any_simulation& flow, const run_progress& run) const {
  if (flow.steps_done() == run.first && !run.ends) {
    // An early kill should find a checkpoint. A run that is being continued has one already.
    std::error_code unknown;
    const bool exists = flow.ranks().rank() == 0 && std::filesystem::exists(file_, unknown);
    if (interval_ == never || detail::maximum_over(flow.ranks(), exists ? 1 : 0) > 0) return true;
  }
  checkpoint_records records = origin_;
  for (const auto& [name, variable] : kept_)
    std::visit(
        [&, &key = name]<class Value>(Value* held) {
          if constexpr (std::same_as<Value, std::vector<double>>)
            records[key] = *held;
          else if (const std::optional<double> value = *held)
            records[key] = {*value};
        },
        variable);
  write_checkpoint{file_, title_}(flow, records);
  return true;
}

#else

std::vector<double> restarts::resume(any_simulation& /*flow*/, const std::vector<double>& volumes) {
  return volumes;
}
std::optional<double> restarts::first_viscosity_in(const std::filesystem::path& /*checkpoint*/) {
  return std::nullopt;
}
std::optional<double> restarts::option_in(const std::filesystem::path& /*checkpoint*/,
                                          const std::string& /*name*/) {
  return {};
}
std::string restarts::model_in(const std::filesystem::path& /*checkpoint*/) { return {}; }
std::string restarts::advice() const { return "There is no checkpoint, for want of HDF5"; }
bool restarts::observe(const any_simulation& /*flow*/, const run_progress& /*run*/) const { return true; }

#endif

}  // namespace apps
