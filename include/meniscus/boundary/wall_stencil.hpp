#pragma once
/// Gradients in a cell beside a wall, from its links to fluid cells alone. They are least-squares fits,
///
///     ∇a = M⁻¹ Σ 3 w e (a(x + e) - a(x)),    M = Σ 3 w e e,
///
/// with sums over those lattice velocities e, of weight w, that do not end in a solid. So they are exact for
/// a linear field on any staircase, and need no values inside the wall.

#include <meniscus/engine/stage.hpp>
#include <meniscus/stencil/isotropic.hpp>

namespace meniscus::boundary {

template <lattice L, value V>
class wall_stencil {
 public:
  static constexpr int d = L::dimensions;

  /// `is_fluid(step)` is 1 or 0.
  template <class IsFluid>
  explicit wall_stencil(const IsFluid& is_fluid)
      : lopsided_(generate<L::size / 2>(
            [&](auto k) { return is_fluid(toward<L, 2 * k + 1>) - is_fluid(toward<L, 2 * k + 2>); })) {
    const auto blocked = generate<L::size / 2>(
        [&](auto k) { return 2.0 - is_fluid(toward<L, 2 * k + 1>) - is_fluid(toward<L, 2 * k + 2>); });
    missing_ = generate<symmetric<V, d>::size()>([&](auto index) {
      return detail::sparse_sum<L::size / 2, pair_moment<index>>([&](auto k) { return blocked[k]; });
    });
    inverse_ = inverted(generate<symmetric<V, d>::size()>(
        [&](auto k) -> V { return (k < d ? 1.0 : 0.0) - (1 - least_weight) * missing_[k]; }));
  }

  /// `near(step)` must equal `near.centre()` inside a wall, as it does by default.
  template <neighbourhood Near>
  vec<V, d> gradient(const Near& near) const {
    return apply(inverse_, stencil::isotropic::gradient<L>(near));
  }

  /// For a field that curves only along the unit vector `t`, the fit gives the slope of a point that lies so
  /// far along it.
  V offset_along(const vec<V, d>& t) const {
    const auto squares =
        generate<L::size / 2>([&](auto k) { return lopsided_[k] * math::pow<2>(along<L, 2 * k + 1>(t)); });
    return 0.5 * dot(t, apply(inverse_,
                              generate<d>([&](auto a) { return detail::weighted_sum<L, 1, a>(squares); })));
  }

  /// Σ 3 w (e·normal)² over the links into the wall, which is a half beside a flat one.
  V blocked(const vec<V, d>& normal) const { return dot(normal, apply(missing_, normal)); }

 private:
  /// What a link into the wall still counts, so that M has an inverse in a gap of one cell.
  static constexpr double least_weight = 1e-3;

  /// 3 w e e of each pair of opposite velocities, for one component of the tensor.
  template <int Index>
  struct pair_moment {
    constexpr double operator()(int pair) const {
      const cell_index e = L::velocity[2 * pair + 1];
      return 3 * L::weight[2 * pair + 1] * e[tensor_row(d, Index)] * e[tensor_column(d, Index)];
    }
  };

  static symmetric<V, d> inverted(const symmetric<V, d>& m) {
    if constexpr (d == 2) {
      return 1.0 / (m[0] * m[1] - m[2] * m[2]) * symmetric<V, d>{m[1], m[0], -m[2]};
    } else {
      const symmetric<V, d> cofactors{m[1] * m[2] - m[5] * m[5], m[0] * m[2] - m[4] * m[4],
                                      m[0] * m[1] - m[3] * m[3], m[4] * m[5] - m[2] * m[3],
                                      m[3] * m[5] - m[1] * m[4], m[3] * m[4] - m[0] * m[5]};
      return 1.0 / (m[0] * cofactors[0] + m[3] * cofactors[3] + m[4] * cofactors[4]) * cofactors;
    }
  }

  vec<V, L::size / 2>
      lopsided_;  ///< For each pair of links, 1 if only the first is open, and -1 if only the second.
  symmetric<V, d> missing_, inverse_;  ///< 1 - M, and M⁻¹.
};

/// For each axis that runs along the wall, the share of a difference that the links into the wall would
/// carry: a sixth beside a flat one. It is 0 for an axis that ends in the wall.
template <lattice L, class Cell, value V = value_of<Cell>>
vec<V, L::dimensions> missing_along_wall(const Cell& cell) {
  return generate<L::dimensions>([&](auto a) {
    constexpr auto step = unit_step<a>;
    V missing(0.0);
    unroll<L::size>([&](auto i) {
      if constexpr (L::velocity[i][a] != 0) missing += 3 * L::weight[i] * (1.0 - cell.is_fluid(toward<L, i>));
    });
    return cell.is_fluid(step) * cell.is_fluid(-step) * missing;
  });
}

}  // namespace meniscus::boundary
