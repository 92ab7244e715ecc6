#pragma once
/// The fluids of a simulation, stated physically.

#include <algorithm>
#include <meniscus/core/error.hpp>
#include <optional>
#include <vector>

namespace meniscus {

/// One of the fluids, numbered from 1 in the order of the mixture's lists.
struct phase {
  int number;

  /// Its place in a list with one entry a phase.
  constexpr int index() const { return number - 1; }
  friend constexpr bool operator==(phase, phase) = default;
};

constexpr int pairs_of(int phases) { return phases * (phases - 1) / 2; }

/// The place of the pair (i, j), counted from 0 and in either order, in a list 12, 13, ..., 1N, 23, ...
constexpr int pair_index(int i, int j, int phases) {
  const int first = std::min(i, j);
  return first * (2 * phases - first - 1) / 2 + std::max(i, j) - first - 1;
}

/// Two or more immiscible fluids, in the units of their domain. The interface width and the mobility belong
/// to the method, and are always in lattice units.
struct mixture {
  std::vector<double> density;         ///< One for each phase.
  std::vector<double> viscosity = {};  ///< Kinematic; one for each phase.
  std::vector<double> tension = {};    ///< One for each pair: 12, 13, ..., 1N, 23, ...
  double interface_width = 4;          ///< W in the flat profile c = (1 + tanh(2x/W)) / 2.
  /// The mobility in the model's own transport equation. Each model has a default that suits it.
  std::optional<double> mobility = std::nullopt;
  std::vector<double> dynamic_viscosity = {};  ///< In place of `viscosity`.

  int phases() const { return static_cast<int>(density.size()); }
  /// The tension between the phases at places i and j, counted from 0; zero if they are the same.
  double tension_between(int i, int j) const { return i == j ? 0 : tension[pair_index(i, j, phases())]; }

  /// These fluids, validated, and with `viscosity` in the place of `dynamic_viscosity`.
  [[gnu::noinline]] mixture completed() const {
    validate();
    mixture result = *this;
    for (std::size_t i = 0; i < dynamic_viscosity.size(); ++i)
      result.viscosity.push_back(dynamic_viscosity[i] / density[i]);
    result.dynamic_viscosity.clear();
    return result;
  }

  /// Refuses a phase that the mixture does not have.
  void require(phase fluid) const {
    if (fluid.number < 1 || fluid.number > phases())
      detail::refuse("there is no phase {}; the fluids are numbered 1 to {}", fluid.number, phases());
  }

  /// Refuses lists of the wrong length, and values that no model can use.
  [[gnu::noinline]] void validate() const {
    const int n = phases();
    if (n < 2) detail::refuse("density has {} value(s); give one for each of at least two phases", n);
    if (!viscosity.empty() && !dynamic_viscosity.empty())
      detail::refuse("both viscosity, which is kinematic, and dynamic_viscosity are given; give one of them");
    const std::vector<double>& stated = dynamic_viscosity.empty() ? viscosity : dynamic_viscosity;
    if (std::ssize(stated) != n)
      detail::refuse("viscosity has {} value(s); give one for each of the {} phases", stated.size(), n);
    if (std::ssize(tension) != pairs_of(n))
      detail::refuse("tension has {} value(s); {} phases need {}, one for each pair (12, 13, ..., 23, ...)",
                     tension.size(), n, pairs_of(n));
    for (int i = 0; i < n; ++i) {
      detail::require_positive(fmt::format("density of phase {}", i + 1), density[i]);
      detail::require_positive(fmt::format("viscosity of phase {}", i + 1), stated[i]);
      for (int j = i + 1; j < n; ++j)
        detail::require_positive(fmt::format("tension between phases {} and {}", i + 1, j + 1),
                                 tension_between(i, j));
    }
    detail::require_positive("interface width", interface_width);
    if (mobility) detail::require_positive("mobility", *mobility);
  }
};

}  // namespace meniscus
