#pragma once
/// All that needs no optional component: models, geometry, units, the simulation, measurements and plain
/// output.

#include <meniscus/forcing/exact_difference.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/geometry/combinations.hpp>
#include <meniscus/geometry/raw_voxels.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/geometry/stl.hpp>
#include <meniscus/io/csv.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/measure/measure.hpp>
#include <meniscus/models/allen_cahn.hpp>
#include <meniscus/models/cahn_hilliard.hpp>
#include <meniscus/models/entropic.hpp>
#include <meniscus/models/fakhari2017.hpp>
#include <meniscus/models/free_energy.hpp>
#include <meniscus/models/n_phase.hpp>
#include <meniscus/models/semprebon2016.hpp>
#include <meniscus/models/simonis2023.hpp>
#include <meniscus/models/zhao2022.hpp>
#include <meniscus/setup/shear_groups.hpp>
#include <meniscus/setup/units.hpp>
#include <meniscus/simulation/simulation.hpp>
#include <meniscus/stencil/axis_central.hpp>
