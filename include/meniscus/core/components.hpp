#pragma once
/// The connected components of a set of cells, which may be spread over several ranks.

#include <algorithm>
#include <cstdint>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/field.hpp>
#include <meniscus/core/row_loops.hpp>
#include <numeric>
#include <vector>

namespace meniscus::detail {

/// Groups of cells that are joined through shared faces.
struct components {
  int count = 0;  ///< In the whole box.
  /// For each cell of the mask: 0 outside the set, else 1 to `count`. Components are numbered by their first
  /// cell in storage order, so the numbers do not depend on how the box is shared out.
  field<int> id;
  /// At place `id - 1`, for each axis: whether the component leads right through the box. It then touches
  /// both faces or, if the axis is periodic, runs into an image of itself that lies further along the axis.
  std::vector<vec<bool, 3>> spans;
};

/// Union-find in which each member knows by how many periods of the box it is shifted from its root.
class disjoint_sets {
 public:
  explicit disjoint_sets(std::size_t members = 0) {
    while (links_.size() < members) add();
  }

  int size() const { return static_cast<int>(links_.size()); }
  int add() {
    links_.push_back({size(), {}});
    return size() - 1;
  }
  /// The lowest member of the set.
  int root(int member) { return climb(member).parent; }

  /// Joins `a` to the image of `b` that is shifted by `periods`. If they were joined already, returns the
  /// periods round the loop that this closes.
  cell_index join(int a, int b, const cell_index& periods = {}) {
    const link from = climb(a), to = climb(b);
    const cell_index between = from.shift + periods - to.shift;
    if (from.parent == to.parent) return between;
    if (from.parent < to.parent)
      links_[to.parent] = {from.parent, between};
    else
      links_[from.parent] = {to.parent, -between};
    return {};
  }

 private:
  struct link {
    int parent;
    cell_index shift;
  };

  /// The link from `member` straight to its root. Halves the path on the way.
  link climb(int member) {
    cell_index shift{};
    while (links_[member].parent != member) {
      link& own = links_[member];
      own = {links_[own.parent].parent, own.shift + links_[own.parent].shift};
      shift += own.shift;
      member = own.parent;
    }
    return {member, shift};
  }

  std::vector<link> links_;
};

/// Finds what is connected within the part of one rank (the pieces), and then joins the pieces of all ranks.
class component_finder {
 public:
  component_finder(const field<std::uint8_t>& mask, const box& bounds, const communicator& ranks)
      : bounds_(bounds), ranks_(ranks), piece_of_(mask.part(), none) {
    if (overlap(mask.part(), bounds.whole()).cells() != mask.part().cells())
      refuse("the field reaches outside the box of {} cells; give it without a halo", bounds.name());
    const std::vector<piece> own = number_pieces(mask);
    const std::vector<int> counts = ranks.gather(std::vector{static_cast<int>(own.size())});
    const int before = std::accumulate(counts.begin(), counts.begin() + ranks.rank(), 0);
    for (int& number : piece_of_.values())
      if (number != none) number += before;
    pieces_ = ranks.gather(own);
    joined_ = disjoint_sets(pieces_.size());
  }

  /// Joins the pieces that meet where the parts end along `axis`.
  void join_across(int axis, bool periodic) {
    std::vector<contact> low = ranks_.gather(contacts(axis, false, periodic));
    std::sort(low.begin(), low.end());
    for (const contact& high : ranks_.gather(contacts(axis, true, periodic))) {
      const auto met = std::lower_bound(low.begin(), low.end(), high);
      if (met == low.end() || met->cell != high.cell) continue;
      cell_index periods{};
      periods[axis] = high.wraps;
      const cell_index winding = joined_.join(high.piece, met->piece, periods);
      for (int along = 0; along < 3; ++along)
        if (winding[along] != 0) pieces_[high.piece].winds |= 1U << along;
    }
  }

  components finish(const vec<bool, 3>& periodic) && {
    std::vector<int> order(pieces_.size()), number(pieces_.size(), 0);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](int a, int b) { return pieces_[a].first < pieces_[b].first; });
    std::vector<piece> wholes;
    for (const int i : order) {
      int& shared = number[joined_.root(i)];
      if (shared == 0) {
        wholes.emplace_back();
        shared = static_cast<int>(wholes.size());
      }
      number[i] = shared;
      wholes[shared - 1].touches |= pieces_[i].touches;
      wholes[shared - 1].winds |= pieces_[i].winds;
    }
    components result{static_cast<int>(wholes.size()), std::move(piece_of_), {}};
    for (int& id : result.id.values()) id = id == none ? 0 : number[id];
    for (const piece& whole : wholes) {
      vec<bool, 3>& spans = result.spans.emplace_back();
      for (int axis = 0; axis < bounds_.dimensions(); ++axis)
        spans[axis] =
            periodic[axis] ? (whole.winds >> axis & 1U) != 0 : (whole.touches >> 2 * axis & 3U) == 3;
    }
    return result;
  }

 private:
  static constexpr int none = -1;

  struct piece {
    std::size_t first = 0;  ///< The place of its first cell in the whole box.
    unsigned touches = 0;   ///< A bit for each face of the box.
    unsigned winds = 0;     ///< A bit for each axis.
  };

  /// A cell face at the end of a part, known by the place in the box of the cell on its high side.
  struct contact {
    std::size_t cell;
    int piece;
    int wraps;
    bool operator<(const contact& other) const { return cell < other.cell; }
  };

  std::vector<piece> number_pieces(const field<std::uint8_t>& mask) {
    const region& part = mask.part();
    disjoint_sets marks;
    const auto for_each_member = [&](const auto& visit) {
      for_each_row(part, [&](const cell_index& first, int length) {
        const std::uint8_t* const row = &mask[first];
        for (int x = 0; x < length; ++x)
          if (row[x] != 0) visit(cell_index{first[0] + x, first[1], first[2]});
      });
    };
    for_each_member([&](const cell_index& cell) {
      int& own = piece_of_[cell];
      for (int axis = 0; axis < 3; ++axis) {
        cell_index previous = cell;
        if (--previous[axis] < part.begin[axis]) continue;
        const int other = piece_of_[previous];
        if (own == none) own = other;
        if (other != none && other != own) marks.join(own, other);
      }
      if (own == none) own = marks.add();
    });

    std::vector<piece> pieces;
    std::vector<int> number(marks.size(), none);
    for_each_member([&](const cell_index& cell) {
      int& own = piece_of_[cell];
      int& shared = number[marks.root(own)];
      if (shared == none) {
        shared = static_cast<int>(pieces.size());
        pieces.push_back({.first = bounds_.whole().offset(cell)});
      }
      own = shared;
      for (int axis = 0; axis < 3; ++axis) {
        if (cell[axis] == 0) pieces[own].touches |= 1U << 2 * axis;
        if (cell[axis] == bounds_.size(axis) - 1) pieces[own].touches |= 2U << 2 * axis;
      }
    });
    return pieces;
  }

  std::vector<contact> contacts(int axis, bool high, bool periodic) const {
    region layer = piece_of_.part();
    const int plane = high ? layer.end[axis] : layer.begin[axis];
    const bool on_box = plane % bounds_.size(axis) == 0;
    std::vector<contact> result;
    if (layer.cells() == 0 || (on_box && !periodic)) return result;
    layer.begin[axis] = high ? plane - 1 : plane;
    layer.end[axis] = layer.begin[axis] + 1;
    for_each_cell(layer, [&](cell_index cell) {
      const int own = piece_of_[cell];
      cell[axis] = on_box ? 0 : plane;
      if (own != none) result.push_back({bounds_.whole().offset(cell), own, on_box ? 1 : 0});
    });
    return result;
  }

  box bounds_;
  const communicator& ranks_;
  field<int> piece_of_;
  std::vector<piece> pieces_;
  disjoint_sets joined_;
};

/// The components of the cells where `mask` is not zero. Every rank calls this with the mask of its own part;
/// the parts tile the box. Ranks share only the outer layers of their parts and 16 bytes for each piece.
inline components connected_components(const field<std::uint8_t>& mask, const box& bounds,
                                       const vec<bool, 3>& periodic,
                                       const communicator& ranks = communicator{}) {
  component_finder finder(mask, bounds, ranks);
  for (int axis = 0; axis < bounds.dimensions(); ++axis) finder.join_across(axis, periodic[axis]);
  return std::move(finder).finish(periodic);
}

}  // namespace meniscus::detail
