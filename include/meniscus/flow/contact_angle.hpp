#pragma once
/// The contact angle θ of `capillary::curvature`, which is a condition on the surface c = ½ alone.
///
/// The other level sets of the fraction c are parallel to that surface. So a cell has the normal n of its
/// *foot*, the nearest point of the surface. If the surface has the curvature κ across the contact line, then
///
///     cos α = cos θ + κ h,    cos α = -n·w,    h = z + d cos α.
///
/// w is the wall normal, and h the height of the foot above the wall. z is the cell's distance from the wall,
/// and d that from the surface. To set α = θ in every cell would bend the level sets, and drive currents.
///
/// - If h > 0, a cell at the wall interpolates α between the contact line and its one-sided gradient. That
///   needs no κ. What the gradient lacks of the right angle adds to the curvature: it is Young's force.
/// - If h < 0, the surface is continued into the wall with the κ that setup/contact_lines.hpp has measured.
///   At a small angle it would come out again as a film. There it goes on straight, and the force gets κ
///   back.

#include <meniscus/boundary/wall_stencil.hpp>
#include <meniscus/equation/profile.hpp>
#include <meniscus/flow/phase_steps.hpp>
#include <meniscus/flow/wall_pose.hpp>

namespace meniscus::detail {

template <model_setting Setting>
struct geometric_angle {
  using base = surface_forces<Setting>;
  static constexpr int d = base::d, n = base::n, terms = base::terms;
  using L = typename base::L;
  using normals = typename base::normals;
  using transported = typename base::transported;
  using wetting = typename base::wetting;
  using line_bends = fields::line_bends<n>;
  using reads = joined<typename wetting::reads,
                       field_list<fields::wall_offset<d>, fields::wall_bending<d>, line_bends>>;

  double width;
  lattice_profile profile{width};

  /// Calls `mend(stencil, is_wanted)` if some cell of the batch lies at a wall and has a fraction in `band`.
  /// For each phase, `is_wanted` is positive in those cells.
  template <class Cell, class Mend, value V = value_of<Cell>>
  static void at_wall(const Cell& cell, const interface_band& band, const Mend& mend) {
    if constexpr (Cell::may_touch_solid) {
      const auto in_band = generate<terms>(
          [&, c = base::fractions(cell)](auto i) { return math::select(band.holds(c[i]), V(1.0), V(0.0)); });
      if (!math::any<V>(sum(in_band) > V(0.0))) return;
      const auto wall = cell[fields::wall_normal<d>{}];
      const auto is_wanted = dot(wall, wall) * in_band;
      if (math::any<V>(sum(is_wanted) > V(0.0)))
        mend(boundary::wall_stencil<L, V>([&](auto step) { return cell.is_fluid(step); }), is_wanted);
    }
  }

  template <class Cell, value V>
  wall_pose<V, d> pose(const Cell& cell, int phase, const vec<V, d>& normal) const {
    return {cell[fields::wall_offset<d>{}], cell[fields::wall_bending<d>{}], normal,
            profile.near_depth(base::fractions(cell)[phase])};
  }

  /// cos θ against the cell's own wall normal, which on a curved wall is not that at the contact line.
  template <class Cell, int I, value V>
  V wanted_cosine(const Cell& cell, constant<I> phase, const wall_pose<V, d>& at) const {
    return wetting::cosine(cell, phase, base::fractions(cell), width) -
           at.wall_bend * (at.depth + at.height * at.cosine);
  }

  /// ∇c of phase I in a cell at a wall. It fits d, which is nearly linear where c is not.
  template <class Cell, int I, value V>
  vec<V, d> slope(const Cell& cell, const boundary::wall_stencil<L, V>& fit, constant<I> phase) const {
    const V c = base::fractions(cell)[I];
    const auto near = cell.around(transported{});
    const auto rise = fit.gradient(
        mapped{near, [&](const auto& there) { return profile.rise(c, all_fractions(there)[I]); }});
    const V length = guarded_length(rise);
    const wall_pose<V, d> at = pose(cell, I, 1.0 / length * rise);
    // The fit has found the angle at a foot that is higher by this.
    const V lead = math::max(fit.offset_along(at.tangent()) * at.sine, V(1e-3));
    const V above = math::max(at.foot(), V(0.0)), below = at.foot() - above;
    const V wanted = wanted_cosine(cell, phase, at);
    const V cosine = math::clamp(wanted + above / (above + lead) * (at.cosine - wanted) +
                                     at.kept_share() * cell[line_bends{}][I] * below,
                                 V(-1.0), V(1.0));
    return profile.slope(c) * length * (math::sqrt(1.0 - cosine * cosine) * at.across - cosine * at.wall);
  }

  /// ∇n of phase I in a cell at a wall; entry a is the gradient of the component a. Its curvature across the
  /// contact line is a mean of the one-sided one and of (cos α - cos θ) / h, with the weights 1 and 2h on a
  /// flat wall. At 90 degrees that is the flux of n into the wall, so the forces add up to Young's. At other
  /// angles the cells whose feet lie inside the wall add nothing, so the rest count 1 + 2 cos² α times.
  template <class Cell, int I, value V>
  vec<vec<V, d>, d> normal_gradient(const Cell& cell, const boundary::wall_stencil<L, V>& fit,
                                    constant<I> phase) const {
    const auto near = cell.around(normals{});
    const auto normal = entry(near, I);
    const auto turn = generate<d>([&](auto a) { return fit.gradient(entry(normal, a)); });
    const wall_pose<V, d> at = pose(cell, I, normal.centre());
    const V bend = at.bend(turn), foot = at.foot() / at.stretch(bend), grip = 4.0 * fit.blocked(at.wall);
    const V change = math::select(foot > V(0.0),
                                  (1.0 + 2.0 * at.cosine * at.cosine) * grip *
                                      (at.cosine - wanted_cosine(cell, phase, at) - bend * foot) /
                                      (1.0 + grip * math::abs(foot)),
                                  V(0.0));
    return generate<d>([&, t = at.tangent()](auto a) { return turn[a] - change * t[a] * t; });
  }

  /// What the curvature of phase `phase` lacks in a cell whose foot lies inside a wall.
  template <class Cell, value V = value_of<Cell>>
  V lost_bend(const Cell& cell, int phase) const {
    const V bend = cell[line_bends{}][phase];
    return math::where(bend != V(0.0), [&]() -> V {
      const wall_pose<V, d> at = pose(cell, phase, cell[normals{}][phase]);
      // The stencils spread the end of the curved part over three cells.
      return bend * (1.0 - at.kept_share()) * math::clamp(0.5 - 1.0 / 3 * at.arc(), V(0.0), V(1.0));
    });
  }
};

}  // namespace meniscus::detail
