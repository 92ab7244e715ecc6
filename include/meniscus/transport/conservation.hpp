#pragma once
/// How `transport::directional_cahn_hilliard` treats the zeroth moment Σ S of its source S. Mixed differences
/// contain a fourth difference, which sums to zero over the box only if its factor is the same in every cell.

#include <concepts>
#include <string_view>

namespace meniscus::conservation {

struct role {};

/// Keeps all of Σ S, as published. The volume of a phase drifts while the fluid moves.
struct approximate {
  using role = conservation::role;
  static constexpr std::string_view name = "approximate";
  static constexpr bool is_exact = false;
};

/// Keeps only the part of Σ S with a constant factor, which a fluid at rest needs. Each volume is conserved.
struct exact {
  using role = conservation::role;
  static constexpr std::string_view name = "exact";
  static constexpr bool is_exact = true;
};

template <class C>
concept policy = std::same_as<typename C::role, role> && std::same_as<decltype(C::is_exact), const bool>;

}  // namespace meniscus::conservation
