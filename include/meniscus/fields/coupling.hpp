#pragma once
/// The fields that one family of flows exchanges with its transports. c_i is the volume fraction of phase i,
/// ρ_i its density, and N the number of phases. `needs_writer` words the error for a model that lacks the
/// field.

#include <meniscus/fields/fields.hpp>

namespace meniscus::fields {

// Between `flow::density_based` and `transport::cahn_hilliard`.

/// ρ/ρ₀ - 1, where ρ₀ is the density at rest.
struct density_excess : scalar_field<> {
  static constexpr std::string_view name = "density excess";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `density excess`: this transport needs flow::density_based");
  };
};

// Between `flow::velocity_based` and `transport::allen_cahn`.

/// c_1 to c_(N-1). The last phase, the remainder, fills what they leave.
template <int Phases>
struct transported : list_field<Phases - 1> {
  static constexpr std::string_view name = "transported fractions";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `transported fractions`: this flow needs transport::allen_cahn "
                  "or transport::frozen");
  };
};

/// ∇c_i of each transported phase. Beside a wall it includes the contact angle.
template <int D, int Phases>
struct slopes : list_field<Phases - 1, vector_field<D>> {
  static constexpr std::string_view name = "fraction gradients";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(
        IsWritten,
        "no stage writes the field `fraction gradients`: this transport needs flow::velocity_based");
  };
};

/// n_i = ∇c_i / |∇c_i| of each phase, and zero where c_i is uniform. Two phases share one.
template <int D, int Phases>
struct normals : list_field<Phases == 2 ? 1 : Phases, vector_field<D>> {
  static constexpr std::string_view name = "interface normals";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `interface normals`: this transport needs flow::velocity_based");
  };
};

/// |∇c_i| of each phase. Two phases share one.
template <int Phases>
struct steepness : list_field<Phases == 2 ? 1 : Phases> {
  static constexpr std::string_view name = "lengths of the fraction gradients";
};

// Between `flow::pressure_evolution` and `transport::directional_cahn_hilliard`.

/// The relaxation rate ω = 1/τ that gives the viscosity of the cell.
struct viscous_rate : scalar_field<> {
  static constexpr std::string_view name = "viscous rate";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `viscous rate`: this transport needs flow::pressure_evolution");
  };
};

/// By how much curvature has shifted the fraction of each phase on both sides of an interface.
template <int Phases>
struct dissolved : list_field<Phases> {
  static constexpr std::string_view name = "dissolved fractions";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `dissolved fractions`: mixing::undissolved_density needs "
                  "transport::directional_cahn_hilliard");
  };
};

// Between `flow::momentum_based` and `transport::degenerate`.

/// J = Σ ρ_i j_i, where j_i is the diffusive flux of phase i.
template <int D>
struct diffusive_mass_flux : vector_field<D> {
  static constexpr std::string_view name = "diffusive mass flux";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `diffusive mass flux`: this flow needs transport::degenerate");
  };
};

/// ∇ Σ ρ_i c_i.
template <int D>
struct mixture_density_gradient : vector_field<D> {
  static constexpr std::string_view name = "mixture density gradient";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(
        IsWritten,
        "no stage writes the field `mixture density gradient`: this flow needs transport::degenerate");
  };
};

// Between `flow::compressible` and `transport::second_liquid`, in the units of the equation of state.

/// The density ρ.
struct native_density : scalar_field<> {
  static constexpr std::string_view name = "native density";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `native density`: this transport needs flow::compressible");
  };
};

/// The sums of the populations of a Cahn-Hilliard transport: ξ here, φ and ψ in the free-energy model.
template <int Sets>
struct order_parameters : list_field<Sets> {
  static constexpr std::string_view name = "order parameters";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `order parameters`: this flow needs transport::second_liquid");
  };
};

/// The chemical potential of ξ, the difference of the fractions of the two liquids.
struct order_potential : scalar_field<> {
  static constexpr std::string_view name = "exchange potential";
  template <bool IsWritten>
  struct needs_writer {
    static_assert(IsWritten,
                  "no stage writes the field `exchange potential`: this transport needs flow::compressible");
  };
};

}  // namespace meniscus::fields
