#pragma once
/// All that needs no optional component: models, geometry, units, the simulation, measurements and plain
/// output.

#include <meniscus/compiled.hpp>
#include <meniscus/models/models.hpp>
#include <meniscus/simulation/simulation.hpp>

#ifdef MENISCUS_WITH_COMMON_MODELS
#include <meniscus/models/common.hpp>
#endif
