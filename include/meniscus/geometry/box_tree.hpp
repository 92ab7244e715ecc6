#pragma once
/// A tree of bounding boxes, which finds the few of many items that matter to a point or a ray.

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <meniscus/core/vec.hpp>
#include <numeric>
#include <span>
#include <vector>

namespace meniscus::detail {

struct bounding_box {
  point low, high;

  void include(const bounding_box& other) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], other.low[axis]);
      high[axis] = std::max(high[axis], other.high[axis]);
    }
  }
  bounding_box grown(double margin) const {
    const point by{margin, margin, margin};
    return {low - by, high + by};
  }
  int longest_axis() const {
    const point sides = high - low;
    return static_cast<int>(std::max_element(sides.begin(), sides.end()) - sides.begin());
  }
  double longest_side() const { return (high - low)[longest_axis()]; }
  /// Zero inside.
  double squared_distance(const point& position) const {
    double total = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double gap = position[axis] - std::min(std::max(position[axis], low[axis]), high[axis]);
      total += gap * gap;
    }
    return total;
  }
  /// The least over the images of `position` that are up to one `period` away along each axis.
  double squared_distance(point position, const point& period) const {
    for (int axis = 0; axis < 3; ++axis) {
      const double beyond = position[axis] - (low[axis] + high[axis]) / 2;
      if (2 * std::abs(beyond) > period[axis]) position[axis] -= std::copysign(period[axis], beyond);
    }
    return squared_distance(position);
  }
};

class box_tree {
 public:
  box_tree() = default;
  explicit box_tree(const std::vector<bounding_box>& boxes) : items_(boxes.size()) {
    std::iota(items_.begin(), items_.end(), 0);
    if (boxes.empty()) return;
    nodes_.push_back({boxes[0], 0, static_cast<int>(boxes.size())});
    for (std::size_t i = 0; i < nodes_.size(); ++i) split(i, boxes);
  }

  int nodes() const { return static_cast<int>(nodes_.size()); }
  const bounding_box& bounds_of(int place) const { return nodes_[place].bounds; }
  std::span<const int> items_under(int place) const {
    return std::span(items_).subspan(nodes_[place].first, nodes_[place].count);
  }

  /// Calls `visit(item)` for the items of all leaves whose `gap(node)` is at most `limit`. Near nodes come
  /// first, and `visit` may lower `limit`. A node's gap must not exceed that of any item under it.
  template <std::invocable<int> Gap, std::invocable<int> Visit>
  void search(const Gap& gap, const double& limit, const Visit& visit) const {
    if (nodes_.empty()) return;
    struct entry {
      int place;
      double gap;
    };
    std::array<entry, 64> waiting;  // NOLINT(*-member-init): a stack, of which the tree needs one a level
    int top = 0;
    waiting[top++] = {0, gap(0)};
    while (top > 0) {
      const entry next = waiting[--top];
      if (next.gap > limit) continue;
      const int child = nodes_[next.place].child;
      if (child == 0) {
        for (const int item : items_under(next.place)) visit(item);
        continue;
      }
      entry nearer{child, gap(child)}, farther{child + 1, gap(child + 1)};
      if (farther.gap < nearer.gap) std::swap(nearer, farther);
      if (farther.gap <= limit) waiting[top++] = farther;
      if (nearer.gap <= limit) waiting[top++] = nearer;
    }
  }

 private:
  struct node {
    bounding_box bounds;
    int first, count;  ///< The items under it.
    int child = 0;     ///< The place of the first of its two children; 0 for a leaf.
  };

  /// Finds the bounds of a leaf and, unless it is small, halves it where its items' centres spread most.
  void split(std::size_t place, const std::vector<bounding_box>& boxes) {
    constexpr int most_in_leaf = 4;
    node here = nodes_[place];
    const std::span<int> own = std::span(items_).subspan(here.first, here.count);
    here.bounds = boxes[own[0]];
    for (const int item : own) here.bounds.include(boxes[item]);
    nodes_[place] = here;
    if (here.count <= most_in_leaf) return;

    const auto centre = [&](int item) { return (boxes[item].low + boxes[item].high) / 2.0; };
    bounding_box centres{centre(own[0]), centre(own[0])};
    for (const int item : own) centres.include({centre(item), centre(item)});
    const int axis = centres.longest_axis(), half = here.count / 2;
    std::nth_element(own.begin(), own.begin() + half, own.end(), [&](int a, int b) {
      return boxes[a].low[axis] + boxes[a].high[axis] < boxes[b].low[axis] + boxes[b].high[axis];
    });
    nodes_[place].child = nodes();
    nodes_.push_back({here.bounds, here.first, half});
    nodes_.push_back({here.bounds, here.first + half, here.count - half});
  }

  std::vector<int> items_;
  std::vector<node> nodes_;
};

}  // namespace meniscus::detail
