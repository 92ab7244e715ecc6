#pragma once
/// The curl of the velocity.

#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// Over the cells of this rank, and zero in solids. In two dimensions it points along z. Walls count as lying
/// half way between cell centres.
field<point> vorticity(const flow_view& flow);

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/vorticity.hpp>
#endif
