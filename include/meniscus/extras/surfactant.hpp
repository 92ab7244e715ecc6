#pragma once
/// A surfactant on the surface of one phase, which may dissolve in the others (after Jain 2024):
///
///     ∂ψ/∂t + ∇·(ψ u) = ∇·D_s (∇ψ - (4/W) (1 - 2c) ψ n) + δ j,    ψ = δ Γ,
///     ∂b/∂t + ∇·(b u) = ∇·D (∇b + (4/W) c b n) - δ j,             b = (1 - c) C,
///     j = k_a C (Γ∞ - Γ) - k_d Γ,    δ = (4/W) c (1 - c) [1 + (4/W)² (1 - 6 c (1 - c)) / 12].
///
/// c is the fraction of that phase, n = ∇c / |∇c|, W the interface width and u the velocity. Γ is the amount
/// for each area, Γ∞ its saturation, and C the concentration in the other phases. The terms in n hold ψ in
/// the interface and keep b out of the phase. The sum of ψ and b is conserved to round-off.
///
/// δ is |∇c| for the lattice's own profile, whose shape ψ takes at rest. So Γ is the same right across the
/// interface.
///
/// Where drops do not merge, δ is the sum over the two layers of a cell, and 1 - c their product. The two
/// sides of a film then have the same Γ.

#include <meniscus/collision/regularised.hpp>
#include <meniscus/extras/scalar.hpp>
#include <meniscus/transport/allen_cahn.hpp>

namespace meniscus {

/// The tension over that of the clean interface, for the coverage x = Γ/Γ∞ and the elasticity β.
namespace tension_law {

/// 1 - βx.
struct linear {
  static constexpr std::string_view name = "linear";
  template <value V>
  static V factor(const V& coverage, double elasticity) {
    return 1.0 - elasticity * coverage;
  }
};

/// 1 + β ln(1 - x).
struct langmuir {
  static constexpr std::string_view name = "langmuir";
  /// The logarithm has no value at full coverage, which a run may overshoot.
  static constexpr double least_free_share = 1e-3;
  template <value V>
  static V factor(const V& coverage, double elasticity) {
    return 1.0 + elasticity * math::log(math::max(1.0 - coverage, V(least_free_share)));
  }
};

template <class L>
concept policy = requires {
  L::factor(0.5, 0.5);
};

}  // namespace tension_law

namespace detail {

struct surfactant_factor : fields::tension_factor {
  static constexpr std::string_view name = "surfactant's tension factor";
};

template <model_setting Setting, tension_law::policy Law, bool IsSoluble>
struct surfactant_transport {
  using Flow = typename Setting::lattice_type;
  using L = transport::phase_lattice<Flow>;
  using space = coordinates<Flow>;
  static constexpr int d = Flow::dimensions, n = Setting::phases, sets = IsSoluble ? 2 : 1;
  using transported = fields::transported<n>;
  using slopes = fields::slopes<d, n>;
  using velocity = fields::velocity<d>;
  using adsorbed = fields::scalar<"surfactant">;
  using dissolved = fields::scalar<"dissolved surfactant">;
  using first_adsorbed = fields::starting_scalar<"surfactant">;
  using first_dissolved = fields::starting_scalar<"dissolved surfactant">;
  using first_values =
      std::conditional_t<IsSoluble, field_list<first_adsorbed, first_dissolved>, field_list<first_adsorbed>>;

  /// What `chemistry` reads for the fractions, and also for their gradients.
  using fraction_reads = joined<field_list<transported>, if_apart<Setting, fields::drop_layers>>;
  using target_reads =
      joined<fraction_reads, field_list<slopes, velocity>, if_apart<Setting, fields::other_normal<d>>>;

  struct h : population_field<L, sets, stored::flux> {
    static constexpr std::string_view name = "surfactant populations";
  };
  /// ψ, and b.
  struct amounts : list_field<sets> {
    static constexpr std::string_view name = "surfactant amount";
  };

  /// Far from an interface, Γ falls to zero.
  /// A division by x is done as a product with x / (x² + this), which goes to zero where there is no
  /// interface or no solvent.
  static constexpr double softening = 1e-9;

  struct chemistry {
    vec<double, n> is_coated;  ///< 1 for the phase whose surface holds the surfactant.
    double sharpening_rate;    ///< 4/W.
    double saturation, elasticity, adsorption, desorption;
    vec<double, sets> omega;

    template <value V>
    V coated(const vec<V, n - 1>& some) const {
      return math::clamp(dot(broadcast<V, n>(is_coated), all_fractions(some)), V(0.0), V(1.0));
    }
    /// c in each layer.
    template <class Cell, value V = value_of<Cell>>
    auto fractions(const Cell& cell) const {
      if constexpr (keeps_drops_apart<Setting>)
        return generate<2>(
            [&](int layer) { return coated(vec<V, 1>{cell.get(fields::drop_layers{}, layer)}); });
      else
        return vec<V, 1>{coated(cell[transported{}])};
    }
    /// δ / (1 - c) in one layer.
    template <value V>
    V area_over_solvent(const V& c) const {
      return sharpening_rate * c * (1.0 + math::pow<2>(sharpening_rate) / 12 * (1.0 - 6.0 * c * (1.0 - c)));
    }
    template <value V, int Layers>
    V area_over_solvent(const vec<V, Layers>& c) const {
      if constexpr (Layers == 1)
        return area_over_solvent(c[0]);
      else  // The owner's fraction is the larger.
        return area_over_solvent(c[0]) / (1.0 + softening - c[1]) +
               area_over_solvent(c[1]) / math::max(1.0 - c[0], c[1] + softening);
    }
    template <value V, int Layers>
    V area(const vec<V, Layers>& c) const {
      return sum(generate<Layers>([&](int k) { return area_over_solvent(c[k]) * (1.0 - c[k]); }));
    }
    template <value V, int Layers>
    static V solvent(const vec<V, Layers>& c) {
      return Layers == 1 ? 1.0 - c[0] : (1.0 - c[0]) * (1.0 - c[Layers - 1]);
    }
    /// The `collision::target` of each set.
    template <class Cell, value V = value_of<Cell>>
    auto targets(const Cell& cell) const {
      const auto c = fractions(cell);
      const auto slope = sum(generate<n>(
          [&, all = all_differences(cell[slopes{}])](auto i) { return V(is_coated[i]) * all[i]; }));
      const auto inwards = sharpening_rate / guarded_length(slope) * slope;
      auto drift = generate<sets>([&](auto k) { return (k == 0 ? 1.0 - 2.0 * c[0] : -c[0]) * inwards; });
      if constexpr (keeps_drops_apart<Setting>) {
        const auto other =
            V(sharpening_rate * (is_coated[0] - is_coated[1])) * cell[fields::other_normal<d>{}][0];
        drift[0] += area(vec<V, 1>{c[1]}) / (area(c) + softening) * ((1.0 - 2.0 * c[1]) * other - drift[0]);
        if constexpr (IsSoluble) drift[1] -= c[1] * other;
      }
      return generate<sets>([&](auto k) {
        const V q = cell[amounts{}][k];
        return sharpening::at_rest::target<L>(q, cell[velocity{}], q * drift[k]);
      });
    }
  };

  struct take_amounts {
    static constexpr bool reads_sums_only = space::is_planar;
    using reads = joined<field_list<h>, typename space::reads>;
    using writes = field_list<amounts>;
    void operator()(auto& cell) const {
      cell.set(amounts{}, generate<sets>([&](auto k) { return space::amount(cell, h{}, k); }));
    }
  };

  struct take_adsorbed {
    using reads = joined<field_list<amounts>, fraction_reads>;
    using writes = field_list<adsorbed, surfactant_factor>;
    chemistry of;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const V area = of.area(of.fractions(cell));
      const V held = math::max(cell[amounts{}][0], V(0.0)) * area / (area * area + softening);
      cell.set(adsorbed{}, held);
      cell.set(surfactant_factor{},
               math::max(Law::factor(1 / of.saturation * held, of.elasticity), V(least_tension_factor)));
    }
  };

  struct take_dissolved {
    using reads = joined<field_list<amounts>, fraction_reads>;
    using writes = field_list<dissolved>;
    chemistry of;
    void operator()(auto& cell) const {
      const auto solvent = of.solvent(of.fractions(cell));
      cell.set(dissolved{}, cell[amounts{}][sets - 1] * solvent / (solvent * solvent + softening));
    }
  };

  struct collide {
    using reads = joined<field_list<h, amounts, adsorbed>, target_reads, typename space::reads>;
    using writes = field_list<h>;
    static constexpr bool starts_loop = true;
    chemistry of;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      auto totals = cell[amounts{}];
      if constexpr (IsSoluble) {
        const V vacant = math::max(of.saturation - cell[adsorbed{}], V(0.0));
        const V taken = of.adsorption * of.area_over_solvent(of.fractions(cell)) * totals[1] * vacant -
                        of.desorption * totals[0];
        totals[0] += taken, totals[1] -= taken;
      }
      unroll<sets>([&, to = of.targets(cell)](auto k) {
        collide_conserved<Flow>(collision::regularised{}, cell, h{}, k, totals[k], to[k], V(of.omega[k]));
      });
    }
  };

  struct start_amounts {
    using reads = joined<first_values, fraction_reads>;
    using writes = field_list<amounts>;
    chemistry of;
    void operator()(auto& cell) const {
      const auto c = of.fractions(cell);
      if constexpr (IsSoluble)
        cell.set(amounts{}, {of.area(c) * cell[first_adsorbed{}], of.solvent(c) * cell[first_dissolved{}]});
      else
        cell.set(amounts{}, {of.area(c) * cell[first_adsorbed{}]});
    }
  };

  struct start {
    using reads = joined<field_list<amounts>, target_reads, typename space::reads>;
    using writes = field_list<h>;
    chemistry of;
    void operator()(auto& cell) const {
      unroll<sets>([&, to = of.targets(cell)](auto k) {
        space::assign(cell, h{}, k, expand<L>(cell[amounts{}][k], to[k].equilibrium()));
      });
    }
  };

  struct at_links {
    using reads = field_list<amounts, transported>;
    vec<double, n> is_coated;
    double carried(auto& cell, int set) const { return cell[amounts{}][set]; }
    double holding(auto& cell, double value) const {
      return value * (1 - dot(is_coated, all_fractions(cell[transported{}])));
    }
    double entering(auto& cell, int set, std::optional<double> value,
                    const std::vector<double>& composition) const {
      return value ? *value * (1 - dot(is_coated, to_vec<n>(composition))) : carried(cell, set);
    }
  };

  static chemistry chemistry_of(model_inputs& inputs) {
    const auto take = [&](const std::string& key, double usual, bool may_be_zero,
                          quantity unit = quantity::number) {
      const double value = inputs.native.take("surfactant." + key, usual, unit);
      (may_be_zero ? require_not_negative : require_positive)("surfactant." + key, value);
      return value;
    };
    const double coated = take("phase", 1, false);
    chemistry of{generate<n>([&](int i) { return inputs.native.user_phase(i) == coated ? 1.0 : 0.0; }),
                 4 / inputs.fluids.interface_width,
                 take("saturation", 1, false),
                 take("elasticity", 0.2, true),
                 0,
                 0,
                 {collision::rate_for<L>(take("surface_diffusivity", 0.05, false, quantity::diffusivity))}};
    if (sum(of.is_coated) == 0)
      refuse("surfactant.phase is {}; it must be the number of a phase, 1 to {}", coated, n);
    if constexpr (keeps_drops_apart<Setting>)
      if (const int drops = boost::mp11::mp_front<separations<Setting>>::phase; coated != drops)
        refuse("surfactant.phase is {}, but the drops that stay apart are of phase {}; coat those", coated,
               drops);
    if constexpr (IsSoluble) {
      for (const std::string key : {"adsorption", "desorption", "diffusivity"})
        inputs.native.require_in_si("surfactant." + key);
      of.adsorption = take("adsorption", 0.01, true, quantity::velocity);
      of.desorption = take("desorption", 0.001, true, quantity::rate);
      of.omega[1] = collision::rate_for<L>(take("diffusivity", 0.05, false, quantity::diffusivity));
      inputs.limit_rate("the surfactant adsorbs or desorbs",
                        std::max(of.adsorption * of.saturation * of.sharpening_rate, of.desorption));
    }
    return of;
  }

  static auto build(model_inputs& inputs) {
    const chemistry of = chemistry_of(inputs);
    std::vector<scalar_conditions> conditions{inputs.add_scalar(adsorbed::name)};
    if (!conditions[0].empty())
      refuse(
          "a wall or an inlet sets \"surfactant\", which lies on interfaces; set \"dissolved surfactant\"");
    if constexpr (IsSoluble)
      conditions.push_back(inputs.add_scalar(dissolved::name, quantity::concentration));
    const auto common = stages(take_amounts{}, take_adsorbed{of}, collide{of});
    const auto with = [&](const auto& stepping) {
      return stage_set{stepping, stages(start_amounts{of}, start{of}),
                       stages(boundary::scalar_links<h, at_links>(inputs, conditions, {of.is_coated}))};
    };
    if constexpr (IsSoluble)
      return with(boost::hana::concat(common, stages(take_dissolved{of})));
    else
      return with(common);
  }
};

}  // namespace detail

namespace extras {

/// For `allen_cahn`. Its scalar is "surfactant", Γ. The coefficients are `surfactant.` and then `phase`
/// (default 1), `saturation` (1), `elasticity` (0.2) and `surface_diffusivity` (0.05).
template <tension_law::policy Law = tension_law::langmuir>
struct insoluble_surfactant {
  static constexpr std::string_view name = "insoluble_surfactant";
  using effects = field_list<detail::surfactant_factor>;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    return detail::surfactant_transport<Setting, Law, false>::build(inputs);
  }
};

/// It adds the scalar "dissolved surfactant", C, and the coefficients `surfactant.diffusivity` (default
/// 0.05), `surfactant.adsorption` (0.01) and `surfactant.desorption` (0.001).
template <tension_law::policy Law = tension_law::langmuir>
struct soluble_surfactant {
  static constexpr std::string_view name = "soluble_surfactant";
  using effects = field_list<detail::surfactant_factor>;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    return detail::surfactant_transport<Setting, Law, true>::build(inputs);
  }
};

}  // namespace extras
}  // namespace meniscus
