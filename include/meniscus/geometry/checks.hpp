#pragma once
/// Checks that a geometry is worth a run. Each takes the labels of this rank's part, without a halo. All
/// ranks must call it, and all come to the same end.

#include <meniscus/core/communicator.hpp>
#include <meniscus/geometry/domain.hpp>

namespace meniscus {

/// Refuses a geometry in which every cell is solid.
void require_fluid(const domain& geometry, const field<label>& cells,
                   const communicator& ranks = communicator{});

/// Refuses a geometry through which nothing can flow along `axis`. A path goes through the faces of fluid
/// cells from one end of the box to the other; along a periodic axis it must also go on into its own image.
void require_path(const domain& geometry, const field<label>& cells, int axis,
                  const communicator& ranks = communicator{});

/// Warns, on the first rank, of each solid that has no cell, and of parts of a mesh that the cells miss.
void warn_of_unseen_solids(const domain& geometry, const field<label>& cells,
                           const communicator& ranks = communicator{},
                           const warning_handler& warn = print_warning);

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/geometry/impl/checks.hpp>
#endif
