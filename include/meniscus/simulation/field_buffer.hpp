#pragma once
/// Memory of your own, into which a simulation writes a field.

#include <span>
#include <string_view>

namespace meniscus {

/// `values` covers the cells of this rank, x fastest, with the components of each cell side by side.
struct field_buffer {
  /// "density", "pressure", "velocity" with a component for each axis, "fractions" with one for each phase,
  /// or the name of any other field that the model works out in a step.
  std::string_view name;
  std::span<double> values;
};

}  // namespace meniscus
