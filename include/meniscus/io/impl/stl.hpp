#pragma once
/// The definitions for io/stl.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/io/stl.hpp>
#include <meniscus/io/stl_parser.hpp>

namespace meniscus::detail {

/// The mesh that `build` makes of the file's triangles. A refusal names the file.
template <std::invocable<const std::vector<triangle>&> Build>
triangle_mesh mesh_in(const std::filesystem::path& path, const Build& build) {
  try {
    return build(parse_stl(input_file(path).all()));
  } catch (const input_error& fault) {
    refuse("STL file \"{}\": {}", path.string(), fault.what());
  }
}

}  // namespace meniscus::detail

namespace meniscus {

MENISCUS_INLINE triangle_mesh read_stl(const std::filesystem::path& path) {
  return detail::mesh_in(path,
                         [](const std::vector<triangle>& triangles) { return triangle_mesh(triangles); });
}

MENISCUS_INLINE triangle_mesh read_stl_sheet(const std::filesystem::path& path, double thickness) {
  return detail::mesh_in(path, [&](const std::vector<triangle>& triangles) {
    return triangle_mesh::sheet(triangles, thickness);
  });
}

}  // namespace meniscus
