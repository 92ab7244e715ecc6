#pragma once
/// The contract of a free energy. Its density, and the chemical potential of phase i, are
///
///     E_b(c) + ½ Σ K_ij ∇c_i·∇c_j,    μ_i = ∂E_b/∂c_i - Σ K_ij ∇²c_j.
///
/// c holds the volume fractions of all phases, E_b is the bulk energy, and K the constant, symmetric
/// stiffness matrix.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/core/simd.hpp>

namespace meniscus::energy {

struct role {};

/// `bulk(c)` is E_b, zero in each pure phase. `slope(c)` is ∂E_b/∂c_i with the fractions taken as
/// independent. `stiffness(v)` is K v.
template <class E>
concept policy = std::same_as<typename E::role, role> && std::constructible_from<E, model_inputs&> &&
    requires(const E& energy, const vec<double, E::phases>& c) {
  { energy.bulk(c) } -> std::same_as<double>;
  { energy.slope(c) } -> std::same_as<vec<double, E::phases>>;
  { energy.stiffness(c) } -> std::same_as<vec<double, E::phases>>;
};

/// The chemical potential of each phase.
template <policy E, value V>
vec<V, E::phases> potentials(const E& energy, const vec<V, E::phases>& c,
                             const vec<V, E::phases>& laplacians) {
  return energy.slope(c) - energy.stiffness(laplacians);
}

/// The free energy density. The gradient term is taken as -½ c·K∇²c, whose sum over the box is the discrete
/// energy that the scheme minimises.
template <policy E, value V>
V density(const E& energy, const vec<V, E::phases>& c, const vec<V, E::phases>& potentials) {
  return energy.bulk(c) + 0.5 * dot(c, potentials - energy.slope(c));
}

/// The second derivative of E_b in the pure phase `outer`, as the phase `inner` replaces it.
template <policy E>
double curvature(const E& energy, int inner, int outer) {
  constexpr double step = 1e-5;
  const auto exchange = [&](double amount) {
    vec<double, E::phases> c{};
    c[inner] = amount, c[outer] = 1 - amount;
    const auto slope = energy.slope(c);
    return slope[inner] - slope[outer];
  };
  return (exchange(step) - exchange(-step)) / (2 * step);
}

/// For each pair, by how much a unit of curvature shifts the fraction of the inner phase at equilibrium.
template <policy E>
std::vector<double> solubilities(const E& energy, const mixture& fluids) {
  std::vector<double> result;
  for (int i = 0; i < E::phases; ++i)
    for (int j = i + 1; j < E::phases; ++j)
      result.push_back(fluids.tension_between(i, j) / curvature(energy, i, j));
  return result;
}

}  // namespace meniscus::energy
