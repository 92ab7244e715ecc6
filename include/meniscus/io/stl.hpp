#pragma once
/// Reads STL files, text and binary.

#include <filesystem>
#include <meniscus/geometry/triangle_mesh.hpp>

namespace meniscus {

/// The solid in an STL file, in the file's own coordinates. Throws `file_error` if the file cannot be read,
/// and `input_error` if it is malformed, cut off, or not a closed surface.
triangle_mesh read_stl(const std::filesystem::path& path);

/// A wall of `thickness` cells about the surface in an STL file, which may be open.
triangle_mesh read_stl_sheet(const std::filesystem::path& path, double thickness);

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/io/impl/stl.hpp>
#endif
