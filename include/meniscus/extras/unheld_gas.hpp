#pragma once
/// What sets the aliases of the papers apart in a closed box.

#include <meniscus/equation/equation.hpp>

namespace meniscus::extras {

/// In a box without open faces, leaves a gas as compressible as its scheme makes it. No paper that the
/// library follows holds the volume of a gas.
struct unheld_gas {
  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    inputs.traits.leaves_enclosed_gas = true;
    return stage_set{stages()};
  }
};

}  // namespace meniscus::extras
