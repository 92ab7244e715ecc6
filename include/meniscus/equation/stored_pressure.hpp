#pragma once
/// The `pressure_store` of a flow whose populations carry its pressure.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/field_kinds.hpp>

namespace meniscus::detail {

/// A unit of pressure adds `level` times its weight to each moving population, and `resting_level` times its
/// weight to the one at rest.
template <field_tag Populations>
pressure_store pressure_in(double level, double resting_level) {
  auto added = Populations::lattice_type::weight;
  for (std::size_t i = 0; i < added.size(); ++i) added[i] *= i == 0 ? resting_level : level;
  pressure_store store{Populations::name, std::vector<double>(Populations::form::size)};
  Populations::form::pack_numbers(added.data(), store.pattern.data());
  return store;
}

}  // namespace meniscus::detail
