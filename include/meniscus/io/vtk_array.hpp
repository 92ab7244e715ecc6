#pragma once
/// The arrays of a VTK file, and what compresses them.

#include <functional>
#include <memory>
#include <meniscus/core/field.hpp>
#include <meniscus/geometry/domain.hpp>
#include <string>
#include <string_view>
#include <variant>

namespace meniscus {

/// Turns a block of bytes into a zlib stream. `zlib_compression`, in <meniscus/io/zlib.hpp>, is one.
using vtk_compressor = std::function<std::string(std::string_view)>;

namespace detail {

using vtk_values = std::variant<field<>, field<point>, field<label>>;

/// A cell array. Its values are asked for only when it is written, so a file needs the memory of one array.
struct vtk_array {
  std::string name;
  std::function<std::shared_ptr<const vtk_values>()> values;
  double scale = 1;
};

}  // namespace detail
}  // namespace meniscus
