#pragma once
/// The gradient ∇(c - s ∇²c) of a volume fraction c that enters the source terms of the N-phase model: the
/// surface force, u·∇ρ and the terms that cancel diffusion. A policy chooses s, its `laplacian_share`.
///
/// A source acts on a link as the mean of its values at both ends. That and the isotropic stencil turn ∇c
/// into ∇(c + ∇²c / 4), so it no longer matches the difference of c along the link that it should cancel.
/// The mismatch smears interfaces, and compresses the fluid in a density jump that moves.

#include <concepts>
#include <string_view>

namespace meniscus::fraction_gradient {

struct role {};

/// The gradient is that of c - `laplacian_share` ∇²c. Runs hold up to `largest_density_ratio`.
template <class G>
concept policy = std::same_as<typename G::role, role> && requires {
  { G::laplacian_share } -> std::convertible_to<double>;
  { G::largest_density_ratio } -> std::convertible_to<double>;
};

/// As in Yuan, Shi, Zhan and Chai (2022).
struct plain {
  using role = fraction_gradient::role;
  static constexpr std::string_view name = "plain";
  static constexpr double laplacian_share = 0, largest_density_ratio = 30;
};

/// Subtracts ∇²c / 4 first. The potentials need the Laplacian anyway, so this costs next to nothing.
struct compensated {
  using role = fraction_gradient::role;
  static constexpr std::string_view name = "compensated";
  static constexpr double laplacian_share = 0.25, largest_density_ratio = 100;
};

}  // namespace meniscus::fraction_gradient
