#pragma once
/// Which tensions of three fluids a diffuse interface can have.

#include <meniscus/core/model_inputs.hpp>

namespace meniscus::detail {

/// The gradient energy is positive if the square roots of the tensions form a triangle.
inline void require_positive_gradient_energy(const model_inputs& inputs) {
  const mixture& fluids = inputs.fluids;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    const double across = fluids.tension_between(j, k),
                 most = std::pow(
                     std::sqrt(fluids.tension_between(i, j)) + std::sqrt(fluids.tension_between(i, k)), 2);
    if (across >= most * (1 - 1e-12))
      refuse(
          "tension between phases {} and {} is {}; beside the other two it must be below {:.4g}, or the "
          "gradient energy is not positive",
          std::min(inputs.native.user_phase(j), inputs.native.user_phase(k)),
          std::max(inputs.native.user_phase(j), inputs.native.user_phase(k)), across, most);
  }
}

}  // namespace meniscus::detail
