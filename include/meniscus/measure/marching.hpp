#pragma once
/// The part of a unit square or cube in which a function, given at the corners, is positive.

#include <array>
#include <meniscus/core/vec.hpp>
#include <vector>

namespace meniscus::detail {

/// Bit i of a corner's number is its coordinate along axis i. A square uses the first four.
using corner_values = std::array<double, 8>;

/// A segment, with the inside on its left, or a triangle.
using facet = std::array<point, 3>;

/// Splits the square into 4 triangles, or the cube into 24 tetrahedra, about the centres of body and faces,
/// and takes the function as linear in each. That favours no direction and leaves no case ambiguous.
class marching_cell {
 public:
  explicit marching_cell(int dimensions) : dimensions_(dimensions) {}

  [[gnu::noinline]] void cut(const corner_values& level) {
    share_ = 0;
    moment_ = {};
    facets_.clear();
    const auto corner = [&](int i) {
      return vertex{{double(i & 1), double(i >> 1 & 1), double(i >> 2)}, off_zero(level[i])};
    };
    const auto ring = [&](int first, int right, int up) {
      return std::array{corner(first), corner(first + right), corner(first + right + up), corner(first + up)};
    };
    const vertex floor = middle(ring(0, 1, 2));
    if (dimensions_ == 2) return fan(ring(0, 1, 2), floor, 0.25);
    const vertex ceiling = middle(ring(4, 1, 2)), centre = middle({floor, floor, ceiling, ceiling});
    for (int axis = 0; axis < 3; ++axis)
      for (const int first : {0, 1 << axis})
        fan(ring(first, 1 << (axis + 1) % 3, 1 << (axis + 2) % 3), centre, 1.0 / 24);
  }

  /// Of the volume.
  double share() const { return share_; }
  point centroid() const { return share_ > 0 ? moment_ / share_ : point{}; }
  const std::vector<facet>& facets() const { return facets_; }

 private:
  struct vertex {
    point at;
    double level;
  };
  using simplex = std::array<vertex, 4>;

  /// Zero is kept for the points where edges are cut.
  static double off_zero(double level) { return level == 0 ? -1e-30 : level; }

  static vertex middle(const std::array<vertex, 4>& ring) {
    return {(ring[0].at + ring[1].at + ring[2].at + ring[3].at) / 4,
            off_zero(((ring[0].level + ring[2].level) + (ring[1].level + ring[3].level)) / 4)};
  }

  void fan(const std::array<vertex, 4>& ring, const vertex& apex, double share) {
    const vertex hub = middle(ring);
    for (int i = 0; i < 4; ++i) clip({ring[i], ring[(i + 1) % 4], hub, apex}, share);
  }

  /// Splits along edges that change sign until none does.
  [[gnu::noinline]] void clip(simplex piece, double share) {
    const int count = dimensions_ + 1;
    int in = -1, out = -1, on = 0;
    for (int i = 0; i < count; ++i) {
      if (piece[i].level > 0)
        in = i;
      else if (piece[i].level < 0)
        out = i;
      else
        ++on;
    }
    if (in < 0) return;
    if (out < 0) {
      share_ += share;
      for (int i = 0; i < count; ++i) moment_ += share / count * piece[i].at;
      if (on == dimensions_)
        facets_.push_back(
            {piece[(in + 1) % count].at, piece[(in + 2) % count].at, piece[(in + 3) % count].at});
      return;
    }
    const double t = piece[in].level / (piece[in].level - piece[out].level);
    const vertex crossing{piece[in].at + t * (piece[out].at - piece[in].at), 0};
    simplex inner = piece;
    inner[out] = piece[in] = crossing;
    clip(inner, share * t);
    clip(piece, share * (1 - t));
  }

  int dimensions_;
  double share_ = 0;
  point moment_{};
  std::vector<facet> facets_;
};

}  // namespace meniscus::detail
