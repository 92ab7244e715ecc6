#pragma once
/// Which rank owns which cells.

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <meniscus/core/box.hpp>
#include <numeric>
#include <span>
#include <vector>

namespace meniscus::detail {

/// Cut `k` of `pieces` nearly equal ones of `length`.
constexpr int cut_at(int length, int pieces, int k) {
  return static_cast<int>(std::int64_t{length} * k / pieces);
}

/// The ends of `pieces` runs of layers with nearly equal sums of `weights`, from 0 on. None is empty.
inline std::vector<int> cuts_by_weight(const std::vector<std::int64_t>& weights, int pieces) {
  const int length = static_cast<int>(weights.size());
  std::vector<std::int64_t> before(length + 1);
  std::partial_sum(weights.begin(), weights.end(), before.begin() + 1);
  std::vector<int> cuts{0};
  for (int k = 1; k < pieces; ++k) {
    const double wanted = double(before.back()) * k / pieces;
    int cut = cuts.back() + 1;
    while (cut < length - (pieces - k) && 0.5 * double(before[cut] + before[cut + 1]) < wanted) ++cut;
    cuts.push_back(cut);
  }
  cuts.push_back(length);
  return cuts;
}

/// A box cut into blocks, numbered x fastest.
class partition {
 public:
  /// `wanted` gives the blocks along each axis. Where it is zero, the cut with the least surface is taken;
  /// a cut across x counts four times, because it shortens the rows and cannot overlap the sweep.
  partition(const box& bounds, int ranks, const cell_index& wanted = {}) : size_(bounds.size()) {
    double least = std::numeric_limits<double>::max();
    for (int x = 1; x <= ranks; ++x)
      for (int y = 1; ranks % x == 0 && y <= ranks / x; ++y) {
        const cell_index blocks{x, y, ranks / x / y};
        bool fits = x * y * blocks[2] == ranks;
        double surface = 0;
        for (int axis = 0; axis < 3; ++axis) {
          fits = fits && blocks[axis] <= size_[axis] && (wanted[axis] == 0 || wanted[axis] == blocks[axis]);
          if (blocks[axis] > 1)
            surface += (axis == 0 ? 4.0 : axis == 1 ? 1.01 : 1.0) * blocks[axis] / size_[axis];
        }
        if (fits && surface < least) least = surface, blocks_ = blocks;
      }
    for (int axis = 0; axis < 3 && blocks_[0] > 0; ++axis)
      for (int k = 0; k <= blocks_[axis]; ++k) cuts_[axis].push_back(cut_at(size_[axis], blocks_[axis], k));
    if (blocks_[0] > 0) return;
    if (wanted == cell_index{})
      refuse("a box of {} cells cannot be cut into {} blocks, one for each rank; use fewer ranks",
             bounds.name(), ranks);
    refuse(
        "a box of {} cells cannot be split {} x {} x {} over {} rank(s); the product must be the number of "
        "ranks, and each block needs a cell",
        bounds.name(), wanted[0], wanted[1], wanted[2], ranks);
  }

  /// Moves the cuts across `axis`, so that the blocks have nearly equal sums of the `weights` of its layers.
  void balance(int axis, const std::vector<std::int64_t>& weights) {
    cuts_[axis] = cuts_by_weight(weights, blocks_[axis]);
  }

  int ranks() const { return blocks_[0] * blocks_[1] * blocks_[2]; }
  bool is_cut(int axis) const { return blocks_[axis] > 1; }

  region part(int rank) const {
    const cell_index block{rank % blocks_[0], rank / blocks_[0] % blocks_[1], rank / blocks_[0] / blocks_[1]};
    return {generate<3>([&](int a) { return cuts_[a][block[a]]; }),
            generate<3>([&](int a) { return cuts_[a][block[a] + 1]; })};
  }

  int block_of(int axis, int coordinate) const {
    return static_cast<int>(std::ranges::upper_bound(cuts_[axis], coordinate) - cuts_[axis].begin()) - 1;
  }

  int owner(const cell_index& cell) const {
    return (block_of(2, cell[2]) * blocks_[1] + block_of(1, cell[1])) * blocks_[0] + block_of(0, cell[0]);
  }

 private:
  cell_index size_, blocks_{};
  std::array<std::vector<int>, 3> cuts_;
};

}  // namespace meniscus::detail
