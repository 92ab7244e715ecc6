#pragma once
/// The pressure in the bulk of a phase, clear of the interfaces, inside which each model has its own profile.

#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// The pressure in `inner` less that in `outer`, or in all other phases, three interface widths from any
/// interface.
double pressure_jump(const flow_view& flow, phase inner = phase{1},
                     std::optional<phase> outer = std::nullopt);

/// The mean pressure of the non-wetting phase less that of the wetting one. It keeps only one and a half
/// widths from interfaces, so that small pores count.
double capillary_pressure(const flow_view& flow, phase non_wetting, phase wetting);

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/pressure.hpp>
#endif
