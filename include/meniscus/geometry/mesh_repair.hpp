#pragma once
/// Closes the surface of a solid where the program that wrote it has left it open only in form: by rounding,
/// by a repeated triangle, or by a corner in the middle of a neighbour's edge (a T-junction).

#include <meniscus/geometry/triangles.hpp>
#include <set>
#include <tuple>
#include <vector>

namespace meniscus::detail {

/// A mesh whose triangles share their corners.
struct welded_mesh {
  std::vector<point> vertices;
  std::vector<vec<int, 3>> faces;

  std::vector<triangle> triangles() const {
    std::vector<triangle> result;
    result.reserve(faces.size());
    for (const vec<int, 3>& face : faces)
      result.push_back(generate<3>([&](int k) { return vertices[face[k]]; }));
    return result;
  }
};

/// Merges corners closer than a millionth of the mesh's size: files round the copies of one differently.
inline welded_mesh weld(const std::vector<triangle>& triangles) {
  const bounding_box bounds = checked_bounds(triangles);
  const double tolerance = 1e-6 * bounds.longest_side();
  // Close corners are close along any line. On this one, the corners of a regular part do not pile up.
  constexpr point skew{0.41421356, 0.73205081, 0.54030231};
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(3 * triangles.size());
  for (const triangle& corners : triangles)
    for (const point& corner : corners) order.emplace_back(dot(corner - bounds.low, skew), order.size());
  std::sort(order.begin(), order.end());

  welded_mesh mesh{{}, std::vector<vec<int, 3>>(triangles.size())};
  std::vector<double> places;
  for (const auto& [place, number] : order) {
    const int which = static_cast<int>(number % 3);
    const point& corner = triangles[number / 3][which];
    int match = static_cast<int>(places.size()) - 1;
    while (match >= 0 && norm(mesh.vertices[match] - corner) > tolerance)
      match = place - places[match] > tolerance ? -1 : match - 1;
    if (match < 0) {
      match = static_cast<int>(places.size());
      places.push_back(place);
      mesh.vertices.push_back(corner);
    }
    mesh.faces[number / 3][which] = match;
  }
  return mesh;
}

/// One side of one triangle.
struct half_edge {
  int low, high;  ///< The vertices at its ends.
  int face;
  int direction;  ///< +1 if the triangle runs from `low` to `high`, else -1.
};

/// The sides of all triangles, grouped by the edge that they lie on.
class edge_list {
 public:
  explicit edge_list(const welded_mesh& mesh) {
    for (int face = 0; face < std::ssize(mesh.faces); ++face) {
      const vec<int, 3>& corners = mesh.faces[face];
      if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) continue;
      for (int i = 0; i < 3; ++i) {
        const int a = corners[i], b = corners[(i + 1) % 3];
        sides_.push_back({std::min(a, b), std::max(a, b), face, a < b ? 1 : -1});
      }
    }
    std::sort(sides_.begin(), sides_.end(), [](const half_edge& a, const half_edge& b) {
      return std::tie(a.low, a.high, a.face) < std::tie(b.low, b.high, b.face);
    });
  }

  /// Calls `visit` once for each edge, with the sides of all triangles that meet there.
  template <std::invocable<std::span<const half_edge>> Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t first = 0, last = 0; first < sides_.size(); first = last) {
      while (last < sides_.size() && sides_[last].low == sides_[first].low &&
             sides_[last].high == sides_[first].high)
        ++last;
      visit(std::span(sides_).subspan(first, last - first));
    }
  }

  /// The edges with an odd number of triangles, each in the direction that most of those run.
  std::vector<half_edge> open() const {
    std::vector<half_edge> result;
    for_each([&](std::span<const half_edge> sides) {
      if (sides.size() % 2 == 0) return;
      int balance = 0;
      for (const half_edge& side : sides) balance += side.direction;
      result.push_back({sides[0].low, sides[0].high, sides[0].face, balance > 0 ? 1 : -1});
    });
    return result;
  }

 private:
  std::vector<half_edge> sides_;
};

/// Keeps the first of the triangles that have the same corners in the same cyclic order.
inline void drop_repeated_faces(welded_mesh& mesh) {
  std::set<std::tuple<int, int, int>> seen;
  std::vector<vec<int, 3>> kept;
  for (const vec<int, 3>& face : mesh.faces) {
    const auto first = std::min_element(face.begin(), face.end()) - face.begin();
    const auto corner = [&](int k) { return face[static_cast<int>(first + k) % 3]; };
    if (seen.emplace(corner(0), corner(1), corner(2)).second) kept.push_back(face);
  }
  mesh.faces = std::move(kept);
}

/// Where the ends of other open edges lie on an open edge, adds a fan of triangles without area between them.
/// A ray could otherwise slip through the crack that rounding leaves there.
inline void fill_t_junctions(welded_mesh& mesh, const std::vector<half_edge>& open) {
  if (open.empty()) return;
  std::set<int> distinct;
  for (const half_edge& edge : open) distinct.insert({edge.low, edge.high});
  const std::vector<int> ends(distinct.begin(), distinct.end());
  std::vector<bounding_box> boxes;
  boxes.reserve(ends.size());
  for (const int end : ends) boxes.push_back({mesh.vertices[end], mesh.vertices[end]});
  const box_tree tree(boxes);

  for (const half_edge& edge : open) {
    const int from = edge.direction > 0 ? edge.low : edge.high, to = edge.low + edge.high - from;
    const point start = mesh.vertices[from], stop = mesh.vertices[to];
    const double length = norm(stop - start);
    const point along = (stop - start) / length;
    // Text files often have six digits.
    const double tolerance = std::min(1e-5 * (norm(start) + norm(stop)), 0.01 * length);
    const auto off_line = [&](const point& at) {
      return norm(at - start - along * std::clamp(dot(at - start, along), 0.0, length));
    };
    std::vector<std::pair<double, int>> between;
    tree.search(
        [&](int node) {
          const bounding_box& around = tree.bounds_of(node);
          return off_line((around.low + around.high) / 2.0) - norm(around.high - around.low) / 2;
        },
        tolerance,
        [&](int i) {
          const point& at = mesh.vertices[ends[i]];
          const double place = dot(at - start, along);
          if (ends[i] != to && place > 0 && place < length && off_line(at) <= tolerance)
            between.emplace_back(place, ends[i]);
        });
    std::sort(between.begin(), between.end());
    for (int previous = from; const auto& junction : between)
      mesh.faces.push_back({to, std::exchange(previous, junction.second), junction.second});
  }
}

/// Applies both repairs to a mesh that is open. Returns the edges of the result.
inline edge_list close_up(welded_mesh& mesh) {
  if (edge_list edges(mesh); edges.open().empty()) return edges;
  drop_repeated_faces(mesh);
  fill_t_junctions(mesh, edge_list(mesh).open());
  return edge_list(mesh);
}

}  // namespace meniscus::detail
