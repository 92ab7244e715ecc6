#pragma once
/// The `bodies` of a phase, and of the pores, in a domain. All ranks must call, each with its own cells.

#include <meniscus/core/body_finder.hpp>
#include <meniscus/geometry/domain.hpp>

namespace meniscus::detail {

inline vec<bool, 3> periodic_axes(const domain& where) {
  return generate<3>([&](int axis) { return where.is_periodic(axis); });
}

/// `fraction` covers at least `part`, and is zero in solid cells.
inline bodies bodies_of_phase(const domain& where, const field<>& fraction, const region& part,
                              const communicator& ranks, int threads) {
  return find_bodies(runs_where(fraction, part, threads, [](double share) { return share > body_fraction; }),
                     part, where.bounds(), periodic_axes(where), ranks);
}

inline bodies bodies_of_pores(const domain& where, const field<label>& cells, const communicator& ranks) {
  return find_bodies(runs_where(cells, cells.part(), 1, [](label which) { return which == fluid_label; }),
                     cells.part(), where.bounds(), periodic_axes(where), ranks);
}

}  // namespace meniscus::detail
