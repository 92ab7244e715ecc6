#pragma once
/// Sets that are joined one pair at a time, in a box that may be periodic.

#include <meniscus/core/vec.hpp>
#include <vector>

namespace meniscus::detail {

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

}  // namespace meniscus::detail
