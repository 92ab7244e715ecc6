#pragma once
/// The curves on which a phase's fraction is 1/2.

#include <meniscus/core/plane.hpp>
#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// Points in order, with the phase on the left. A closed curve ends with its first point.
using curve = std::vector<point>;

/// The contour of the phase, on every rank; in three dimensions, within the plane `cut`. A drop that lies
/// across a periodic face is one closed curve, and so leaves the box. Curves end at solids and at other
/// faces.
std::vector<curve> contour(const flow_view& flow, phase fluid = phase{1},
                           const std::optional<plane>& cut = std::nullopt);

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/contour.hpp>
#endif
