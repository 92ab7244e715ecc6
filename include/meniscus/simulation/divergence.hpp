#pragma once
/// Looks at a run for what makes its results wrong: fields outside the physical range, a high Mach number,
/// and drops that the lattice does not resolve.

#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

/// Throws a `divergence_error` if a fraction, the density or the velocity is far from anything physical.
/// Warns, once in a run, of a high Mach number and of drops that are not resolved.
void require_physical(rank_state& state);

}  // namespace meniscus::detail

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/simulation/impl/divergence.hpp>
#endif
