#pragma once
/// Finds which side of each triangle is outside, also where a file has triangles or whole bodies reversed.

#include <meniscus/core/disjoint_sets.hpp>
#include <meniscus/geometry/mesh_repair.hpp>
#include <meniscus/geometry/triangle_tree.hpp>
#include <vector>

namespace meniscus::detail {

struct mesh_orientation {
  /// For each triangle: +1 if it faces outwards, -1 if inwards, and 0 if it is part of an open sheet.
  std::vector<int> facing;
  /// Whether neighbours now agree on which side is out. They may not where several bodies share an edge.
  bool is_consistent = true;
};

/// A patch is a set of triangles joined by edges that only two of them share. It faces the way that most of
/// its area does. A shell is a set joined by any edges. It is a cavity if it faces inwards and lies wholly
/// inside other shells, and otherwise a body.
class orientation_finder {
 public:
  /// `tree` holds the faces that `edges` refers to, in the same order.
  orientation_finder(const edge_list& edges, const triangle_tree& tree)
      : tree_(tree), faces_(static_cast<int>(tree.triangles().size())), result_{std::vector<int>(faces_, 0)} {
    orient_patches(edges);
    find_shells(edges);
    orient_shells();
  }

  mesh_orientation result() && { return std::move(result_); }

 private:
  struct shell {
    std::vector<int> faces;
    double volume = 0;  ///< Negative if it faces inwards.
    double area = 0, turned_area = 0;
    int sign = 0;  ///< +1 for a body, -1 for a cavity, and 0 while that is not known.

    /// So many of its triangles had to be turned that the file says nothing on its direction.
    bool is_doubtful() const { return turned_area > area / 4; }
  };

  double area_of(int face) const { return norm(normal_of(tree_.triangles()[face])) / 2; }

  void orient_patches(const edge_list& edges) {
    // Member 2 f is the front of face f, and 2 f + 1 its back. Each patch becomes two sets, one a side.
    disjoint_sets sides(2 * std::size_t(faces_));
    edges.for_each([&](std::span<const half_edge> met) {
      if (met.size() != 2) return;
      const int disagree = met[0].direction == met[1].direction ? 1 : 0;
      for (const int back : {0, 1}) sides.join(2 * met[0].face + back, 2 * met[1].face + (back ^ disagree));
    });
    std::vector<double> front_area(sides.size());
    std::vector<bool> is_sheet(sides.size());
    for (int face = 0; face < faces_; ++face) front_area[sides.root(2 * face)] += area_of(face);
    edges.for_each([&](std::span<const half_edge> met) {
      if (met.size() == 1)
        is_sheet[sides.root(2 * met[0].face)] = is_sheet[sides.root(2 * met[0].face + 1)] = true;
    });
    for (int face = 0; face < faces_; ++face) {
      const int front = sides.root(2 * face), back = sides.root(2 * face + 1);
      if (!is_sheet[front])
        result_.facing[face] =
            std::pair(front_area[front], back) >= std::pair(front_area[back], front) ? 1 : -1;
    }
  }

  void find_shells(const edge_list& edges) {
    std::vector<int>& facing = result_.facing;
    disjoint_sets joined(faces_);
    std::vector<int> on_rim;
    edges.for_each([&](std::span<const half_edge> met) {
      int balance = 0, first = -1;
      for (const half_edge& side : met) {
        if (facing[side.face] == 0) continue;
        if (first < 0) first = side.face;
        joined.join(first, side.face);
        balance += facing[side.face] * side.direction;
      }
      if (balance % 2 != 0)
        on_rim.push_back(first);
      else if (balance != 0)
        result_.is_consistent = false;
    });
    std::vector<bool> is_open(faces_);
    for (const int face : on_rim) is_open[joined.root(face)] = true;

    shell_of_.resize(faces_);
    for (int face = 0; face < faces_; ++face) {
      const int root = joined.root(face);
      if (is_open[root]) facing[face] = 0;
      if (root == face) shells_.emplace_back();
      shell_of_[face] = root == face ? static_cast<int>(shells_.size()) - 1 : shell_of_[root];
      shell& own = shells_[shell_of_[face]];
      const triangle& corners = tree_.triangles()[face];
      own.faces.push_back(face);
      own.volume += facing[face] * dot(corners[0] - tree_.triangles()[root][0], normal_of(corners)) / 6;
      own.area += area_of(face);
      if (facing[face] < 0) own.turned_area += area_of(face);
    }
  }

  void orient_shells() {
    std::vector<shell*> by_size;
    for (shell& each : shells_)
      if (each.volume != 0) by_size.push_back(&each);
    if (by_size.empty()) return;
    std::stable_sort(by_size.begin(), by_size.end(), [](const shell* a, const shell* b) {
      return std::abs(a->volume) > std::abs(b->volume);
    });
    // The largest shell is a body. If it faces inwards, the whole file is taken to be inside out.
    const double outwards = by_size[0]->volume < 0 && !by_size[0]->is_doubtful() ? -1 : 1;
    for (shell* each : by_size) {
      if (!each->is_doubtful() && each->volume * outwards > 0) each->sign = 1;
      if (each->volume < 0) turn(*each);
    }
    for (shell* each : by_size)
      if (each->sign == 0) each->sign = is_buried(*each) ? -1 : 1;
    for (const shell* each : by_size)
      if (each->sign < 0) turn(*each);
  }

  void turn(const shell& body) {
    for (const int face : body.faces) result_.facing[face] *= -1;
  }

  /// Whether a point just behind each triangle of `inner` lies in a body. All shells face outwards here.
  bool is_buried(const shell& inner) const {
    const double depth = 1e-6 * tree_.bounds().longest_side();
    return std::all_of(inner.faces.begin(), inner.faces.end(), [&](int face) {
      const triangle& corners = tree_.triangles()[face];
      const point normal = normal_of(corners);
      if (norm(normal) == 0) return true;
      int bodies = 0;
      tree_.for_each_crossing(sum(corners) / 3.0 - normal * (result_.facing[face] * depth / norm(normal)),
                              [&](int other, int crossed) {
                                // A doubtful shell inside a cavity is an island.
                                const int sign = shells_[shell_of_[other]].sign;
                                if (sign > 0 || inner.is_doubtful())
                                  bodies += sign * crossed * result_.facing[other];
                              });
      return bodies > 0;
    });
  }

  const triangle_tree& tree_;
  int faces_;
  mesh_orientation result_;
  std::vector<shell> shells_;
  std::vector<int> shell_of_;
};

}  // namespace meniscus::detail
