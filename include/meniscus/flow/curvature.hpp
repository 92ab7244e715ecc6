#pragma once
/// The surface force from the curvature of the interface itself:
///
///     F = Σ γ_i κ_i ∇H_i,    κ = (κ' + 2 K d) / (1 + κ' d + K d²),    κ' = -∇·n,    n = ∇c / |∇c|.
///
/// c_i is a fraction, and γ_i its share of the tensions, with σ_ij = γ_i + γ_j. κ' and K are the total and
/// the Gaussian curvature of the level set through a cell, and d = (W/4) ln(c / (1 - c)) is the cell's
/// distance from the surface c = ½. So κ is the curvature of that surface, and is the same right across the
/// interface.
///
/// Between `plates` that lie h apart, κ gains -2 cos θ / h for their contact angle θ, and more at a narrow
/// neck.
///
/// H_i is the step of phase_steps.hpp. It is flat in a nearly pure phase, so κ is computed only near an
/// interface.
///
/// The other forms of the force depend on the shape of the profile. A flow that stretches an interface
/// distorts the profile, and they resist that with a false surface viscosity of about σ W² / M, for the
/// interface width W and the mobility M.

#include <meniscus/flow/angle_stages.hpp>
#include <meniscus/flow/marangoni.hpp>

namespace meniscus {
namespace fields {

/// a_k / 2 in the surface force Σ a_k ∇H_k, where a_k is the jump of the pressure into the transported phase
/// k.
template <int Phases>
struct half_jumps : list_field<Phases - 1> {
  static constexpr std::string_view name = "half pressure jumps";
};

}  // namespace fields

namespace detail {

template <model_setting Setting>
struct curvature_force : surface_forces<Setting> {
  using base = surface_forces<Setting>;
  static constexpr int d = base::d, n = base::n, terms = base::terms;
  using typename base::L, typename base::normals, typename base::Stencil, typename base::transported;
  using typename base::space;
  using pressures = fields::half_jumps<n>;
  using steps = fields::phase_steps<n>;
  using varying = typename flow_effects<Setting>::tension;

  /// (W/2) artanh(2c - 1) as a Padé approximant, which stays finite in a pure phase.
  template <value V>
  static V distance(const V& c, double width) {
    const V x = math::clamp(2.0 * c - 1.0, V(-1.0), V(1.0)), square = x * x;
    return x * (7.5 * width - 2 * width * square) / (15.0 - 9.0 * square);
  }

  /// κ, from the level set through a cell that lies `depth` inside the surface c = ½. `total` is κ', and
  /// `turn` is ∇n.
  template <value V>
  static V surface_curvature(const auto& cell, const vec<V, d>& normal, V total,
                             [[maybe_unused]] const vec<vec<V, d>, d>& turn, const V& depth, double width) {
    V stretch = 1.0 + total * depth;
    if constexpr (d == 3) {
      const V twist = depth * sum(generate<3>([&](auto k) {  // K is the sum of the principal minors of ∇n.
                        constexpr int a = k, b = (k + 1) % 3;
                        return turn[a][a] * turn[b][b] - turn[a][b] * turn[b][a];
                      }));
      total += 2.0 * twist, stretch += twist * depth;
    }
    // The level set may be at most twice as far from the centre of curvature as the surface is, and at least
    // half as far.
    constexpr double most_stretch = d == 2 ? 2 : 4;
    total /= math::clamp(stretch, V(1 / most_stretch), V(most_stretch));
    if constexpr (!space::is_planar) {
      // Add the azimuthal curvature -n_r / r, at c = ½. A thread whose radius is below W is not resolved, so
      // r is at least W. The least divisor matters only where the normal is zero.
      constexpr double least_divisor = 1e-3;
      const V bend = cell[fields::inverse_radius{}], round = -bend * normal[0];
      total += round / math::max(1.0 + round * depth, width * math::abs(round) + least_divisor);
    }
    return total;
  }

  /// The distance d is faded out as c_1 c_2 c_3 rises to the inverse of this: in the middle of an interface,
  /// as a third phase reaches a fraction of 0.02.
  static constexpr double junction_sharpness = 200;

  struct take_pressures {
    using necks = fields::neck_curvatures<n>;
    static constexpr bool may_have_plates = d == 2 && space::is_planar;
    using own_reads =
        std::conditional_t<may_have_plates, field_list<transported, within<Stencil::radius, normals>, necks>,
                           field_list<transported, within<Stencil::radius, normals>>>;
    using reads = joined<joined<own_reads, typename geometric_angle<Setting>::reads>,
                         joined<typename space::reads, typename varying::reads>, owner_normal_reads<Setting>,
                         if_apart<Setting, fields::film_jump>>;
    using writes = field_list<pressures>;
    using zero_without = joined<field_list<transported>, if_apart<Setting, fields::spill>>;
    surface_shares<n> shares;
    double width;
    std::optional<vec<double, n - 1>> across;  ///< What `plates` add to each of the `pressures`.
    interface_band band{width};
    geometric_angle<Setting> angle{width};

    void operator()(auto& whole) const {
      using V = value_of<decltype(whole)>;
      const auto& cell = for_owner<Setting>(whole);
      const auto c = base::fractions(cell);
      const auto near = cell.around(normals{});
      // Where three phases meet, level sets are not parallel. Their own curvatures then give Neumann's
      // angles.
      V parallel(1.0);
      if constexpr (n >= 3)
        parallel = math::clamp(1.0 - junction_sharpness * triple_product(c), V(0.0), V(1.0));
      const auto half_tension = varying::on(cell, V(0.5)) * shares(c);
      const auto jump_for = [&](auto i, const V& total, const vec<vec<V, d>, d>& turn) -> V {
        return half_tension[i] * (surface_curvature(cell, near.centre()[i], total, turn,
                                                    parallel * distance(c[i], width), width) +
                                  angle.lost_bend(cell, i));
      };
      auto jump = generate<terms>([&](auto i) {
        return math::where(band.holds(c[i]), [&, normal = entry(near, i)]() -> V {
          return jump_for(i, -stencil::divergence<Stencil, L>(normal),
                          stencil::gradients<stencil::axis_central, L>(normal));
        });
      });
      angle.at_wall(cell, band, [&](const auto& fit, const vec<V, terms>& is_wanted) {
        unroll<terms>([&](auto i) {
          const auto turn = angle.normal_gradient(cell, fit, i);
          const V total = -sum(generate<d>([&](auto a) { return turn[a][a]; }));
          jump[i] = math::select(is_wanted[i] > V(0.0), jump_for(i, total, turn), jump[i]);
        });
      });
      auto halves = generate<n - 1>([&](auto k) { return n == 2 ? jump[0] : jump[k] - jump[terms - 1]; });
      if constexpr (may_have_plates)
        if (across) [[unlikely]]
          unroll<n - 1>([&](auto k) {
            halves[k] += math::select(band.holds(c[k]),
                                      varying::on(cell, (*across)[k] * (1.0 + cell[necks{}][k])), V(0.0));
          });
      if constexpr (keeps_drops_apart<Setting>) halves[0] += 0.5 * cell[fields::film_jump{}];
      cell.set(pressures{}, halves);
    }
  };

  static std::optional<vec<double, n - 1>> across_plates(const model_inputs& inputs) {
    if (!inputs.depth) return std::nullopt;
    return generate<n - 1>([&](int k) {
      return -inputs.fluids.tension_between(k, n - 1) * inputs.depth->cosines[k] / inputs.depth->gap;
    });
  }

  struct take_force {
    using reads = field_list<pressures, within<Stencil::radius, steps>>;
    using writes = field_list<typename base::force>;
    using zero_without = field_list<pressures>;
    void operator()(auto& cell) const {
      const auto rise = stencil::gradients<Stencil, L>(cell.around(steps{}));
      cell.set(typename base::force{},
               sum(generate<n - 1>([&](auto k) { return 2.0 * cell[pressures{}][k] * rise[k]; })));
    }
  };
};

}  // namespace detail

namespace capillary {

/// With `pressure_form::linkwise` it acts on the links, where the pressure balances it exactly. Its tension
/// needs no calibration.
struct curvature {
  using role = capillary::role;
  static constexpr std::string_view name = "curvature";
  static constexpr bool gives_pressures = true;

  template <model_setting Setting, class Pressure>
  static auto build(const model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    using own = detail::curvature_force<Setting>;
    using angle = detail::angle_stages<Setting>;
    const detail::surface_shares<Setting::phases> shares(inputs.fluids);
    const detail::geometric_angle<Setting> at_walls{inputs.fluids.interface_width};
    return boost::hana::concat(
        stages(
            typename angle::take_slopes{at_walls}, typename angle::show_lines{at_walls},
            typename own::take_pressures{shares, inputs.fluids.interface_width, own::across_plates(inputs)},
            detail::take_steps<Setting>(inputs, own::varying::exist), typename own::take_force{}),
        detail::marangoni<Setting>::stages_of(shares, inputs.fluids));
  }
};

}  // namespace capillary
}  // namespace meniscus
