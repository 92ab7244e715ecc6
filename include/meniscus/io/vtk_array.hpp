#pragma once
/// The arrays of a VTK file, and what compresses them.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus {

/// Turns a block of bytes into a zlib stream. `zlib_compression`, in <meniscus/io/zlib.hpp>, is one.
using vtk_compressor = std::function<std::string(std::string_view)>;

namespace detail {

/// A cell array, ready to be written.
struct vtk_array {
  std::string attributes;  ///< Type, name and number of components.
  /// Its bytes, about a megabyte to a block. All blocks but the last are equally long.
  std::vector<std::string> blocks;
};

}  // namespace detail
}  // namespace meniscus
