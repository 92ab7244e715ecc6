#pragma once
/// What `flow::pressure_evolution` and `transport::directional_cahn_hilliard` share: fields that hold a
/// source term for each lattice velocity, and the external force G = F_b + (ρ - ρ_ref) g. F_b is the user's
/// body force, g gravity, and ρ_ref the reference density.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>

namespace meniscus::detail {

/// Holds the even and then the odd part of each pair of directions, for each of `Sets` sets.
template <lattice L, int Sets = 1>
using pairs_field = list_field<Sets, list_field<L::size - 1>>;

/// Writes `pairwise` terms into one set of a `pairs_field`, a pair at a time.
template <lattice L, class Cell, field_tag F, pairwise<value_of<Cell>> Terms>
void set_pairs(const Cell& cell, F field, int set, const Terms& terms) {
  for_each_pair<L>([&](auto i) {
    const auto [even, odd] = terms(i);
    cell.set(field, set * (L::size - 1) + i - 1, even);
    cell.set(field, set * (L::size - 1) + i, odd);
  });
}

/// The `pairwise` terms of one set in a `pairs_field`.
template <lattice L, class Cell, field_tag F>
auto pairs_in(const Cell& cell, F field, int set) {
  return [&cell, field, first = set * (L::size - 1)](auto i) {
    return pair_parts<value_of<Cell>>{cell.get(field, first + i - 1), cell.get(field, first + i)};
  };
}

/// The external force G, per unit volume.
template <int D>
struct outer_force {
  using reads = field_list<fields::body_force<D>>;
  vec<double, D> gravity;
  double reference_density;

  explicit outer_force(const model_inputs& inputs)
      : gravity(generate<D>([&](int a) { return inputs.gravity[a]; })),
        reference_density(inputs.reference_density.value_or(0)) {}

  template <class Cell>
  auto operator()(const Cell& cell, const vec<value_of<Cell>, D>& acceleration) const {
    return cell[fields::body_force<D>{}] + (cell[fields::density{}] - reference_density) * acceleration;
  }
  auto operator()(const auto& cell) const {
    return (*this)(cell, broadcast<value_of<decltype(cell)>, D>(gravity));
  }
};

}  // namespace meniscus::detail
