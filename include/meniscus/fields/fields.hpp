#pragma once
/// The fields that the equations of a model, its walls and the simulation share, in lattice units. Lists of
/// phases are in the model's order, with the remainder phase N last. `needs_writer` and `needs_one_writer`
/// word the error for a model in which no stage, or more than one, writes the field.

#include <array>
#include <meniscus/core/mixture.hpp>
#include <meniscus/engine/field_kinds.hpp>

namespace meniscus::fields {

/// The name that every flow gives its populations.
inline constexpr std::string_view flow_populations = "flow populations";

// What every model must write. The simulation shows them to the user.

template <int Phases>
struct fractions : list_field<Phases> {
  static constexpr std::string_view name = "fractions";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(
        IsWritten,
        "no stage writes the field `fractions`: this flow needs one of the Cahn-Hilliard transports");
  };
  template <bool HasOne>
  struct needs_one_writer {
    static_assert(HasOne, "two stages write the field `fractions`: use a flow and a transport of one family");
  };
};
struct density : scalar_field<> {
  static constexpr std::string_view name = "density";
  static constexpr quantity unit = quantity::density;
};
/// The physical pressure.
struct pressure : scalar_field<> {
  static constexpr std::string_view name = "pressure";
  static constexpr quantity unit = quantity::pressure;
};
template <int D>
struct velocity : vector_field<D> {
  static constexpr std::string_view name = "velocity";
  static constexpr quantity unit = quantity::velocity;
};
struct free_energy : scalar_field<> {
  static constexpr std::string_view name = "free energy";
  static constexpr quantity unit = quantity::pressure;
};

// What a model may write.

template <int Phases>
struct potentials : list_field<Phases> {
  static constexpr std::string_view name = "chemical potentials";
  static constexpr quantity unit = quantity::pressure;
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `chemical potentials`: this flow needs one of the Cahn-Hilliard "
                  "transports");
  };
};
/// The exchange potential μ_i - μ_N of each phase but the last, where μ is the chemical potential.
template <int Phases>
struct exchange_potentials : list_field<Phases - 1> {
  static constexpr std::string_view name = "exchange potentials";
  static constexpr quantity unit = quantity::pressure;
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `exchange potentials`: this flow needs "
                  "transport::directional_cahn_hilliard");
  };
};
/// The capillary force, per unit volume.
template <int D>
struct surface_force : vector_field<D> {
  static constexpr std::string_view name = "surface force";
  static constexpr quantity unit = quantity::force_density;
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `surface force`: this flow needs "
                  "transport::compensated_cahn_hilliard or transport::degenerate");
  };
  template <bool HasOne>
  struct needs_one_writer {
    static_assert(HasOne,
                  "two stages write the field `surface force`: use a flow and a transport of one family");
  };
};
/// The part of the pressure that the flow's populations carry, in models whose free energy adds another part.
/// When the state is changed in mid-run, the flow restarts from this field.
struct flow_pressure : scalar_field<> {
  static constexpr std::string_view name = "flow pressure";
  static constexpr quantity unit = quantity::pressure;
};

/// The parts without a trace of the viscous stress, and of the stress that interfaces and films bear.
template <int D>
struct stresses : list_field<2, tensor_field<D>> {
  static constexpr std::string_view name = "viscous and interfacial stress";
  static constexpr quantity unit = quantity::pressure;
};

/// For each phase, in a cell near a contact line: 4c (1 - c), which is zero in other cells; the cell's depth
/// inside the phase; if it lies at the wall, the sine of the angle; the curvature of the interface across the
/// line; the cosine of the angle at the line; and how far those two can be trusted, from 0 to 1. Two phases
/// share one entry.
template <int Phases>
struct line_survey : list_field<Phases == 2 ? 1 : Phases, list_field<6>> {
  static constexpr std::string_view name = "contact line survey";
};
/// The acceleration that a wall gives to a cell beside it, beyond that by the populations which it returns.
template <int D>
struct wall_reaction : vector_field<D> {
  static constexpr std::string_view name = "wall reaction";
};

// What the simulation gives.

template <int Phases>
struct starting_fractions : list_field<Phases, scalar_field<lifetime::given>> {
  static constexpr std::string_view name = "starting fractions";
};
template <int D>
struct starting_velocity : vector_field<D, lifetime::given> {
  static constexpr std::string_view name = "starting velocity";
};
struct starting_pressure : scalar_field<lifetime::given> {
  static constexpr std::string_view name = "starting pressure";
};
/// In an axisymmetric run, 1/r for the distance r of the cell's centre from the axis.
struct inverse_radius : scalar_field<lifetime::given> {
  static constexpr std::string_view name = "inverse radius";
};

/// The user's force, per unit volume.
template <int D>
struct body_force : vector_field<D, lifetime::given> {
  static constexpr std::string_view name = "body force";
  static constexpr quantity unit = quantity::force_density;
};
/// Beside an open face that gravity acts along: the hydrostatic pressure that the face adds to its own, and
/// the density, less the reference density, of the fluid that stands behind the face at that height.
struct face_head : list_field<2, scalar_field<lifetime::given>> {
  static constexpr std::string_view name = "hydrostatic head";
};
/// Beside a face of slip length b, b / (b + ½): the share of bounce-back that its rule replaces.
struct wall_slip : scalar_field<lifetime::given> {
  static constexpr std::string_view name = "wall slip";
};
/// Within an interface width of a wall, its unit normal times 1 + z, for the distance z of the cell's centre.
template <int D>
struct wall_offset : vector_field<D, lifetime::given> {
  static constexpr std::string_view name = "wall offset";
};
/// Beside the wall of a shape, the gradient of its normal.
template <int D>
struct wall_bending : tensor_field<D, lifetime::given> {
  static constexpr std::string_view name = "wall bending";
};
/// Near a contact line, the smoothed curvature of each phase's surface across it. Two phases share one.
template <int Phases>
struct line_bends : list_field<Phases == 2 ? 1 : Phases, scalar_field<lifetime::given>> {
  static constexpr std::string_view name = "contact line curvatures";
};
/// In a channel with a depth: for each transported phase, the share by which the curvature across the depth
/// exceeds that of the plates, because a thread has come off them.
template <int Phases>
struct neck_curvatures : list_field<Phases - 1, scalar_field<lifetime::given>> {
  static constexpr std::string_view name = "neck curvatures";
};
/// Beside a wall, its unit normal.
template <int D>
struct wall_normal : vector_field<D, lifetime::given> {
  static constexpr std::string_view name = "wall normal";
};
/// Beside a wall that wets, tanh(2 cos θ / W) for each pair of phases.
template <int Phases>
struct wall_affinity : list_field<pairs_of(Phases), scalar_field<lifetime::given>> {
  static constexpr std::string_view name = "wall affinity";
};

/// The given fields that the simulation works out from the domain and from its own records.
inline constexpr std::array derived_from_domain{
    inverse_radius::name, wall_slip::name,      wall_offset<3>::name,  wall_bending<3>::name,
    line_bends<2>::name,  wall_normal<3>::name, wall_affinity<2>::name};

}  // namespace meniscus::fields
