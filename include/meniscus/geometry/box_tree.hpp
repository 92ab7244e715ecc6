#pragma once
/// A tree of bounding boxes, which finds the few of many items that matter to a point or a ray.

#include <algorithm>
#include <array>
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

  /// Calls `visit(item)` for all items whose box has a `gap` of at most `limit`, and for a few more. Near
  /// boxes come first, and `visit` may lower `limit`. The gap must not shrink from a box to one inside it.
  template <std::invocable<const bounding_box&> Gap, std::invocable<int> Visit>
  void search(const Gap& gap, const double& limit, const Visit& visit) const {
    if (nodes_.empty()) return;
    struct entry {
      int place;
      double gap;
    };
    std::array<entry, 64> waiting;  // NOLINT(*-member-init): a stack, of which the tree needs one a level
    int top = 0;
    waiting[top++] = {0, gap(nodes_[0].bounds)};
    while (top > 0) {
      const entry next = waiting[--top];
      if (next.gap > limit) continue;
      const node& here = nodes_[next.place];
      for (int i = 0; i < here.count; ++i) visit(items_[here.first + i]);
      if (here.count > 0) continue;
      entry nearer{here.first, gap(nodes_[here.first].bounds)};
      entry farther{here.first + 1, gap(nodes_[here.first + 1].bounds)};
      if (farther.gap < nearer.gap) std::swap(nearer, farther);
      if (farther.gap <= limit) waiting[top++] = farther;
      if (nearer.gap <= limit) waiting[top++] = nearer;
    }
  }

 private:
  /// A leaf has `count` items from `first` on. Any other node has none, and its two children at `first`.
  struct node {
    bounding_box bounds;
    int first, count;
  };

  /// Finds the bounds of a leaf and, unless it is small, halves it along its longest side.
  void split(std::size_t place, const std::vector<bounding_box>& boxes) {
    constexpr int most_in_leaf = 4;
    node here = nodes_[place];
    const std::span<int> own = std::span(items_).subspan(here.first, here.count);
    here.bounds = boxes[own[0]];
    for (const int item : own) here.bounds.include(boxes[item]);
    nodes_[place] = here;
    if (here.count <= most_in_leaf) return;

    const int axis = here.bounds.longest_axis(), half = here.count / 2;
    std::nth_element(own.begin(), own.begin() + half, own.end(), [&](int a, int b) {
      return boxes[a].low[axis] + boxes[a].high[axis] < boxes[b].low[axis] + boxes[b].high[axis];
    });
    nodes_[place] = {here.bounds, static_cast<int>(nodes_.size()), 0};
    nodes_.push_back({here.bounds, here.first, half});
    nodes_.push_back({here.bounds, here.first + half, here.count - half});
  }

  std::vector<int> items_;
  std::vector<node> nodes_;
};

}  // namespace meniscus::detail
