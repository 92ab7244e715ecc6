#include "settings.hpp"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <meniscus/core/box.hpp>

namespace apps {
namespace {

using meniscus::detail::refuse;

const std::vector<std::string> unit_keys{"cell-size", "time-step", "density", "speed"};

bool in_si(const source& values) { return !values.table("units").values.empty(); }

/// Turns each `KEY=1,2` under `set` into an entry of the table `set`.
void split_assignments(source& values) {
  const auto list = values.values.extract("set");
  if (!list) return;
  for (const std::string& text : list.mapped()) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos)
      refuse("{} is \"{}\"; write KEY=VALUE, or KEY=VALUE,VALUE for a list", values.name_of("set"), text);
    const std::string key = "set." + text.substr(0, equals);
    if (values.values.contains(key)) refuse("{} is given twice; remove one", values.name_of(key));
    for (std::size_t end = equals; end != std::string::npos;) {
      const std::size_t begin = end + 1;
      end = text.find(',', begin);
      values.values[key].push_back(text.substr(begin, end - begin));
    }
  }
}

/// Replaces a leading ~ or ~USER, as a shell does. No shell sees a config file, or a path in quotes.
std::string with_home(const std::string& path) {
  if (!path.starts_with('~')) return path;
  const std::size_t end = std::min(path.find('/'), path.size());
  const char* home = end == 1 ? std::getenv("HOME") : nullptr;
  if (home == nullptr || *home == '\0') {
    const passwd* const user = end == 1 ? getpwuid(getuid()) : getpwnam(path.substr(1, end - 1).c_str());
    if (user == nullptr) return path;
    home = user->pw_dir;
  }
  return home + path.substr(end);
}

}  // namespace

int phases_for(std::size_t densities, std::size_t viscosities, std::size_t tensions, int least) {
  if (densities > 1) return static_cast<int>(densities);
  int phases = std::max(least, static_cast<int>(viscosities));
  while (std::size_t(meniscus::pairs_of(phases + 1)) <= tensions) ++phases;
  return phases;
}

const option& settings::declared(const std::string& name) const {
  for (const option& known : options_)
    if (known.name == name) return known;
  throw std::logic_error(fmt::format("the app reads the option {} but does not declare it", name));
}

void settings::check(const source& values, const std::string& key) const {
  const std::string name = values.name_of(key);
  if (values.values.at(key).empty()) refuse("{} has no value; give one or remove it", name);
  if (key.starts_with("set.")) return static_cast<void>(values.numbers(key));
  if (key.starts_with("units.")) {
    if (std::count(unit_keys.begin(), unit_keys.end(), key.substr(6)) == 0)
      refuse("there is no key {}; the table [units] takes {}, and other keys go above it", name,
             listed(unit_keys));
    values.word(key);
    return meniscus::detail::require_positive(name, values.numbers(key)[0]);
  }
  std::vector<std::string> names;
  for (const option& known : options_)
    if (values.file.empty() || (known.name != "config" && known.name != "ranks")) names.push_back(known.name);
  if (std::count(names.begin(), names.end(), key) == 0)
    refuse("there is no key {}; the keys are {}", name, listed(names));

  const option& known = declared(key);
  const bool whole = known.kind == takes::integer || known.kind == takes::integers;
  if (known.kind != takes::numbers && known.kind != takes::integers && known.kind != takes::words)
    if (values.word(key).empty()) refuse("{} is empty; give a value or remove it", name);
  if (known.kind == takes::nothing && values.word(key) != "true" && values.word(key) != "false")
    refuse("{} is \"{}\"; it must be true or false", name, values.word(key));
  if (whole || known.kind == takes::number || known.kind == takes::numbers)
    for (const double value : values.numbers(key))
      if (whole && value != std::floor(value)) refuse("{} is {}; it must be a whole number", name, value);
  // No fluid has a density, a viscosity or a tension of 0, so there the comma is surely a decimal one.
  const std::vector<std::string>& words = values.values.at(key);
  if (values.with_decimal_points.contains(key) && std::count(words.begin(), words.end(), "0") > 0 &&
      (key == "density" || key == "viscosity" || key == "tension"))
    refuse("{} has {} values, as TOML takes a decimal comma for the end of a value; write decimal points: {}",
           name, words.size(), values.with_decimal_points.at(key));
  if (values.values.contains(known.excludes))
    refuse("{} and {} set the same thing; give one of them", name, values.name_of(known.excludes));
}

void settings::add(source values) {
  add_defaults(std::move(values));
  given_ = sources_.size();
}

void settings::add_defaults(source values) {
  split_assignments(values);
  for (const auto& [key, words] : values.values) check(values, key);
  for (const option& known : options_) {
    if (find(known.name)) values.values.erase(known.excludes);
    if (find(known.excludes)) values.values.erase(known.name);
  }
  sources_.push_back(std::move(values));
}

void settings::derive_units(const step_chooser& choose, const meniscus::warning_handler& warn) {
  source si;  // All that was given in SI, also where the command line overrides it.
  for (const source& values : sources_)
    if (in_si(values)) {
      si.values.insert(values.values.begin(), values.values.end());
      if (si.file.empty()) si.file = values.file;
    }
  if (si.values.empty()) return;

  const auto given = [&](const std::string& key) { return si.values.contains(key); };
  const auto needed = [&](const std::string& key, std::string_view purpose) {
    if (!given(key)) refuse("{} is missing; SI units need it {}", si.name_of(key), purpose);
    return si.numbers(key);
  };
  const double cell_size = needed("units.cell-size", "as the edge of a cell, in m")[0];
  const auto fluids = [&] {
    constexpr std::string_view purpose = "to choose a time step, unless units.time-step is given";
    return meniscus::mixture{needed("density", purpose), needed("viscosity", purpose),
                             needed("tension", purpose)};
  };
  meniscus::scales base{.length = cell_size};
  if (given("units.time-step")) {
    if (given("units.speed"))
      refuse("{} serves to choose a time step, but units.time-step is given; remove one",
             si.name_of("units.speed"));
    base.time = si.numbers("units.time-step")[0];
  } else {
    const double speed = given("units.speed") ? si.numbers("units.speed")[0] : 0;
    base = choose({.fluids = fluids(), .cell_size = cell_size, .speed = speed}).base();
  }
  const std::vector<double> densities = needed(given("units.density") ? "units.density" : "density",
                                               "as a scale, unless units.density is given");
  base.density = *std::max_element(densities.begin(), densities.end());
  units_.emplace(base);
  if (given("density") && given("viscosity") && given("tension"))
    units_->to_lattice(fluids(), given("units.time-step") ? warn : nullptr);
}

void settings::derive_units_for_all_phases(const step_chooser& choose,
                                           const meniscus::warning_handler& warn) {
  const auto length = [&](const std::string& key) -> std::size_t {
    for (const source& values : sources_)
      if (in_si(values) && values.values.contains(key)) return values.values.at(key).size();
    return 0;
  };
  const int phases = phases_for(length("density"), length("viscosity"), length("tension"), 2);
  std::vector<source> as_given = sources_;
  for (source& values : sources_)
    for (auto& [key, words] : values.values)
      if (words.size() == 1 && (key == "density" || key == "viscosity" || key == "tension"))
        words = std::vector(key == "tension" ? meniscus::pairs_of(phases) : phases, words[0]);
  derive_units(choose, warn);
  sources_ = std::move(as_given);
}

void settings::warn_of_decimal_commas(const meniscus::warning_handler& warn) const {
  for (const source& values : sources_)
    for (const auto& [key, meant] : values.with_decimal_points)
      if (values.values.contains(key) && meant.find(',') != std::string::npos &&
          (key.starts_with("set.") || declared(key).kind == takes::numbers))
        warn(fmt::format("{} has {} values; if it has decimal commas, write decimal points: {}",
                         values.name_of(key), values.values.at(key).size(), meant));
}

const source* settings::find(const std::string& name) const {
  for (const source& values : sources_)
    if (values.values.contains(name)) return &values;
  return nullptr;
}

const source* settings::read(const std::string& name) {
  read_.insert(declared(name).name);
  return find(name);
}

std::string settings::name_of(const std::string& name) const {
  const source* const values = find(name);
  return values ? values->name_of(name) : name;
}

bool settings::has(const std::string& name) const {
  const source* const values = find(name);
  return values != nullptr && values < sources_.data() + given_;
}

std::vector<double> settings::numbers(const std::string& name, const std::vector<double>& fallback) {
  const source* const values = read(name);
  std::vector<double> result = values ? values->numbers(name) : fallback;
  if (const auto unit = declared(name).unit; unit && values && in_si(*values))
    for (double& value : result) value = units_.value().to_lattice(*unit, value);
  if (values && declared(name).unit == meniscus::quantity::length)
    for (const double cells : result)
      if (cells > meniscus::box::longest_side)
        refuse("{} is {:g} cells, but no side of a box can be longer than {}; lower it", name_of(name), cells,
               meniscus::box::longest_side);
  record(name, result);
  return result;
}

double settings::number(const std::string& name, double fallback) {
  const double value = numbers(name, {fallback})[0];
  record(name, value);
  return value;
}

double settings::positive(const std::string& name, double fallback) {
  const source* const values = find(name);
  meniscus::detail::require_positive(name_of(name), values ? values->numbers(name)[0] : fallback);
  return number(name, fallback);
}

double settings::not_negative(const std::string& name, double fallback) {
  const source* const values = find(name);
  meniscus::detail::require_not_negative(name_of(name), values ? values->numbers(name)[0] : fallback);
  return number(name, fallback);
}

std::vector<std::int64_t> settings::integers(const std::string& name,
                                             const std::vector<std::int64_t>& fallback, std::int64_t least,
                                             std::int64_t most) {
  std::vector<std::int64_t> result = fallback;
  if (const source* const values = read(name)) {
    result.clear();
    for (const double value : values->numbers(name)) {
      if (value < static_cast<double>(least))
        refuse("{} is {}; it must be at least {}", name_of(name), value, least);
      if (value > static_cast<double>(most))
        refuse("{} is {}; it must be at most {}", name_of(name), value, most);
      result.push_back(static_cast<std::int64_t>(value));
    }
  }
  record(name, result);
  return result;
}

std::int64_t settings::integer(const std::string& name, std::int64_t fallback, std::int64_t least,
                               std::int64_t most) {
  const std::int64_t value = integers(name, {fallback}, least, most)[0];
  record(name, value);
  return value;
}

std::string settings::word(const std::string& name, const std::string& fallback) {
  const source* const values = read(name);
  std::string text = values ? values->word(name) : fallback;
  if (declared(name).kind == takes::file || declared(name).kind == takes::folder) text = with_home(text);
  if (values && declared(name).kind == takes::file)
    text = (std::filesystem::path(values->file).parent_path() / text).string();
  if (!text.empty()) record(name, text);
  return text;
}

std::vector<std::string> settings::words(const std::string& name) {
  const source* const values = read(name);
  if (values == nullptr) return {};
  record(name, values->values.at(name));
  return values->values.at(name);
}

std::string settings::choice(const std::string& name, const std::vector<std::string>& choices) {
  const std::string text = word(name, choices.at(0));
  for (const std::string& known : choices)
    if (normalised(known) == normalised(text)) {
      record(name, known);
      return known;
    }
  refuse("{} is \"{}\"; choose from {}", name_of(name), text, listed(choices));
}

bool settings::flag(const std::string& name) {
  const bool value = word(name, "false") == "true";
  record(name, value);
  return value;
}

std::map<std::string, std::vector<double>> settings::coefficients() {
  std::map<std::string, std::vector<double>> result;
  for (const source& values : sources_) {
    const source table = values.table("set");
    for (const auto& [key, words] : table.values) result.try_emplace(key, table.numbers(key));
  }
  return result;
}

bool settings::lists_three_phases() const {
  const auto length = [&](const std::string& name) {
    return has(name) ? find(name)->values.at(name).size() : 0;
  };
  return phases_for(length("density"), length("viscosity"), length("tension"), 2) > 2;
}

void settings::refuse_unread() const {
  for (const option& known : options_)
    if (has(known.name) && !read_.contains(known.name))
      refuse("{} has no effect on this run; leave it out", name_of(known.name));
}

}  // namespace apps
