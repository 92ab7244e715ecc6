#pragma once
/// The values that an app was given, wherever they came from.

#include <catalogue/catalogue.hpp>
#include <cstdint>
#include <map>
#include <meniscus/setup/units.hpp>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

namespace apps {

/// What follows an option. A `file` in a config file is relative to that file, and a `folder` to the working
/// folder. Both may begin with ~ for the home folder.
enum class takes { number, numbers, integer, integers, word, words, file, folder, nothing };

/// An option of the command line, and the key of the same name in a config file.
struct option {
  std::string name;
  std::string help;
  takes kind = takes::number;
  /// What a number measures, if a config file with a table [units] gives it in SI.
  std::optional<meniscus::quantity> unit = std::nullopt;
  /// An option that sets the same thing in another way. The stronger source wins; in one source, both are
  /// refused.
  std::string excludes = {};
};

/// The values of one command line, or of one table in a TOML file, as text. The entries of a nested table
/// have keys such as `units.cell-size`.
struct source {
  std::string file = {};  ///< Empty for the command line.
  std::map<std::string, std::vector<std::string>> values = {};
  /// The lists that may have been typed with decimal commas, as they would stand with decimal points.
  std::map<std::string, std::string> with_decimal_points = {};

  /// The entries of the nested table `name`.
  source table(const std::string& name) const;
  /// `--key`, or `key in FILE`, for messages.
  std::string name_of(const std::string& key) const;
  /// The finite numbers under `key`.
  std::vector<double> numbers(const std::string& key) const;
  /// The one word under `key`.
  const std::string& word(const std::string& key) const;
};

/// Reads the command line. After `--help` it prints the options and `footer`, and returns nothing.
std::optional<source> read_command_line(int argc, const char* const* argv, const std::string& summary,
                                        const std::vector<option>& options, const std::string& footer);
source read_toml(const std::string& file);

/// A value as results.json shows it.
using parameter = std::variant<bool, std::int64_t, double, std::string, std::vector<std::int64_t>,
                               std::vector<double>, std::vector<std::string>>;

/// Looks each option up in a stack of sources. Numbers come out in lattice units. It remembers what was read:
/// that goes into results.json, and a value that nobody read is refused.
class settings {
 public:
  /// Whether the user or the case gave `name`.
  bool has(const std::string& name) const;
  /// Whether the densities, the viscosities or the tensions are those of three phases or more.
  bool lists_three_phases() const;

  double number(const std::string& name, double fallback);
  double positive(const std::string& name, double fallback);
  double not_negative(const std::string& name, double fallback);
  std::vector<double> numbers(const std::string& name, const std::vector<double>& fallback);
  std::int64_t integer(const std::string& name, std::int64_t fallback, std::int64_t least,
                       std::int64_t most = largest_integer);
  std::vector<std::int64_t> integers(const std::string& name, const std::vector<std::int64_t>& fallback,
                                     std::int64_t least, std::int64_t most = largest_integer);
  std::string word(const std::string& name, const std::string& fallback);
  std::vector<std::string> words(const std::string& name);
  /// One of `choices`, in any case and with - or _; the first if none was given.
  std::string choice(const std::string& name, const std::vector<std::string>& choices);
  bool flag(const std::string& name);

  /// Shows a derived value among the parameters in results.json.
  void record(const std::string& name, parameter value) { parameters_[name] = std::move(value); }
  const std::map<std::string, parameter>& parameters() const { return parameters_; }

  /// For an app that converts its own input: makes the output SI.
  void show_in(const meniscus::scales& base) { units_.emplace(base); }
  /// The lattice units in SI: those, or the ones of a table [units].
  const std::optional<meniscus::unit_converter>& units() const { return units_; }

 protected:
  explicit settings(std::vector<option> options) : options_(std::move(options)) {}

  /// Puts `values` beneath the sources that are there. Refuses unknown keys and values of the wrong kind.
  void add(source values);
  /// The same for values that stand in for those that nobody gave, and need not be read.
  void add_defaults(source values);
  using step_chooser = std::function<meniscus::unit_converter(const meniscus::physical_flow&)>;
  /// Call when all sources but the defaults are there.
  void derive_units(const step_chooser& choose, const meniscus::warning_handler& warn);
  /// The same, where one density, viscosity or tension may stand for all phases.
  void derive_units_for_all_phases(const step_chooser& choose, const meniscus::warning_handler& warn);
  /// Warns of each list such as [1,5, 2,5], which has four values and may be meant to have two.
  void warn_of_decimal_commas(const meniscus::warning_handler& warn) const;
  /// The model's own coefficients, from `--set` and the tables [set].
  std::map<std::string, std::vector<double>> coefficients();
  void refuse_unread() const;
  /// The strongest source that holds `name`, defaults included; null if there is none.
  const source* find(const std::string& name) const;

 private:
  /// The largest that a double holds exactly.
  static constexpr std::int64_t largest_integer = std::int64_t{1} << 53;

  const option& declared(const std::string& name) const;
  void check(const source& values, const std::string& key) const;
  const source* read(const std::string& name);
  std::string name_of(const std::string& name) const;

  std::vector<option> options_;
  std::vector<source> sources_;  ///< The strongest first.
  std::size_t given_ = 0;        ///< How many of them are not defaults.
  std::set<std::string> read_;
  std::map<std::string, parameter> parameters_;
  std::optional<meniscus::unit_converter> units_;
};

/// The fewest phases, but at least `least`, that have room for lists of these lengths. A list of one value
/// serves any number.
int phases_for(std::size_t densities, std::size_t viscosities, std::size_t tensions, int least);

using meniscus::catalogue::listed;

/// In lower case, with - for _. Names that differ in nothing else are the same.
std::string normalised(std::string name);

}  // namespace apps
