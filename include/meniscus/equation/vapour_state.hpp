#pragma once
/// The state s = (ρ, ξ) of a cell in the entropic model, and its ghost value inside a wall:
///
///     C_1 + C_2 = (ρ - ρ_v) / (ρ_l - ρ_v),    C_1 - C_2 = ξ.
///
/// ρ is the density in the units of the equation of state, ρ_l and ρ_v are those of liquid and vapour, and
/// C_i is the volume fraction of liquid i. With one liquid the state is ρ alone.

#include <meniscus/boundary/face_mean.hpp>
#include <meniscus/boundary/wetting.hpp>
#include <meniscus/energy/liquid_vapour.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/fields/coupling.hpp>

namespace meniscus::detail {

template <model_setting Setting>
struct vapour_state {
  using L = typename Setting::lattice_type;
  using Energy = typename Setting::energy_type;
  static_assert(
      requires { typename Energy::terms_type; }, "this flow and transport need energy::liquid_vapour");
  static constexpr int d = L::dimensions, n = Setting::phases, liquids = n - 1;
  using wetting = boundary::wetting<d, n>;

  using rho = fields::native_density;
  using order = fields::order_parameters<1>;
  using exchange = fields::order_potential;

  /// The list with `Extra` added if there are two liquids.
  template <class Extra, class... Fields>
  using with_second = std::conditional_t<liquids == 2, field_list<Fields..., Extra>, field_list<Fields...>>;
  using here = with_second<order, rho>;
  using nearby = joined<with_second<within<1, order>, within<1, rho>>, typename wetting::reads>;

  template <class Cell>
  static vec<value_of<Cell>, liquids> of(const Cell& cell) {
    if constexpr (liquids == 1)
      return {cell[rho{}]};
    else
      return {cell[rho{}], cell[order{}][0]};
  }

  /// `boundary::wetting`, corrected for profiles that are steeper than a tanh of the stated width, and
  /// skewed.
  class wall {
   public:
    wall(const model_inputs& inputs, const Energy& energy) : map_(energy.map()) {
      for (int k = 0; k < pairs_of(n); ++k) {
        const logit_slope own = energy.slopes()[k];
        const double stated = 4 / inputs.fluids.interface_width,
                     skew = k == energy.liquid_pair() ? 0 : own.skew;
        dry_[k] = (own.mean - skew) / stated, wetter_[k] = 2 * skew / stated;
      }
    }

    /// The part of the cell that is liquid, held within [0, 1].
    template <class Cell>
    auto wetness(const Cell& cell) const {
      return math::clamp(map_.liquid(cell[rho{}]), value_of<Cell>(0.0), value_of<Cell>(1.0));
    }

    /// By how much the state changes over one step straight into the wall. The vapour holds traces of the
    /// liquids that cancel in its density but far outweigh it, so the rule must see fractions within [0, 1].
    template <class Cell>
    auto change(const Cell& cell) const {
      using V = value_of<Cell>;
      const auto s = of(cell);
      const V wet = wetness(cell);
      const auto stated = cell[fields::wall_affinity<n>{}];
      // tanh(r artanh t), to third order.
      const auto affinity = generate<pairs_of(n)>([&](auto k) {
        const V r = dry_[k] + wetter_[k] * wet;
        return r * stated[k] / (1.0 + 1.0 / 3 * (r * r - 1.0) * (stated[k] * stated[k]));
      });
      return map_.state(
          wetting::change(known<V>{affinity}, map_.split(wet, math::clamp(s[liquids - 1], -wet, wet))));
    }

   private:
    template <value V>
    struct known {
      vec<V, pairs_of(n)> affinity;
      const auto& operator[](fields::wall_affinity<n> /*field*/) const { return affinity; }
    };

    vapour_fractions<n> map_;
    /// How much steeper than stated each profile is in the vapour, and what the liquid adds to that.
    vec<double, pairs_of(n)> dry_, wetter_;
  };

  /// The starting state. A starting pressure compresses each phase according to its own bulk modulus.
  struct first_state {
    using reads = field_list<fields::starting_fractions<n>, fields::starting_pressure>;
    vapour_fractions<n> map;
    vec<double, n> compressibility;

    explicit first_state(const Energy& energy) : map(energy.map()) {
      constexpr double strain = 1e-6;
      for (int i = 0; i < n; ++i) {
        const auto pure = generate<n - 1>([&](int a) { return map.rate(a, i); });
        compressibility[i] = strain / energy.unit() /
                             (energy.terms().pressure((1 + strain) * pure) - energy.terms().pressure(pure));
      }
    }

    auto operator()(auto& cell) const {
      const auto c = cell[fields::starting_fractions<n>{}];
      const auto p = cell[fields::starting_pressure{}];
      return map.state(generate<n>([&](auto i) { return c[i] + compressibility[i] * p * c[i]; }));
    }
  };

  /// The derivative of the state along each axis, and its Laplacian.
  template <class Cell>
  static auto differences(const Cell& cell, const wall& beside) {
    using S = typename Setting::stencil_type;
    using V = value_of<Cell>;
    const auto near = boundary::around_faces<d, rho>(cell, rho{}, [&] { return beside.change(cell)[0]; });
    const auto slope = S::template gradient<L>(near);
    if constexpr (liquids == 1) {
      return std::pair{generate<d>([&](auto a) { return vec<V, 1>{slope[a]}; }),
                       vec<V, 1>{S::template laplacian<L>(near)}};
    } else {
      const auto other =
          boundary::around_faces<d, rho>(cell, order{}, [&] { return vec<V, 1>{beside.change(cell)[1]}; });
      const auto second = S::template gradient<L>(entry(other, 0));
      return std::pair{generate<d>([&](auto a) {
                         return vec<V, 2>{slope[a], second[a]};
                       }),
                       vec<V, 2>{S::template laplacian<L>(near), S::template laplacian<L>(entry(other, 0))}};
    }
  }
};

}  // namespace meniscus::detail
