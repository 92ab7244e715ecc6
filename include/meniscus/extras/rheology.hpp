#pragma once
/// Viscosities that depend on the shear rate γ̇. For a phase whose kinematic viscosity in the mixture is ν₀:
///
///     power law:        ν = ν₀ (λγ̇)^(n - 1),
///     Carreau-Yasuda:   ν = ν∞ + (ν₀ - ν∞) [1 + (λγ̇)^a]^((n - 1) / a),
///     Bingham:          ν = ν₀ + (τ_y / ρ) [1 - exp(-m γ̇)] / γ̇    (Papanastasiou 1987).
///
/// The shear stress is continuous across an interface, and the shear rate is not. So a cell keeps a viscosity
/// for each phase, and in each step takes the γ̇ that this phase would have under the stress of the cell.

#include <meniscus/core/fixed_name.hpp>
#include <meniscus/equation/effects.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/flow/sharp_mixing.hpp>

namespace meniscus {
namespace detail {

/// The coefficient `LAW.KEY` for each phase, which must be positive, or zero if that is its default. That
/// default, `usual`, is in the user's units.
template <int N>
vec<double, N> take_law(model_inputs& inputs, std::string_view law, const std::string& key, double usual,
                        quantity unit = quantity::number) {
  const std::string whole = std::string(law) + '.' + key;
  const std::vector<double> values =
      inputs.native.take_each_phase(whole, std::vector(N, usual / inputs.native.scale_of(unit)), unit);
  for (const double each : values) (usual == 0 ? require_not_negative : require_positive)(whole, each);
  return to_vec<N>(values);
}

/// Above 2, the viscosity of a step would overshoot by more than its error.
template <int N>
vec<double, N> take_index(model_inputs& inputs, std::string_view law) {
  const vec<double, N> index = take_law<N>(inputs, law, "index", 1);
  if (std::ranges::max(index) >= 2)
    refuse("{}.index is {}; it must be below 2", law, std::ranges::max(index));
  return index;
}

}  // namespace detail

/// `Law::rule<N>(inputs)(i, ν₀, γ̇)` is the viscosity of phase i. Each coefficient has a value for each phase,
/// and by default all are Newtonian.
namespace rheology {

/// The coefficients are `power_law.index`, n, and `power_law.time`, λ (default 1).
struct power_law {
  static constexpr fixed_name key = "power_law";
  template <int N>
  struct rule {
    vec<double, N> index, time;
    explicit rule(model_inputs& inputs)
        : index(detail::take_index<N>(inputs, key.view())),
          time(detail::take_law<N>(inputs, key.view(), "time", 1, quantity::time)) {}
    template <value V>
    V operator()(int i, double usual, const V& rate) const {
      return usual * math::exp((index[i] - 1) * math::log(time[i] * rate));
    }
  };
};

/// The coefficients are `carreau_yasuda.` and then `index`, `time` (default 1), `exponent` (a; 2) and
/// `thinnest` (ν∞; 0).
struct carreau_yasuda {
  static constexpr fixed_name key = "carreau_yasuda";
  template <int N>
  struct rule {
    vec<double, N> index, time, exponent, thinnest;
    explicit rule(model_inputs& inputs)
        : index(detail::take_index<N>(inputs, key.view())),
          time(detail::take_law<N>(inputs, key.view(), "time", 1, quantity::time)),
          exponent(detail::take_law<N>(inputs, key.view(), "exponent", 2)),
          thinnest(detail::take_law<N>(inputs, key.view(), "thinnest", 0, quantity::viscosity)) {}
    template <value V>
    V operator()(int i, double usual, const V& rate) const {
      const V bent = math::log(1.0 + math::exp(exponent[i] * math::log(time[i] * rate)));
      return thinnest[i] + (usual - thinnest[i]) * math::exp((index[i] - 1) / exponent[i] * bent);
    }
  };
};

/// The coefficients are `bingham.yield_stress`, τ_y, and `bingham.time`, m (default 1e7).
struct bingham {
  static constexpr fixed_name key = "bingham";
  template <int N>
  struct rule {
    vec<double, N> yield_stress, time, density;
    explicit rule(model_inputs& inputs)
        : yield_stress(detail::take_law<N>(inputs, key.view(), "yield_stress", 0, quantity::pressure)),
          time(detail::take_law<N>(inputs, key.view(), "time", 1e7, quantity::time)),
          density(to_vec<N>(inputs.fluids.density)) {}
    template <value V>
    V operator()(int i, double usual, const V& rate) const {
      constexpr double least_strain =
          1e-3;  // Below it 1 - exp(-strain) loses its digits, and the quotient is 1 anyway.
      const V strain = math::max(time[i] * rate, V(least_strain));
      return usual + yield_stress[i] / density[i] * time[i] * (1.0 - math::exp(-strain)) / strain;
    }
  };
};

template <class L>
concept law = requires(const typename L::template rule<2>& rule) {
  { rule(0, 0.1, 0.1) } -> std::same_as<double>;
};

}  // namespace rheology

namespace detail {

template <rheology::law Law>
struct law_factor : fields::viscosity_factor {
  static constexpr std::string_view name = name_from<Law::key, " viscosity factor">;
};

template <int N, rheology::law Law>
struct shear_thinning {
  using factor = law_factor<Law>;
  /// ν of each phase.
  struct viscosities : list_field<N, scalar_field<lifetime::kept>> {
    static constexpr std::string_view name = name_from<Law::key, " viscosities">;
    static constexpr quantity unit = quantity::viscosity;
  };

  /// The harmonic mean of the dynamic viscosities, over that of the stated ones.
  struct take_factor {
    using reads = field_list<viscosities, fields::fractions<N>>;
    using writes = field_list<factor>;
    vec<double, N> density, usual;
    double half_width;
    void operator()(auto& cell) const {
      const auto s = sharp_shares(cell[fields::fractions<N>{}], half_width);
      const auto stated = generate<N>([&](auto i) { return 1 / (density[i] * usual[i]) * s[i]; });
      cell.set(factor{}, sum(stated) / sum(generate<N>([&](auto i) {
                           return s[i] / (density[i] * cell[viscosities{}][i]);
                         })));
    }
  };

  struct follow {
    using reads = field_list<viscosities, fields::shear, fields::density>;
    using writes = field_list<viscosities>;
    static constexpr bool starts_loop = true;
    typename Law::template rule<N> law;
    vec<double, N> density, usual;
    double least, most;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      constexpr double least_stress =
          1e-18;  // The laws take the logarithm of the shear rate, also in a fluid at rest.
      const V stress = cell[fields::density{}] * cell[fields::shear{}][1] + least_stress;
      cell.set(viscosities{}, generate<N>([&, before = cell[viscosities{}]](int i) {
                 return math::clamp(law(i, usual[i], stress / (density[i] * before[i])),
                                    V(std::min(least, usual[i])), V(std::max(most, usual[i])));
               }));
    }
  };

  struct start {
    using reads = field_list<>;
    using writes = field_list<viscosities>;
    vec<double, N> usual;
    void operator()(auto& cell) const {
      cell.set(viscosities{}, broadcast<value_of<decltype(cell)>, N>(usual));
    }
  };
};

/// A starting stage.
template <field_tag F, int Value>
struct start_at {
  using reads = field_list<>;
  using writes = field_list<F>;
  void operator()(auto& cell) const { cell.set(F{}, value_of<decltype(cell)>(double{Value})); }
};

}  // namespace detail

namespace extras {

/// For the Allen-Cahn and the free-energy models. The coefficient `viscosity_bounds` holds the least and the
/// largest viscosity that a law may give; the default is 0.001 and 5.
template <rheology::law Law>
struct non_newtonian {
  static constexpr std::string_view name = detail::name_from<Law::key>;
  using effects = field_list<detail::law_factor<Law>>;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    constexpr int n = Setting::phases;
    using own = detail::shear_thinning<n, Law>;
    const std::vector<double> bounds =
        inputs.native.take_list("viscosity_bounds", {0.001, 5}, quantity::viscosity);
    if (bounds[0] <= 0 || bounds[1] < bounds[0])
      detail::refuse("viscosity_bounds are {} and {}; they must be positive, and in order", bounds[0],
                     bounds[1]);
    const auto density = to_vec<n>(inputs.fluids.density), usual = to_vec<n>(inputs.fluids.viscosity);
    return stage_set{stages(typename own::take_factor{density, usual, inputs.fluids.interface_width / 2},
                            typename own::follow{typename Law::template rule<n>(inputs), density, usual,
                                                 bounds[0], bounds[1]}),
                     stages(detail::start_at<typename own::factor, 1>{}, typename own::start{usual})};
  }
};

/// Smagorinsky's (1963) kinematic viscosity C² γ̇, from the shear rate of the last step. It adds to that of
/// the mixture, so it holds at any density ratio. The coefficient `smagorinsky` is C; its default is 0.15.
struct eddy_viscosity {
 private:
  struct last : scalar_field<lifetime::kept> {
    static constexpr std::string_view name = "last eddy viscosity";
    static constexpr quantity unit = quantity::viscosity;
  };
  struct added : fields::added_viscosity {
    static constexpr std::string_view name = "eddy viscosity";
    static constexpr quantity unit = quantity::viscosity;
  };
  struct recall {
    using reads = field_list<last>;
    using writes = field_list<added>;
    void operator()(auto& cell) const { cell.set(added{}, cell[last{}]); }
  };
  struct follow {
    using reads = field_list<fields::shear>;
    using writes = field_list<last>;
    double length_squared;
    void operator()(auto& cell) const { cell.set(last{}, length_squared * cell[fields::shear{}][0]); }
  };

 public:
  static constexpr std::string_view name = "eddy_viscosity";
  using effects = field_list<added>;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    const double length = inputs.native.take("smagorinsky", 0.15);
    detail::require_not_negative("smagorinsky", length);
    return stage_set{stages(recall{}, follow{length * length}),
                     stages(detail::start_at<added, 0>{}, detail::start_at<last, 0>{})};
  }
};

}  // namespace extras
}  // namespace meniscus
