#pragma once
/// Where a population waits between its collision and its arrival in the next cell.
///
/// The sweep collides the row (y, z), and then gathers what has arrived in the row (y - 1, z - 1). Until then
/// populations wait in rings of rows. Those with the same step along y and z form a group, and share a ring
/// that is just as long as they are under way. A kept field waits in the ring of the group at rest.

#include <meniscus/engine/plan/row_layout.hpp>

namespace meniscus::detail {

inline constexpr int most_groups = 9;

constexpr int groups_in(int dimensions) { return dimensions == 3 ? 9 : 3; }

constexpr int group_of(const cell_index& velocity, int dimensions) {
  return velocity[1] + 1 + (dimensions == 3 ? 3 * (velocity[2] + 1) : 0);
}

/// The rows of a group's ring, if the sweep collides `plane_rows` rows in each plane.
constexpr int ring_rows(int group, int plane_rows) { return group % 3 + group / 3 * plane_rows + 1; }

/// How many of the first `count` velocities are in `group`.
constexpr int members_of(int group, const cell_index* velocity, int count, int dimensions) {
  return static_cast<int>(std::count_if(
      velocity, velocity + count, [=](const cell_index& c) { return group_of(c, dimensions) == group; }));
}

/// The place of a direction in its ring. A row of the ring holds the group's members of each set in turn.
struct slot {
  int group, member, members;

  static constexpr slot of(const cell_index* velocity, int directions, int direction, int dimensions) {
    const int group = group_of(velocity[direction], dimensions);
    return {group, members_of(group, velocity, direction, dimensions),
            members_of(group, velocity, directions, dimensions)};
  }

  /// Counted in components from the start of the ring.
  constexpr int place(int row, int sets, int set) const { return (row * sets + set) * members + member; }
};

template <lattice L>
inline constexpr auto slots_of = generate<L::size>([](int i) {
  return slot::of(L::velocity.data(), L::size, i, L::dimensions);
});

/// The components of a state field that wait in a row of a group's ring.
template <field_tag F>
constexpr int components_in(int group, int dimensions) {
  if constexpr (F::lasts == lifetime::kept)
    return group == group_of({}, dimensions) ? F::components : 0;
  else
    return F::sets * members_of(group, F::lattice_type::velocity.data(), F::lattice_type::size, dimensions);
}

/// The rings of all state fields, as places in one buffer that each thread has for itself.
class slot_finder {
 public:
  [[gnu::cold]] slot_finder(const stage_graph& graph, int most_plane_rows, int pitch, int margin)
      : graph_(graph), pitch_(pitch), starts_(graph.fields.size()), slots_(graph.fields.size()) {
    for (int field = 0; field < graph.fields.size(); ++field) {
      const field_info& info = graph.fields[field];
      for (int i = 0; i < info.directions; ++i)
        slots_[field].push_back(slot::of(info.velocity, info.directions, i, graph.dimensions));
      for (int group = 0; group < groups_in(graph.dimensions) && info.is_state(); ++group) {
        starts_[field][group] = size_ + margin;
        size_ += std::size_t(components_in(info, group)) * ring_rows(group, most_plane_rows) * pitch;
      }
    }
  }

  std::size_t size() const { return size_; }
  std::size_t start(int field, int group) const { return starts_[field][group]; }

  /// Cell 0 of a population of the row that the sweep collides as its `count`th.
  std::size_t at(int field, int set, int direction, int count, int plane_rows) const {
    const slot& own = slots_[field][direction];
    const int row = count % ring_rows(own.group, plane_rows);
    return start(field, own.group) + std::size_t(own.place(row, graph_.fields[field].sets(), set)) * pitch_;
  }

  /// The components of a state field that wait in a row of a group's ring.
  int components_in(const field_info& info, int group) const {
    if (info.lasts == lifetime::kept) return group == group_of({}, graph_.dimensions) ? info.components : 0;
    return info.sets() * members_of(group, info.velocity, info.directions, graph_.dimensions);
  }

 private:
  const stage_graph& graph_;
  std::size_t pitch_, size_ = 0;
  std::vector<std::array<std::size_t, most_groups>> starts_;
  std::vector<std::vector<slot>> slots_;
};

}  // namespace meniscus::detail
