#pragma once
/// The models that `meniscus::common_models` holds compiled. A program that links it does not compile them
/// again.

#include <meniscus/models/allen_cahn.hpp>
#include <meniscus/models/free_energy.hpp>
#include <meniscus/models/scheme.hpp>
#include <meniscus/models/single_phase.hpp>

/// Calls `X(alias, template arguments...)` for each. cmake/runtime.cmake reads these lines, so keep one model
/// on each, and spell it with all arguments up to the floating-point type, as the catalogue does.
// clang-format off
#define MENISCUS_FOR_EACH_COMMON_MODEL(X) \
  X(allen_cahn, d2q9, 2, double)          \
  X(allen_cahn, d2q9, 3, double)          \
  X(allen_cahn, d2q9_rz, 2, double)       \
  X(allen_cahn, d3q19, 2, double)         \
  X(free_energy, d2q9, 2, double)         \
  X(free_energy, d2q9, 3, double)         \
  X(free_energy, d3q19, 2, double)        \
  X(single_phase, d3q19, double)
// clang-format on

#define MENISCUS_DECLARE_COMPILED(alias, ...) \
  extern template std::shared_ptr<const scheme> scheme_of<models::alias<__VA_ARGS__>>();

namespace meniscus {

MENISCUS_FOR_EACH_COMMON_MODEL(MENISCUS_DECLARE_COMPILED)

}  // namespace meniscus

#undef MENISCUS_DECLARE_COMPILED
