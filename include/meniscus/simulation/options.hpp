#pragma once
/// What a simulation can be told besides its domain and its fluids, in the units of the domain.

#include <memory>
#include <meniscus/core/coefficients.hpp>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/core/vec.hpp>

namespace meniscus {

struct options {
  /// An acceleration. It also serves to drive a flow through a periodic box.
  point gravity = {};
  /// Gravity acts on the density less this, which takes that much hydrostatic pressure out of the run.
  std::optional<double> reference_density = std::nullopt;
  /// The model's native coefficients. One that it does not have is refused.
  coefficient_map coefficients = {};
  /// The phase that a model does not transport, but takes as what the others leave. By default the lightest
  /// that is present at the first step.
  std::optional<phase> remainder = std::nullopt;
  /// On each rank; 0 leaves it to OpenMP.
  int threads = 0;
  /// The ranks that share the box; empty for one.
  std::shared_ptr<const communicator> ranks = nullptr;
  /// The ranks along each axis; the library picks those that are 0.
  cell_index split = {};
  /// Called on the first rank only.
  warning_handler warn = print_warning;
  /// In SI, a creeping flow may take longer steps with fluids that have more than their true inertia.
  bool added_inertia = true;
  /// In SI, no step is longer than this. Half of the chosen step shows the error in time.
  std::optional<double> max_time_step = std::nullopt;
};

}  // namespace meniscus
