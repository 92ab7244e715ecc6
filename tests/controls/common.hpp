#pragma once

#include <atomic>
#include <support/drops.hpp>
#include <support/refusal.hpp>
#include <support/scratch_folder.hpp>

namespace meniscus::testing {

inline const std::string allen_cahn = "allen_cahn<d2q9, 2, double>",
                         free_energy = "free_energy<d2q9, 2, double>";
inline const mixture alike{{1, 1}, {0.1, 0.1}, {0.01}};
extern std::atomic<std::int64_t> allocations;

inline doctest::Approx close_to(double target, double share) {
  return doctest::Approx(target).epsilon(share).scale(0);
}

inline options on(const communicator& ranks) { return {.ranks = {std::shared_ptr<void>(), &ranks}}; }

}  // namespace meniscus::testing
