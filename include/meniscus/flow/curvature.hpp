#pragma once
/// The surface force from the curvature of the interface itself:
///
///     F = Σ γ_i κ_i ∇c_i,    κ = (κ' + 2 K d) / (1 + κ' d + K d²),    κ' = -∇·n,    n = ∇c / |∇c|.
///
/// c_i is a fraction, and γ_i its share of the tensions, with σ_ij = γ_i + γ_j. κ' and K are the total and
/// the Gaussian curvature of the level set through a cell, and d = (W/4) ln(c / (1 - c)) is the cell's
/// distance from the surface c = ½. So κ is the curvature of that surface, and is the same right across the
/// interface.
///
/// The other forms of the force depend on the shape of the profile. A flow that stretches an interface
/// distorts the profile, and they resist that with a false surface viscosity of about σ W² / M, for the
/// interface width W and the mobility M.

#include <meniscus/flow/capillary.hpp>

namespace meniscus {
namespace fields {

/// a_k / 2 in the surface force Σ a_k ∇c_k, where a_k is the jump of the pressure into the transported phase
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
  using typename base::L, typename base::normals, typename base::slopes, typename base::Stencil,
      typename base::transported;
  using pressures = fields::half_jumps<n>;

  /// (W/2) artanh(2c - 1) as a Padé approximant, which stays finite in a pure phase.
  template <value V>
  static V distance(const V& c, double width) {
    const V x = math::clamp(2.0 * c - 1.0, V(-1.0), V(1.0)), square = x * x;
    return x * (7.5 * width - 2 * width * square) / (15.0 - 9.0 * square);
  }

  /// The sum of the principal minors of ∇n.
  template <neighbourhood Near>
  static auto gaussian_curvature(const Near& normal) {
    const auto turn = stencil::gradients<stencil::axis_central, L>(normal);
    return sum(generate<3>([&](auto k) {
      constexpr int a = k, b = (k + 1) % 3;
      return turn[a][a] * turn[b][b] - turn[a][b] * turn[b][a];
    }));
  }

  using wetting = boundary::wetting<d, n>;

  /// The rule for the normals inside a wall: they meet it at the contact angle. A copy of the fluid's normal
  /// would leave the angle to the slope of the profile, and bring it some degrees nearer to 90.
  template <class Cell, value V>
  static auto at_contact_angle(const Cell& cell, const vec<V, n>& c, double width) {
    const auto wall = cell[fields::wall_normal<d>{}];
    const auto cosine = [&](auto i) {
      V weighted(0.0), others(0.0);
      unroll<n>([&](auto j) {
        constexpr int a = decltype(i)::value, b = j;
        if constexpr (a != b) {
          // The affinity is tanh(2 cos θ / W).
          const V t = cell[fields::wall_affinity<n>{}][pair_index(std::min(a, b), std::max(a, b), n)];
          const V share = math::max(c[b], V(1e-20));
          weighted += (a < b ? 0.5 : -0.5) * width * share * t * (1.0 + t * t * (1.0 / 3 + 0.2 * t * t));
          others += share;
        }
      });
      return weighted / others;
    };
    const auto turn =
        generate<terms>([&](auto i) { return -(cosine(i) + dot(cell[normals{}][i], wall)) * wall; });
    return [turn, wall]<int X, int Y, int Z>(offset<X, Y, Z> step, const auto& image) {
      const V depth =
          math::abs(sum(generate<d>([&](auto a) { return double(decltype(step)::steps[a]) * wall[a]; })));
      return generate<terms>([&](int i) { return image[i] + depth * turn[i]; });
    };
  }

  struct take_pressures {
    using reads = joined<field_list<transported, within<Stencil::radius, normals>>, typename wetting::reads>;
    using writes = field_list<pressures>;
    vec<double, terms> half_tension;
    double width;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto c = base::fractions(cell);
      const auto near = cell.around(normals{}, [&] { return at_contact_angle(cell, c, width); });
      // Where three phases meet, level sets are not parallel. Their own curvatures then give Neumann's
      // angles.
      V parallel(1.0);
      if constexpr (n == 3) parallel = math::clamp(1.0 - 200.0 * c[0] * c[1] * c[2], V(0.0), V(1.0));
      const auto jump = generate<terms>([&](auto i) {
        const auto normal = entry(near, i);
        const V depth = parallel * distance(c[i], width);
        V total = -stencil::divergence<Stencil, L>(normal), stretch = 1.0 + total * depth;
        if constexpr (d == 3) {
          const V twist = gaussian_curvature(normal) * depth;
          total += 2.0 * twist, stretch += twist * depth;
        }
        return half_tension[i] * total / math::clamp(stretch, V(d == 2 ? 0.5 : 0.25), V(d == 2 ? 2.0 : 4.0));
      });
      cell.set(pressures{},
               generate<n - 1>([&](auto k) { return n == 2 ? jump[0] : jump[k] - jump[terms - 1]; }));
    }
  };

  struct take_force {
    using reads = field_list<pressures, slopes>;
    using writes = field_list<typename base::force>;
    void operator()(auto& cell) const {
      cell.set(typename base::force{},
               sum(generate<n - 1>([&](auto k) { return 2.0 * cell[pressures{}][k] * cell[slopes{}][k]; })));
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
  static auto build(const model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::curvature_force<Setting>;
    const double width = inputs.fluids.interface_width;
    // A tanh profile has the tension K / (1.5 W), for the factor K of ½ |∇c|² in the energy.
    return stages(typename own::take_normals{typename own::wetted(inputs)},
                  typename own::take_pressures{own::stiffnesses(energy) / (3 * width), width},
                  typename own::take_force{});
  }
};

}  // namespace capillary
}  // namespace meniscus
