#pragma once
/// How an extra equation acts on the flow. It writes a field that derives from one of the kinds below, and
/// lists it in `using effects = field_list<...>`. A model without effects has no code for them.

#include <meniscus/equation/coordinates.hpp>
#include <meniscus/equation/equation.hpp>

namespace meniscus {
namespace fields {

/// Multiplies all tensions. Where it varies along an interface, the surface force gains Marangoni's stress.
struct tension_factor : scalar_field<> {};
/// Multiplies the viscosity of a cell.
struct viscosity_factor : scalar_field<> {};
/// A kinematic viscosity that is added to that.
struct added_viscosity : scalar_field<> {};
/// Multiplies the weight of a cell, and leaves its inertia alone (Boussinesq).
struct weight_factor : scalar_field<> {};

/// The shear rate γ̇ = √(E:E / 2), with E = ∇u + ∇uᵀ, and then ν γ̇. A flow writes it if its viscosity has
/// effects.
struct shear : list_field<2> {
  static constexpr std::string_view name = "shear";
};

}  // namespace fields

namespace detail {

/// No effect lowers a tension below this share of the stated one. At zero or below, an interface would be
/// unstable.
inline constexpr double least_tension_factor = 0.05;

/// The `effects` of an extra or of a setting; none if it lists none.
template <class Holder>
struct effects_in {
  using type = field_list<>;
};
template <class Holder>
requires requires { typename Holder::effects; }
struct effects_in<Holder> {
  using type = typename Holder::effects;
};

template <class Kind, class List>
struct effects_of_kind;

template <class Kind, class... Effects>
struct effects_of_kind<Kind, field_list<Effects...>> {
  using reads =
      joined<std::conditional_t<std::derived_from<Effects, Kind>, field_list<Effects>, field_list<>>...>;
  static constexpr bool exist = (std::derived_from<Effects, Kind> || ...);

  /// `plain` times these effects; for `fields::added_viscosity`, plus them.
  template <class Value>
  static Value on([[maybe_unused]] const auto& cell, Value plain) {
    [[maybe_unused]] const auto apply = [&]<class Effect>(Effect effect) {
      if constexpr (std::derived_from<Effect, Kind> && std::same_as<Kind, fields::added_viscosity>)
        plain += cell[effect];
      else if constexpr (std::derived_from<Effect, Kind>)
        plain *= cell[effect];
    };
    (apply(Effects{}), ...);
    return plain;
  }
};

/// The effects that the extras of a model have on its flow.
template <class Setting>
struct flow_effects {
  using all = typename effects_in<Setting>::type;
  using tension = effects_of_kind<fields::tension_factor, all>;
  using weight = effects_of_kind<fields::weight_factor, all>;
  using thickening = effects_of_kind<fields::viscosity_factor, all>;
  using eddies = effects_of_kind<fields::added_viscosity, all>;
  using viscosity_reads = joined<typename thickening::reads, typename eddies::reads>;

  template <value V>
  static V viscosity(const auto& cell, const V& plain) {
    return eddies::on(cell, thickening::on(cell, plain));
  }

  /// The stage that writes `fields::shear`, if that may be needed. `rate(cell)` is the relaxation rate.
  template <field_tag Populations, class Rate>
  static auto shear_stages([[maybe_unused]] const Rate& rate) {
    if constexpr (thickening::exist || eddies::exist)
      return stages(take_shear<Populations, Rate>{rate});
    else
      return stages();
  }

 private:
  /// From the non-equilibrium stress Π' = -E' / (3ω).
  template <field_tag Populations, class Rate>
  struct take_shear {
    using space = coordinates<typename Setting::lattice_type>;
    static constexpr int d = space::d;
    using reads = joined<field_list<Populations, fields::velocity<d>>,
                         joined<typename Rate::reads, typename space::reads>>;
    using writes = field_list<fields::shear>;
    Rate rate;

    void operator()(auto& cell) const {
      const auto moments = cell.populations(Populations{}).moments();
      const auto stress = traceless<d>(moments.second - outer(moments.flux, moments.flux));
      const auto omega = rate(cell);
      auto squared =
          9.0 * omega * omega *
          sum(generate<stress.size()>([&](auto k) { return (k < d ? 0.5 : 1.0) * stress[k] * stress[k]; }));
      if constexpr (!space::is_planar)
        squared += 3.0 * math::pow<2>(cell[fields::inverse_radius{}] * cell[fields::velocity<d>{}][0]);
      const auto shear_rate = math::sqrt(squared);
      cell.set(fields::shear{}, {shear_rate, (1.0 / omega - 0.5) / 3.0 * shear_rate});
    }
  };
};

/// A `setting` whose extras have these effects.
template <class Setting, class Effects>
struct affected : Setting {
  using effects = Effects;
};

template <class Setting, class... Extras>
using with_effects_of =
    std::conditional_t<(std::same_as<typename effects_in<Extras>::type, field_list<>> && ...), Setting,
                       affected<Setting, joined<typename effects_in<Extras>::type...>>>;

/// For a flow that has no place for effects.
template <class Setting>
constexpr void require_no_effects() {
  static_assert(std::same_as<typename effects_in<Setting>::type, field_list<>>,
                "this model's tension, viscosity and weight cannot vary: take the Allen-Cahn model");
}

}  // namespace detail
}  // namespace meniscus
