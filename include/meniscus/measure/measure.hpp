#pragma once
/// All measurements. Each reads a `flow_view`, in the units of its domain. With several ranks all must call
/// it, and all get bitwise identical results, however the box is shared out.

#include <meniscus/measure/contour.hpp>
#include <meniscus/measure/drop_gauge.hpp>
#include <meniscus/measure/drop_tracks.hpp>
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/emulsions.hpp>
#include <meniscus/measure/films.hpp>
#include <meniscus/measure/interfaces.hpp>
#include <meniscus/measure/lens.hpp>
#include <meniscus/measure/planes.hpp>
#include <meniscus/measure/points.hpp>
#include <meniscus/measure/pore_space.hpp>
#include <meniscus/measure/pressure.hpp>
#include <meniscus/measure/settling.hpp>
#include <meniscus/measure/totals.hpp>
#include <meniscus/measure/tracers.hpp>
#include <meniscus/measure/vorticity.hpp>
#include <meniscus/measure/wetting.hpp>
