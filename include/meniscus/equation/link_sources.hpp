#pragma once
/// What `flow::pressure_evolution` and `transport::directional_cahn_hilliard` share: a collision whose
/// equilibrium and source are worked out for each lattice velocity, and the external force
/// G = F_b + (ρ - ρ_ref) g. F_b is the user's body force, g gravity, and ρ_ref the reference density.

#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/stencil/directional.hpp>

namespace meniscus::detail {

/// Holds the even and then the odd part of each pair of directions, for each of `Sets` sets.
template <lattice L, int Sets = 1>
using pairs_field = list_field<Sets, list_field<L::size - 1>>;

/// Writes the pair of the directions I and I + 1 into one set of a `pairs_field`.
template <lattice L, class Cell, field_tag F, int I>
void set_pair(const Cell& cell, F field, int set, constant<I> /*direction*/,
              const pair_parts<value_of<Cell>>& parts) {
  cell.set(field, set * (L::size - 1) + I - 1, in_order(parts.even));
  cell.set(field, set * (L::size - 1) + I, in_order(parts.odd));
}

/// Adds `pairwise` terms to one set of a `pairs_field`.
template <lattice L, class Cell, field_tag F, pairwise<value_of<Cell>> Terms>
void add_pairs(const Cell& cell, F field, int set, const Terms& terms) {
  for_each_pair<L>([&](auto i) {
    const auto [even, odd] = terms(i);
    const int first = set * (L::size - 1) + i - 1;
    cell.set(field, first, cell.get(field, first) + even);
    cell.set(field, first + 1, cell.get(field, first + 1) + odd);
  });
}

/// The `pairwise` terms of one set in a `pairs_field`.
template <lattice L, class Cell, field_tag F>
auto pairs_in(const Cell& cell, F field, int set) {
  return [&cell, field, first = set * (L::size - 1)](auto i) {
    return pair_parts<value_of<Cell>>{cell.get(field, first + i - 1), cell.get(field, first + i)};
  };
}

/// Which terms of the collision f* = f + S + Ω (f_eq - S/2 - f) a stage works out. The S that is added takes
/// the differences of the model's stencil, and the S/2 central ones.
enum class link_terms {
  equilibrium,  ///< f_eq - S/2.
  source,       ///< S.
  bgk,          ///< S + ω (f_eq - S/2). Both terms have the same shape, so they cost no more than one.
};

template <link_terms Terms>
using term_reads =
    std::conditional_t<Terms == link_terms::bgk, field_list<fields::viscous_rate>, field_list<>>;

/// The weights of some `link_terms` in one cell.
template <link_terms Terms, stencil::directional Stencil, value V>
struct term_weights {
  static constexpr bool has_source = Terms != link_terms::equilibrium;
  V of_equilibrium;

  explicit term_weights([[maybe_unused]] const auto& cell) : of_equilibrium(has_source ? 0.0 : 1.0) {
    if constexpr (Terms == link_terms::bgk) of_equilibrium = cell[fields::viscous_rate{}];
  }

  /// The weight of a constant slope in S.
  V of_slope() const { return (has_source ? 1.0 : 0.0) - 0.5 * of_equilibrium; }

  /// The weighted differences of a field along `step` and against it.
  template <neighbourhood Near, class Step>
  pair_parts<V> along(const Near& near, Step step) const {
    pair_parts<V> parts{V(-0.0), V(-0.0)};  // x + -0.0 is x for every x, so the compiler drops the additions.
    if constexpr (has_source) parts = Stencil::along(near, step);
    if constexpr (Terms != link_terms::source)
      parts.odd -= 0.25 * of_equilibrium * (near(step) - near(-step));
    return parts;
  }
};

/// Collides each set of the populations `F`, at the rate of the flow. `Sums` are their sums afterwards.
template <field_tag F, field_tag Equilibria, field_tag Sources, field_tag Sums, collision::policy Collision,
          template <class> class Rate>
struct collide_along_links {
  using L = typename F::lattice_type;
  using reads = field_list<F, Equilibria, Sources, Sums, fields::viscous_rate>;
  using writes = field_list<F>;
  Collision collision;

  void operator()(auto& cell) const {
    unroll<F::sets>([&](auto k) {
      collision.template relax<L>(
          cell.populations(F{}, k), cell[Sums{}][k],
          collision::towards{pairs_in<L>(cell, Equilibria{}, k), pairs_in<L>(cell, Sources{}, k)},
          Rate<value_of<decltype(cell)>>{cell[fields::viscous_rate{}]});
    });
  }
};

/// The same under BGK: f* = (1 - ω) f + `Gains`, which are the `link_terms::bgk`.
template <field_tag F, field_tag Gains, field_tag Sums>
struct collide_with_gains {
  using L = typename F::lattice_type;
  using reads = field_list<F, Gains, Sums, fields::viscous_rate>;
  using writes = field_list<F>;

  void operator()(auto& cell) const {
    using V = value_of<decltype(cell)>;
    const V kept = 1.0 - cell[fields::viscous_rate{}];
    unroll<F::sets>([&](auto k) {
      const auto f = cell.populations(F{}, k);
      V rest = cell[Sums{}][k];
      for_each_pair<L>([&, gain = pairs_in<L>(cell, Gains{}, k)](auto i) {
        const auto [even, odd] = gain(i);
        const V forth = kept * f[i] + (even + odd), back = kept * f[i + 1] + (even - odd);
        f.stream(i, forth), f.stream(i + 1, back);
        rest = in_order(rest - (forth + back));
      });
      f.stream(0, rest);
    });
  }
};

/// Starts each set of `F` from the `link_terms::equilibrium`.
template <field_tag F, field_tag Equilibria, field_tag Sums>
struct start_along_links {
  using L = typename F::lattice_type;
  using reads = field_list<Equilibria, Sums>;
  using writes = field_list<F>;

  void operator()(auto& cell) const {
    unroll<F::sets>([&](auto k) {
      cell.populations(F{}, k).assign(expand<L>(cell[Sums{}][k], pairs_in<L>(cell, Equilibria{}, k)));
    });
  }
};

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
