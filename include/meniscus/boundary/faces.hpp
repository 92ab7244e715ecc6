#pragma once
/// How the N-phase model treats an interface that ends on a wall or an open face.

#include <concepts>

namespace meniscus::faces {

struct role {};

/// As in the bulk. Then the end of an interface is smeared, drives currents, and creeps through an outlet.
struct plain {
  using role = faces::role;
};

/// Three cures for that:
/// - The stencil shortens differences along a face by a sixth, so that they no longer cancel the diffusion of
///   the lattice. They are lengthened again.
/// - A phase leaves through an outlet with the very volume that the flow lets out.
/// - An outlet leaves an interface the pressure that it has within.
struct matched {
  using role = faces::role;
};

template <class F>
concept policy = std::same_as<F, plain> || std::same_as<F, matched>;

template <policy F>
inline constexpr bool are_matched = std::same_as<F, matched>;

}  // namespace meniscus::faces
