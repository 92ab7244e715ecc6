#pragma once
/// The models that can be chosen by name, and what can be chosen of each. The apps, the Python package and
/// the benchmarks all read it. A model is one file in models/; models/free-energy.toml explains the keys.

#include <map>
#include <optional>
#include <vector>

#include "cache.hpp"

namespace meniscus::catalogue {

/// The folder of the models' files. An installed program changes it before it asks for any model.
std::string& model_folder();

std::vector<std::string> model_names();
std::vector<std::string> collision_names();
/// The default first.
std::vector<std::string> precision_names();

/// What a user can choose of a model. An empty name stands for the model's own.
struct choices {
  int dimensions = 2;
  int phases = 2;
  bool is_axisymmetric = false;
  bool as_published = false;  ///< The scheme of the model's paper, without our corrections.
  std::string lattice = {};
  std::string precision = "double";
  std::string collision = {};              ///< Of the flow.
  std::vector<std::string> policies = {};  ///< Keys of the model's table [policies].
  std::vector<std::string> extras = {};    ///< C++ types in `meniscus::extras`.
};

class model_entry {
 public:
  /// Refuses a name that is none of `model_names`.
  explicit model_entry(const std::string& name);

  const std::string& name() const { return name_; }
  /// Its file, which also holds the default fluids of the apps.
  std::string file() const;
  /// Those of `dimensions`, the default first. Refuses dimensions for which it has none.
  std::vector<std::string> lattices(int dimensions) const;
  /// The numbers of phases that it takes.
  std::vector<int> phases() const;
  /// Refuses any other number.
  void require_phases(int phases) const;
  bool has_axisymmetric_form() const { return has_axisymmetric_form_; }
  /// The name in `meniscus::models`; empty if there is no published scheme for so many phases.
  std::string alias(int phases, bool as_published) const;
  /// A number at the top of its file, if it is there.
  std::optional<double> number(const std::string& key) const;

  /// The C++ type for some choices. Refuses those that the model does not offer.
  composition compose(const choices& chosen) const;

 private:
  /// An alias with {L}, {N} and {T} in place of the lattice, the number of phases and the floating-point
  /// type.
  struct patterns {
    std::string recommended, published;
  };

  const std::string& pattern(int phases, bool as_published) const;

  std::string name_;
  std::vector<std::string> lattices_;
  std::map<int, patterns> types_;  ///< By the number of phases.
  std::map<std::string, std::string> policies_;
  std::map<std::string, double> numbers_;
  bool has_axisymmetric_form_ = false;
};

/// "a, b and c".
std::string listed(const std::vector<std::string>& words);

/// The names of the TOML files in a folder without their ending, in order; none if there is no such folder.
std::vector<std::string> toml_names_in(const std::string& folder);

}  // namespace meniscus::catalogue
