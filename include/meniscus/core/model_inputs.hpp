#pragma once
/// What the policies of a model are built from, and what they report back.

#include <array>
#include <concepts>
#include <meniscus/core/coefficients.hpp>
#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/core/vec.hpp>

namespace meniscus {

/// A face as the equations see it.
struct face_condition {
  bool is_open = false;
  std::optional<double> pressure = std::nullopt;  ///< Without it, an open face sets the velocity.
  std::vector<double> composition = {};           ///< Of what enters. Empty at an outlet.
  bool is_periodic = false;
  /// The velocity of a wall that is `extrapolated`.
  std::optional<point> extrapolated_to = std::nullopt;
  std::vector<std::vector<double>> inner = {};  ///< The compositions of the `inlet::inner` inlets.
  std::vector<double> passed = {};              ///< Of the one phase that a membrane lets through.

  /// What enters through the face's own inlet, 0, or through an inner one, from 1.
  const std::vector<double>& composition_of(int stream) const {
    return stream == 0 ? composition : inner[stream - 1];
  }
  bool is_outlet() const { return is_open && composition.empty(); }
};

/// What a wall or an inlet does to a scalar.
struct scalar_condition {
  std::optional<double> value = std::nullopt;
  double flux = 0;  ///< Into the fluid.
};
/// By the `surface_key`.
using scalar_conditions = std::map<int, scalar_condition>;
/// The label of a solid or a face, and for an inner inlet its number from 1.
constexpr int surface_key(int which, int stream) { return which + 256 * stream; }

/// The floor and the lid of a two-dimensional channel.
struct plates {
  double gap;  ///< Between them.
  /// The mixture's viscosities are the true ones times this, which stands for the stresses at side walls.
  double thickening;
  /// For each phase but the last, the mean cosine of its contact angles against the last.
  std::vector<double> cosines;
};

/// Where a flow stores its pressure.
struct pressure_store {
  std::string_view field;       ///< Kept or streamed.
  std::vector<double> pattern;  ///< What a unit of pressure adds to each of its stored values.
  /// The pattern is to be divided by the density. Such a flow is accurate only while the pressure that it
  /// stores is near zero in a gas.
  bool is_over_density = false;
};

/// What a simulation needs to know of its model. Policies fill it in while they are built.
struct model_traits {
  /// The place of the phase that must come last unless the user says otherwise.
  std::optional<int> remainder = std::nullopt;
  /// For each pair, by how much a unit of curvature shifts the fraction of the inner phase on both sides.
  std::vector<double> solubility = {};
  /// Unless the user sets a pressure, the flow starts from the one that balances gravity, the body force and
  /// `fields::surface_force`.
  bool balances_pressure = false;
  /// A flow that gives this has the volume of each body of gas held for it.
  std::optional<pressure_store> stores_pressure = std::nullopt;
  /// That is done only if the box has an open face. A published scheme is thus left as it is in a closed box.
  bool leaves_enclosed_gas = false;
  /// A part of each drop goes into the fluid round it, as in every Cahn-Hilliard model.
  bool phases_dissolve = true;
  /// The user's place of the phase whose drops do not merge, and where the transported fraction is stored.
  std::optional<int> separate_phase = std::nullopt;
  std::optional<pressure_store> stores_fraction = std::nullopt;
  bool weight_varies = false;  ///< An extra changes the weight of the fluid.
  /// The momentum of a cell of this density, over the first moment of the flow's populations.
  std::function<double(double)> momentum_scale = [](double /*density*/) { return 1.0; };
  /// How far the pressure lies below the normal stress, summed across a flat interface, over the tension.
  double pressure_dip = 0;
  /// If a force cancels most of the lattice's own pressure, the name of its field F / (2ρ).
  std::string_view cancelling_force = {};
  /// The flow's populations leave a cell less its pressure.
  bool leave_without_pressure = false;
  /// The surface force acts on links, as the plain mean of both ends; other forces are weighted by 1/ρ.
  bool has_force_on_links = false;
  /// The names of the fields that `set_scalar` sets and that VTK files hold.
  std::vector<std::string> scalars = {};
  /// The scalars whose populations "NAME populations" have two sets: the amount, and the capacity that holds
  /// it.
  std::vector<std::string> scalars_with_capacity = {};
  std::map<std::string, quantity> scalar_units = {};  ///< Of each of the `scalars`.
  /// The flow has the drag of `model_inputs::depth`, and the surface force has its curvature.
  bool drags_at_plates = false, curves_at_plates = false;
  /// The mobility is a diffusivity that only holds the profile of an interface against the flow.
  bool sharpens = false;
  double fastest_rate = 0;  ///< Of any reaction, in a step.
  /// Only the last phase can be present.
  bool has_one_fluid = false;
};

/// Lattice units. Phases are in the model's order, which has the remainder last.
struct model_inputs {
  mixture fluids;
  coefficients native = coefficients{};
  point gravity = {};
  /// Gravity acts on the density less this.
  std::optional<double> reference_density = std::nullopt;
  std::array<face_condition, 6> faces = {};
  bool has_walls = true;  ///< Some cell may touch a solid, a wall or an open face.
  warning_handler warn = print_warning;
  model_traits traits = {};
  std::map<std::string, scalar_conditions> scalars = {};  ///< By name, and in the user's units.
  std::optional<plates> depth = std::nullopt;

  /// Announces a reaction with this `rate` in a step. A run in SI shortens its step for it, and any other
  /// refuses one that would overshoot.
  void limit_rate(std::string_view what, double rate) {
    traits.fastest_rate = std::max(traits.fastest_rate, rate);
    if (rate > 0.5 && !native.is_in_si())
      detail::refuse("{} at a rate of {:.3g} a step; above 0.5 that overshoots, so take a shorter time step",
                     what, rate);
  }

  /// Announces a field that starts from the given field "starting NAME", and returns its conditions.
  scalar_conditions add_scalar(std::string_view name, quantity unit = quantity::number) {
    traits.scalars.emplace_back(name), traits.scalar_units.emplace(name, unit);
    scalar_conditions conditions = scalars[std::string(name)];
    for (auto& [where, held] : conditions) {
      if (held.value) *held.value /= native.scale_of(unit);
      held.flux /= native.scale_of(unit) * native.scale_of(quantity::velocity);
    }
    return conditions;
  }
};

/// A policy is built from the inputs if it has such a constructor, and otherwise from nothing.
template <class Policy>
requires std::constructible_from<Policy, model_inputs&> || std::default_initializable<Policy> Policy
make_policy(model_inputs& inputs) {
  if constexpr (std::constructible_from<Policy, model_inputs&> && !std::is_aggregate_v<Policy>)
    return Policy(inputs);
  else
    return Policy{};
}

/// The first N of `values`.
template <int N>
vec<double, N> to_vec(const std::vector<double>& values) {
  return generate<N>([&](int i) { return values.at(i); });
}

}  // namespace meniscus
