#pragma once
/// The models and the published cases. Each is one TOML file: apps/models/MODEL.toml and
/// apps/cases/EXAMPLE/CASE.toml.

#include "settings.hpp"

namespace examples {

/// An entry of `--model`. apps/models/free-energy.toml explains the keys.
class model_entry {
 public:
  explicit model_entry(const std::string& name);

  const std::string& name() const { return name_; }
  /// Those of `dimensions`, the default first.
  std::vector<std::string> lattices(int dimensions) const;
  /// The values that suit `phases` fluids. Refuses a number that the model does not take.
  source defaults_for(int phases) const;
  /// The values that suit one example. They win over those for the number of phases.
  source defaults_for(const std::string& example) const;
  /// The `alias` of a `variant`.
  std::string alias(int phases, bool as_published) const;
  /// The C++ types of some keys of the model's table [policies].
  std::vector<std::string> policies(const std::vector<std::string>& keys) const;
  /// A number at the top of the file, if it is there.
  std::optional<double> trait(const std::string& key) const;

 private:
  std::string name_;
  source file_;
};

std::vector<std::string> model_names();
std::vector<std::string> case_names(const std::string& example);
source read_case(const std::string& example, const std::string& name);

}  // namespace examples
