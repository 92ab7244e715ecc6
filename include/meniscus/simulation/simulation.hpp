#pragma once
/// The user's object, for a model that is known when the program is compiled.

#include <meniscus/models/scheme.hpp>
#include <meniscus/simulation/any_simulation.hpp>

// Programs of version 1.0 may count on the header of a transport to declare its flow.
#include <meniscus/flow/compressible.hpp>
#include <meniscus/flow/density_based.hpp>
#include <meniscus/flow/momentum_based.hpp>
#include <meniscus/flow/phase_field.hpp>
#include <meniscus/flow/pressure_evolution.hpp>

namespace meniscus {

template <any_model Model>
class simulation : public any_simulation {
 public:
  simulation(const domain& geometry, const mixture& fluids, const options& settings = {})
      : any_simulation(scheme_of<Model>(), geometry, fluids, settings) {}
};

}  // namespace meniscus
