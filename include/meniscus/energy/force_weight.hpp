#pragma once
/// The weight A in the entropic model's force ∇G = 2 (1 - A) ψ∇ψ + A ∇G, where G = ρ/3 - p and ψ = √G for the
/// density ρ and the pressure p. The two forms differ only in their discretisation error. A hardly moves the
/// liquid's density or the tensions, but it sets the vapour's density.

#include <concepts>
#include <optional>
#include <string_view>

namespace meniscus::force_weight {

struct role {};

/// `value` is A, or empty if it is to be found.
template <class W>
concept policy = std::same_as<typename W::role, role> && requires {
  { W::value } -> std::convertible_to<std::optional<double>>;
};

/// A = 0. The vapour is thinner than in Maxwell's construction: eight times at 0.61 of the critical
/// temperature.
struct published {
  using role = force_weight::role;
  static constexpr std::string_view name = "published";
  static constexpr std::optional<double> value = 0.0;
};

/// The A, near -0.3, at which a flat interface has the densities of Maxwell's construction. The coefficient
/// `force_weight` sets another.
struct maxwell {
  using role = force_weight::role;
  static constexpr std::string_view name = "maxwell";
  static constexpr std::optional<double> value = std::nullopt;
};

}  // namespace meniscus::force_weight
