#pragma once
/// The first stage of a flow whose velocity includes half a step of the force.

#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>

namespace meniscus::detail {

/// Takes the velocity that the user gave, and sets the field `Force` to what `pull` finds at the start.
template <int D, field_tag Force, std::copy_constructible Forces>
struct forced_start {
  using reads = joined<field_list<fields::starting_velocity<D>>, typename Forces::reads>;
  using writes = field_list<Force, fields::velocity<D>>;
  Forces pull;

  void operator()(auto& cell) const {
    cell.set(Force{}, pull(cell));
    cell.set(fields::velocity<D>{}, cell[fields::starting_velocity<D>{}]);
  }
};

}  // namespace meniscus::detail
