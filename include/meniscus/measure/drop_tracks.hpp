#pragma once
/// Follows each drop of a phase through time, by the cells that it shares with the drops of the last look.
/// Drops that do not merge have numbers in the flow itself, and keep those.

#include <meniscus/core/bodies.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// The part of a drop that lies in the box.
struct tracked_drop {
  int number;  ///< From 1. A drop that comes from a merge or a split gets a new one.
  double volume;
  point centre, velocity;
  std::vector<int> parents;     ///< At its first look, the drops that it has come from.
  bool has_merged;              ///< It has several parents.
  bool has_split;               ///< One of its parents has another child too.
  std::vector<int> neighbours;  ///< If drops do not merge, those with which it shares a `film`.
};

class drop_tracker {
 public:
  explicit drop_tracker(phase fluid = phase{1}) : fluid_(fluid) {}

  /// The present drops, in the order of their numbers. None may have moved by its own size since the last
  /// call. All ranks must call.
  std::vector<tracked_drop> update(const flow_view& flow);

  /// The same for a tracker that the flow remembers under this `name`, through copies and restarts.
  static std::vector<tracked_drop> update(const flow_view& flow, phase fluid, const std::string& name);

 private:
  phase fluid_;
  detail::bodies last_drops_;
  std::vector<int> numbers_;  ///< Of each of those.
  int last_number_ = 0;
};

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/drop_tracks.hpp>
#endif
