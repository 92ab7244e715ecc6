#pragma once
/// The links along which populations cannot simply stream in place: those that cross a wall, a face or a
/// rank.

#include <map>
#include <meniscus/engine/executor.hpp>
#include <numeric>

namespace meniscus::detail {

/// The cut links of one lattice, row by row. Each has a place in a side buffer for the population that enters
/// along it. Places beyond the last link hold what leaves for other ranks.
struct link_table {
  struct link {
    int x, direction;      ///< Of the population that enters.
    std::uint32_t target;  ///< The place of the opposite population, which leaves.
  };

  /// The places of what goes to another rank and of what comes from it, in the order of the message.
  struct neighbour {
    std::vector<std::uint32_t> sent, received;
  };

  std::vector<link> links;
  std::vector<std::uint32_t> first{0};  ///< The first link of each row, y fastest, and the end.
  std::size_t places = 0;
  std::map<int, neighbour> neighbours;

  /// The links that a link stage mends, with the cell and the place of each.
  std::vector<cut_link> mended;
  std::vector<int> mended_x;
  std::vector<std::uint32_t> mended_place, first_mended{0};

  link_table(const grid& cells, std::span<const cell_index> velocity) {
    std::vector<arrival> arrivals;  // Where the population that leaves along each link ends up.
    const region rows{cells.part.begin, {cells.part.begin[0] + 1, cells.part.end[1], cells.part.end[2]}};
    for_each_cell(rows, [&](cell_index cell) {
      const bool plain = is_plain(cells, cell);
      for (const int last = cells.part.end[0] - 1; cell[0] <= last;
           cell[0] = plain && cell[0] < last ? last : cell[0] + 1)
        for (int i = 1; cells.labels[cell] == fluid_label && i < std::ssize(velocity); ++i)
          add(cells, velocity, cell, i, arrivals);
      if (links.size() > std::uint32_t{1} << 31U)
        refuse("a rank has more than 2^31 cut links; use more ranks");
      first.push_back(static_cast<std::uint32_t>(links.size()));
      first_mended.push_back(static_cast<std::uint32_t>(mended.size()));
    });
    connect(cells, arrivals);
  }

 private:
  struct arrival {
    cell_index cell;
    int direction;
  };

  /// Whether only the two ends of the row that starts at `start` can have cut links.
  static bool is_plain(const grid& cells, const cell_index& start) {
    bool plain = true;
    for_each_cell(
        region{start, start + cell_index{1, 1, 1}}.grown(1, cells.dimensions()), [&](const cell_index& row) {
          if (row[0] != start[0]) return;
          const label* const labels = &cells.labels[row];
          plain =
              plain && wraps(cells, row) && std::all_of(labels, labels + cells.size()[0], std::logical_not{});
        });
    return plain;
  }

  /// Whether `cell` is in the part, or the storage wraps round to its image. Along x it never does.
  static bool wraps(const grid& cells, const cell_index& cell) {
    for (int axis = 0; axis < 3; ++axis)
      if ((cell[axis] < cells.part.begin[axis] || cell[axis] >= cells.part.end[axis]) &&
          (axis == 0 || cells.blocks.is_cut(axis) || !cells.geometry.is_periodic(axis)))
        return false;
    return true;
  }

  void add(const grid& cells, std::span<const cell_index> velocity, const cell_index& cell, int i,
           std::vector<arrival>& arrivals) {
    cell_index other = cell - velocity[i];
    const int x = cell[0] - cells.part.begin[0];
    if (const label beyond = cells.labels[other]; beyond != fluid_label) {
      if (std::optional<cut_link> cut =
              cells.survey ? cells.survey(cell, velocity[i], beyond) : std::nullopt) {
        cut->direction = i;
        mended.push_back(*cut);
        mended_x.push_back(x);
        mended_place.push_back(static_cast<std::uint32_t>(links.size()));
      }
      arrivals.push_back({cell, i});
    } else if (wraps(cells, other)) {
      return;
    } else {
      cell_index leaving = -velocity[i];
      for (int axis = 0; axis < 3; ++axis) {
        const domain::image image = cells.geometry.fold(axis, other[axis]);
        other[axis] = image.coordinate;
        if (image.mirrored) leaving[axis] = -leaving[axis];
      }
      arrivals.push_back(
          {other, static_cast<int>(std::find(velocity.begin(), velocity.end(), leaving) - velocity.begin())});
    }
    links.push_back({x, i, 0});
  }

  /// A message lists its populations in the order of the receiver's links.
  void connect(const grid& cells, const std::vector<arrival>& arrivals) {
    places = links.size();
    for (std::uint32_t k = 0; k < links.size(); ++k) {
      const auto& [cell, direction] = arrivals[k];
      if (!cells.part.contains(cell)) {
        neighbours[cells.blocks.owner(cell)].received.push_back(k);
        continue;
      }
      const std::size_t row = cells.part.offset(cell) / cells.size()[0];
      const std::pair key{cell[0] - cells.part.begin[0], direction};
      const auto found = std::partition_point(links.begin() + first[row], links.begin() + first[row + 1],
                                              [&](const link& l) {
                                                return std::pair{l.x, l.direction} < key;
                                              });
      links[k].target = static_cast<std::uint32_t>(found - links.begin());
    }
    const region whole = cells.geometry.bounds().whole();
    for (auto& [rank, other] : neighbours) {
      std::map<std::pair<std::size_t, int>, std::uint32_t> in_order;
      for (const std::uint32_t k : other.received)
        in_order[{whole.offset(arrivals[k].cell), arrivals[k].direction}] = k;
      for (const auto& [key, k] : in_order)
        other.sent.push_back(links[k].target = static_cast<std::uint32_t>(places++));
    }
  }
};

}  // namespace meniscus::detail
