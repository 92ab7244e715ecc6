#include "restarts.hpp"

#ifdef MENISCUS_WITH_HDF5
#include <meniscus/io/checkpoint.hpp>
#endif

namespace examples {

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

#ifdef MENISCUS_WITH_HDF5

void restarts::resume(any_simulation& flow) {
  if (!source_) return;
  const checkpoint_records records = read_checkpoint(flow, *source_, {.allow_changes = allows_changes_});
  for (const auto& [name, values] : records)
    if (kept_.contains(name) && values.size() == 1)
      std::visit([value = values[0]](auto* variable) { *variable = value; }, kept_[name]);
  source_.reset();
}

std::string restarts::advice() const { return fmt::format("To go on, add --restart {}", file_.string()); }

bool restarts::observe(const any_simulation& flow, const run_progress& run) const {
  if (flow.steps_done() == run.first && !run.ends) {
    // An early kill should find a checkpoint, but one that holds days of work must outlive a forgotten
    // --restart.
    std::error_code unknown;
    const bool exists = flow.ranks().rank() == 0 && std::filesystem::exists(file_, unknown);
    if (interval_ == never || detail::maximum_over(flow.ranks(), exists ? 1 : 0) > 0) return true;
  }
  checkpoint_records records;
  for (const auto& [name, variable] : kept_)
    if (const auto value = std::visit([](auto* held) { return std::optional<double>(*held); }, variable))
      records[name] = {*value};
  write_checkpoint{file_, title_}(flow, records);
  return true;
}

#else

void restarts::resume(any_simulation& /*flow*/) {}
std::string restarts::advice() const { return "There is no checkpoint, for want of HDF5"; }
bool restarts::observe(const any_simulation& /*flow*/, const run_progress& /*run*/) const { return true; }

#endif

}  // namespace examples
