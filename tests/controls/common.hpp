#pragma once

#include <atomic>
#include <support/drops.hpp>
#include <support/refusal.hpp>
#include <support/scratch_folder.hpp>
#include <support/usual.hpp>

namespace meniscus::testing {

inline const std::string allen_cahn = "allen_cahn<d2q9, 2, double>",
                         free_energy = "free_energy<d2q9, 2, double>";
extern std::atomic<std::int64_t> allocations;

inline options on(const communicator& ranks) { return {.ranks = {std::shared_ptr<void>(), &ranks}}; }

}  // namespace meniscus::testing
