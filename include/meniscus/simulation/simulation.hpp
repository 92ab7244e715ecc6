#pragma once
/// The user's object, for a model that is known when the program is compiled.

#include <meniscus/models/scheme.hpp>
#include <meniscus/simulation/any_simulation.hpp>

namespace meniscus {

template <any_model Model>
class simulation : public any_simulation {
 public:
  simulation(const domain& geometry, const mixture& fluids, const options& settings = {})
      : any_simulation(scheme_of<Model>(), geometry, fluids, settings) {}
};

}  // namespace meniscus
