#pragma once
/// The checkpoints of an app: `--checkpoint-every`, `--restart` and `--allow-changes`.

#include <filesystem>
#include <meniscus/simulation/any_simulation.hpp>

#include "settings.hpp"

namespace apps {

/// As an observer it writes at each interval and at the end. Built without HDF5, it refuses those options.
class restarts {
 public:
  restarts() = default;
  restarts(settings& given, std::filesystem::path file, std::string title);

  /// A variable that outlives the run.
  using figure = std::variant<double*, std::optional<double>*, std::vector<double>*>;

  /// Its value goes into each checkpoint, and comes back from a restart.
  void keep(const std::string& name, figure value) { kept_[name] = value; }
  void on_restart(std::function<void()> action) { on_restart_ = std::move(action); }
  /// Notes the values of the app's own options. A restart compares them with those of its checkpoint.
  void describe(const std::vector<option>& own, const std::map<std::string, parameter>& values);
  /// Reads the checkpoint of `--restart`, if that is given and has not been read. Takes the volume of each
  /// phase as this run has set it up, and returns those with which the run began.
  std::vector<double> resume(meniscus::any_simulation& flow, const std::vector<double>& volumes);
  /// The file of `--restart`.
  const std::optional<std::filesystem::path>& source() const { return source_; }
  /// The lattice viscosity of phase 1 in a checkpoint; empty if the file cannot be read.
  static std::optional<double> first_viscosity_in(const std::filesystem::path& checkpoint);
  /// The number that one of the app's own options had in a checkpoint; empty if the file does not tell.
  static std::optional<double> option_in(const std::filesystem::path& checkpoint, const std::string& name);
  /// The `--model` of a checkpoint; empty if the file does not tell.
  static std::string model_in(const std::filesystem::path& checkpoint);
  /// A sentence on how to go on from the last checkpoint.
  std::string advice() const;

  std::int64_t next_due(std::int64_t step) const { return (step / interval_ + 1) * interval_; }
  bool observe(const meniscus::any_simulation& flow, const meniscus::run_progress& run) const;

 private:
  static constexpr std::int64_t never = meniscus::until_steady{}.most_steps;

  /// Refuses the checkpoint of another app, or of other values of its options, unless changes are
  /// allowed.
  void require_same_case(const std::map<std::string, std::vector<double>>& stored) const;

  void restore_kept();

  std::filesystem::path file_;
  std::string title_;
  std::optional<std::filesystem::path> source_;
  bool allows_changes_ = false, has_resumed_ = false;
  /// Goes into each checkpoint: the app's own options, and the volumes at the start.
  std::map<std::string, std::vector<double>> origin_;
  std::map<std::string, takes> kinds_;  ///< Of those options.
  std::int64_t interval_ = never;
  std::map<std::string, figure> kept_;
  std::function<void()> on_restart_;
};

}  // namespace apps
