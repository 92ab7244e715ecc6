#pragma once
/// Meshes and files that the tests of geometry make for themselves.

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/geometry/triangle_mesh.hpp>

namespace meniscus::testing {

inline std::filesystem::path saved(const std::filesystem::path& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

inline std::string as_utf16(const std::string& text) {
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide += {letter, '\0'};
  return wide;
}

inline field<label> labels_of(const domain& geometry) { return geometry.labels(geometry.bounds().whole()); }

template <shape Shape>
field<label> labels_of(const box& bounds, const Shape& body) {
  domain geometry(bounds);
  geometry.add(body);
  return labels_of(geometry);
}

inline long count(const field<label>& cells, label which = 1) {
  return std::count(cells.values().begin(), cells.values().end(), which);
}

inline std::vector<std::string> warnings_of(const domain& geometry) {
  std::vector<std::string> heard;
  warn_of_unseen_solids(geometry, labels_of(geometry), communicator{},
                        [&](const std::string& text) { heard.push_back(text); });
  return heard;
}

/// Appends the twelve triangles of a block to `others`.
inline std::vector<triangle> block(const point& low, const point& high, std::vector<triangle> others = {}) {
  for (int axis = 0; axis < 3; ++axis)
    for (const bool upper : {false, true}) {
      const auto corner = [&](bool u, bool v) {
        point result = low;
        if (upper) result[axis] = high[axis];
        if (upper ? u : v) result[(axis + 1) % 3] = high[(axis + 1) % 3];
        if (upper ? v : u) result[(axis + 2) % 3] = high[(axis + 2) % 3];
        return result;
      };
      others.push_back({corner(false, false), corner(true, false), corner(true, true)});
      others.push_back({corner(false, false), corner(true, true), corner(false, true)});
    }
  return others;
}

/// 12 x 4^levels triangles with their corners on a sphere.
inline std::vector<triangle> ball(const point& centre, double radius, int levels) {
  std::vector<triangle> result = block({-1, -1, -1}, {1, 1, 1});
  for (int level = 0; level < levels; ++level)
    for (const triangle& t : std::exchange(result, {})) {
      const point a = (t[1] + t[2]) / 2.0, b = (t[2] + t[0]) / 2.0, c = (t[0] + t[1]) / 2.0;
      result.insert(result.end(), {{t[0], c, b}, {t[1], a, c}, {t[2], b, a}, {a, b, c}});
    }
  for (triangle& corners : result)
    for (point& corner : corners) corner = centre + corner * (radius / norm(corner));
  return result;
}

}  // namespace meniscus::testing
