#pragma once
/// The terms that axisymmetry adds to a planar scheme. On any other lattice than `d2q9_rz` they vanish.
///
/// x is the distance r from the axis, and y the height z. A cell is a ring of volume 2πr, and a population
/// that crosses a link carries 2πr at the middle of that link. So the amount q in a cell changes by
///
///     q = Σ f - (Σ e_r f + Σ e_r f*) / (2r),
///
/// for the populations f that arrive and f* that have left, with lattice velocities e. That conserves Σ r q
/// to round-off, and nothing crosses the axis. A flow of velocity u, density ρ and kinematic viscosity ν also
/// gains the acceleration
///
///     a = [ν E'·e_r - 3ν (u_r / r) e_r - u_r u] / r,
///
/// where E' is the planar ∇u + ∇uᵀ without its trace. Its pressure then includes the stress ρν u_r / r.

#include <meniscus/engine/stage.hpp>
#include <meniscus/equation/raised.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/lattice/lattices.hpp>
#include <meniscus/stencil/stencil.hpp>

namespace meniscus::detail {

/// Holds back the rest population, and adds up the radial flux of the others.
template <lattice L, value V, collision::slots<V> Slots>
struct ring_slots : Slots {
  V &rest, &outflow;

  void stream(int i, const V& population) const {
    if (i == 0) return void(rest = population);
    if (L::velocity[i][0] != 0) outflow += double(L::velocity[i][0]) * population;
    Slots::stream(i, population);
  }
};

/// `L` is the lattice of the flow.
template <flow_lattice L>
struct coordinates {
  static constexpr bool is_planar = !axisymmetric_lattice<L>;
  static constexpr int d = L::dimensions;
  /// A stage that uses any of this must list these among its `reads`.
  using reads = std::conditional_t<is_planar, field_list<>, field_list<fields::inverse_radius>>;

  /// The amount that one set of populations holds in this cell.
  template <field_tag F>
  static auto amount(const auto& cell, F field, int set = 0) {
    const auto f = cell.populations(field, set);
    if constexpr (is_planar)
      return f.sum();
    else
      return f.sum() - 0.5 * cell[fields::inverse_radius{}] * f.moments().flux[0];
  }

  /// Calls `relax(slots)`, which must collide and stream that set.
  template <field_tag F, class Relax>
  static void collide(const auto& cell, F field, int set, const Relax& relax) {
    using V = value_of<decltype(cell)>;
    const auto f = cell.populations(field, set);
    if constexpr (is_planar) {
      relax(f);
    } else {
      V rest(0.0), outflow(0.0);
      relax(ring_slots<typename F::lattice_type, V, std::remove_const_t<decltype(f)>>{f, rest, outflow});
      f.stream(0, rest - 0.5 * cell[fields::inverse_radius{}] * outflow);
    }
  }

  /// What `collide` takes from the rest population, for the populations `f` on the lattice `Of`.
  template <lattice Of, value V>
  static V ring_loss([[maybe_unused]] const auto& cell, [[maybe_unused]] const populations<V, Of>& f) {
    if constexpr (is_planar)
      return V(0.0);
    else
      return 0.5 * cell[fields::inverse_radius{}] * first_moment<Of>(f)[0];
  }

  /// Starts a set from the populations `f`, whose sum is to be its `amount`.
  template <field_tag F, class Populations>
  static void assign(const auto& cell, F field, int set, Populations f) {
    if constexpr (!is_planar) f[0] += ring_loss<typename F::lattice_type>(cell, f);
    cell.populations(field, set).assign(f);
  }

  template <stencil::policy S, neighbourhood Near>
  static auto laplacian(const auto& cell, const Near& near) {
    if constexpr (is_planar)
      return S::template laplacian<L>(near);
    else
      return S::template laplacian<L>(near) +
             cell[fields::inverse_radius{}] * S::template gradient<L>(near)[0];
  }

  /// The Laplacian of each entry of a list.
  template <stencil::policy S, neighbourhood Near>
  static auto laplacians(const auto& cell, const Near& near) {
    return generate<decltype(near.centre())::size()>(
        [&](auto k) { return laplacian<S>(cell, entry(near, k)); });
  }

  template <stencil::policy S, neighbourhood Near>
  static auto divergence(const auto& cell, const Near& near) {
    if constexpr (is_planar)
      return stencil::divergence<S, L>(near);
    else
      return stencil::divergence<S, L>(near) + cell[fields::inverse_radius{}] * near.centre()[0];
  }

  /// The acceleration a. `u` is the velocity without it, `stress` is νE', and `omega` the relaxation rate.
  /// Beside the axis the term in u_r / r² is stiff, so it is taken implicitly.
  template <value V>
  requires(!is_planar) static vec<V, d> hoop_acceleration(const auto& cell, const vec<V, d>& u,
                                                          const symmetric<V, d>& stress, const V& omega) {
    const V bend = cell[fields::inverse_radius{}], stiffness = (1.0 - 0.5 * omega) * bend * bend;
    const V eased = (u[0] + 0.5 * bend * stress[0]) / (omega + 0.5 * stiffness), radial = omega * eased;
    return {bend * (stress[0] - radial * radial) - stiffness * eased, bend * (stress[2] - radial * u[1])};
  }

  /// The target of a flow's collision. The planar divergence is -u_r / r, and this source keeps the
  /// collision's bulk viscosity from resisting that.
  template <class Cell, collision::target<value_of<Cell>> Target>
  static auto flow_target(const Cell& cell, const Target& planar) {
    if constexpr (is_planar) {
      return planar;
    } else {
      const auto spread = cell[fields::inverse_radius{}] * cell[fields::velocity<d>{}][0];
      return raise<L>(planar, spread, -2.0 * spread);
    }
  }
};

/// For an equation that has no axisymmetric terms.
template <flow_lattice L>
constexpr void require_planar() {
  static_assert(!axisymmetric_lattice<L>,
                "this model has no axisymmetric form: take the Allen-Cahn or the free-energy model");
}

}  // namespace meniscus::detail
