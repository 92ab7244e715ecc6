#pragma once
/// For a file that runs a model which is compiled elsewhere: geometry, units, `any_simulation`, measurements
/// and plain output. With `meniscus::runtime` it parses no model, no policy and none of the engine.

#include <meniscus/geometry/combinations.hpp>
#include <meniscus/geometry/isolated_pores.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/io/array_files.hpp>
#include <meniscus/io/csv.hpp>
#include <meniscus/io/raw_voxels.hpp>
#include <meniscus/io/stl.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/measure/measure.hpp>
#include <meniscus/observers/drop_log.hpp>
#include <meniscus/observers/probe_log.hpp>
#include <meniscus/observers/tracer_files.hpp>
#include <meniscus/setup/named_fluids.hpp>
#include <meniscus/setup/shear_groups.hpp>
#include <meniscus/setup/units.hpp>
#include <meniscus/simulation/any_simulation.hpp>
