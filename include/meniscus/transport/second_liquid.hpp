#pragma once
/// The Cahn-Hilliard equation that separates the two liquids of the entropic model (Wöhrwag, Semprebon,
/// Mazloomi Moqaddam, Karlin and Kusumaatmaja 2018):
///
///     ∂φ/∂t + ∇·(φu) = M ∇²μ_φ,    φ = χξ,    ξ = C_1 - C_2,    χ = 5.
///
/// C_i is the volume fraction of liquid i, u the velocity, M the mobility and μ_φ the chemical potential of
/// φ. The populations carry ξ.

#include <meniscus/boundary/links.hpp>
#include <meniscus/equation/vapour_state.hpp>
#include <meniscus/transport/liquid_stability.hpp>
#include <meniscus/transport/order_populations.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct second_liquid_transport {
  using first_state = typename vapour_state<Setting>::first_state;
  using order = typename vapour_state<Setting>::order;

  /// The paper carries φ = χξ, and its mobility is that of φ.
  struct drive {
    using field = fields::order_potential;
    static constexpr double chi = 5;
    template <value V>
    static vec<V, 1> level(double gamma, const V& potential) {
      return {3 * gamma / (chi * chi) * potential};
    }
  };
  using sets = order_populations<typename Setting::lattice_type, 1, drive>;

  struct start_order {
    using reads = typename first_state::reads;
    using writes = field_list<order>;
    first_state first;
    void operator()(auto& cell) const { cell.set(order{}, {first(cell)[1]}); }
  };

  struct at_links {
    using reads = field_list<order>;
    vapour_fractions<Setting::phases> map;

    double carried(auto& cell, int /*set*/) const { return cell[order{}][0]; }
    double entering(auto& /*cell*/, int /*set*/, const std::vector<double>& composition) const {
      return map.state(to_vec<Setting::phases>(composition))[1];
    }
  };
};

/// Refuses coefficients at which waves grow in a liquid at rest.
template <model_setting Setting>
void require_stable_liquids(const model_inputs& inputs, const typename Setting::energy_type& energy,
                            const order_rates& order) {
  using L = typename Setting::lattice_type;
  constexpr double chi = second_liquid_transport<Setting>::drive::chi;
  for (int which = 0; which < Setting::phases - 1; ++which) {
    const double viscosity = inputs.fluids.viscosity[energy.place(which)];
    const auto is_stable = [&](double scale) {
      return liquid_is_stable<L>(
          energy.terms(), which,
          {collision::rate_for<L>(viscosity), 1 / order.tau, order.gamma / (chi * chi)}, scale);
    };
    if (!is_stable(1))
      refuse(
          "{} past the stability limit of the entropic model: at the viscosity {:.3g}, waves grow in phase "
          "{} "
          "unless they are below about {:.2g} of these values. Lower them{}, or use the Allen-Cahn model",
          inputs.native.has("lambda") ? "lambda and kappa are" : "the tensions are", viscosity,
          inputs.native.user_phase(energy.place(which)), bisect(1, 0, is_stable, 9),
          Setting::phases == 3 ? " or the mobility" : "");
  }
}

}  // namespace detail

namespace transport {

/// With `flow::compressible`; for one liquid it adds no stage. The mobility M = Γ (τ - 1/2) is that of φ = 5
/// (C1 - C2), in the units of the equation of state. The coefficients are `tau_phase` and `gamma`.
template <collision::policy Collision>
struct second_liquid {
  static constexpr std::string_view name = "second_liquid";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    if constexpr (Setting::phases == 2) {
      if (inputs.fluids.mobility)
        detail::refuse("mobility is {}, but nothing diffuses between one liquid and its vapour; leave it out",
                       *inputs.fluids.mobility);
      detail::require_stable_liquids<Setting>(inputs, energy, {1, 0});
      return stage_set{stages()};
    } else {
      using own = detail::second_liquid_transport<Setting>;
      using sets = typename own::sets;
      // A τ that follows the flow's, and a Γ that makes up for it, keep the stability limit from falling with
      // the viscosity.
      const double viscosity =
          std::min(inputs.fluids.viscosity[energy.place(0)], inputs.fluids.viscosity[energy.place(1)]);
      const detail::order_rates rates = detail::take_order_rates(
          inputs, std::clamp(0.5 + 3 * viscosity, 0.56, 1.0),
          [&](double tau) { return std::clamp(0.035 / viscosity, std::min(0.5 / (tau - 0.5), 3.0), 20.0); });
      detail::require_stable_liquids<Setting>(inputs, energy, rates);

      // A drop in the vapour evaporates rather than dissolves, and a thin vapour takes little of it.
      const int between = energy.liquid_pair();
      const auto& lambda = energy.terms().coefficients().lambda;
      inputs.traits.solubility.assign(3, 0);
      inputs.traits.solubility[between] =
          inputs.fluids.tension[between] / energy.unit() / (lambda[0] + lambda[1]);
      return stage_set{
          stages(typename sets::take_order{},
                 typename sets::template collide<Collision, advection::instant>{
                     make_policy<Collision>(inputs), rates.gamma, 1 / rates.tau}),
          stages(typename own::start_order{typename own::first_state(energy)},
                 typename sets::template start<advection::instant>{rates.gamma}),
          stages(boundary::links<typename sets::g, typename own::at_links>(inputs, {energy.map()}))};
    }
  }
};

}  // namespace transport
}  // namespace meniscus
