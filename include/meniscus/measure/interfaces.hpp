#pragma once
/// Where two phases meet, and where three do.

#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// The area inside the box, or in two dimensions the length, on which the two phases have equal fractions
/// and no other has more.
double interface_area(const flow_view& flow, phase first, phase second);

/// A point at which three phases have equal fractions, and no other has more.
struct junction {
  std::array<phase, 3> phases;  ///< In rising order.
  point position;

  std::string text() const {
    return fmt::format("phases {}, {} and {} meet at ({:.4g}, {:.4g}{})", phases[0].number, phases[1].number,
                       phases[2].number, position[0], position[1],
                       position[2] == 0 ? "" : fmt::format(", {:.4g}", position[2]));
  }
};

/// All junctions inside the box; there may be none. In three dimensions they are lines, given by about one
/// point a cell.
std::vector<junction> triple_junctions(const flow_view& flow);

}  // namespace meniscus::measure

template <>
struct fmt::formatter<meniscus::measure::junction> : meniscus::detail::text_formatter {};

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/interfaces.hpp>
#endif
