#pragma once
/// The definitions for io/raw_voxels.hpp.

#include <algorithm>
#include <cmath>
#include <meniscus/core/runtime.hpp>
#include <meniscus/io/file_kind.hpp>
#include <meniscus/io/raw_voxels.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// Up to three boxes of exactly `cells` cells. A cube comes first, then those that differ from `given` along
/// the fewest axes and by the least. The number of slices is the likeliest to be wrong.
inline std::vector<box> boxes_of(std::uint64_t cells, const box& given) {
  std::vector<int> sides;
  for (int side = 1; side <= box::longest_side && std::uint64_t(side) <= cells; ++side)
    if (cells % side == 0) sides.push_back(side);

  const bool flat = given.dimensions() == 2;
  std::vector<std::pair<double, box>> found;
  for (const int nz : flat ? std::vector{1} : sides)
    for (const int ny : sides) {
      const std::uint64_t nx = cells / nz / ny;
      if (nx * ny * nz != cells || nx > box::longest_side) continue;
      const box option = flat ? box{static_cast<int>(nx), ny} : box{static_cast<int>(nx), ny, nz};
      double change = 0;
      for (int axis = 0; axis < 3; ++axis)
        if (option.size(axis) != given.size(axis))
          change += 10 - axis + std::abs(std::log(1.0 * option.size(axis) / given.size(axis)));
      found.emplace_back(option.size(0) == ny && (flat || nz == ny) ? -1 : change, option);
    }
  std::stable_sort(found.begin(), found.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<box> best;
  for (std::size_t i = 0; i < found.size() && i < 3; ++i) best.push_back(found[i].second);
  return best;
}

/// What to try with a file of `bytes` that does not hold `given` in voxels of `width` bytes.
inline std::string sizes_that_fit(std::uint64_t bytes, const box& given, std::uint64_t width) {
  if (const std::uint64_t other = 3 - width; bytes == given.cells() * other)
    return fmt::format("that size fits with {}-bit voxels", 8 * other);
  const std::uint64_t needed = given.cells() * width;
  std::string advice = bytes < needed
                           ? fmt::format("it may be cut off by {} byte(s)", needed - bytes)
                           : fmt::format("it may have a header of {} byte(s) to remove", bytes - needed);
  const char* lead = ". Sizes that would fit: ";
  for (const std::uint64_t each : {width, 3 - width})
    for (const box& option : boxes_of(bytes % each == 0 ? bytes / each : 0, given))
      advice += fmt::format("{}{} ({}-bit)", std::exchange(lead, ", "), option.name(), 8 * each);
  return advice;
}

}  // namespace meniscus::detail

namespace meniscus {

MENISCUS_INLINE raw_voxels::raw_voxels(const std::filesystem::path& path, const box& size,
                                       voxel_format format)
    : size_(size), format_(format) {
  const std::uint64_t bytes = detail::input_file(path).size();
  if (bytes != size.cells() * width()) {
    if (const detail::file_kind kind = detail::kind_of(path); kind.format != detail::file_kind::unknown)
      detail::refuse("\"{}\" is {}, not a raw file; export the voxels as raw data, without a header",
                     path.string(), kind.name);
    detail::refuse("raw file \"{}\" has {} bytes, but {} voxels of {} bits need {}; {}", path.string(), bytes,
                   size.name(), 8 * width(), size.cells() * width(),
                   detail::sizes_that_fit(bytes, size, width()));
  }
  path_ = std::filesystem::absolute(path);
}

MENISCUS_INLINE field<std::uint16_t> raw_voxels::read(const region& part) const {
  detail::require_part_of(size_, part);
  detail::input_file file(path_);
  field<std::uint16_t> values(part);
  std::string row(part.extent(0) * width(), '\0');
  for_each_cell(part, [&](const cell_index& cell) {
    const std::size_t column = cell[0] - part.begin[0];
    if (column == 0) file.read(size_.whole().offset(cell) * width(), row);
    const char* const first = &row[column * width()];
    values[cell] = format_ == voxel_format::uint8 ? detail::stored_number<std::uint8_t>(first)
                                                  : detail::stored_number<std::uint16_t>(
                                                        first, format_ == voxel_format::uint16_big_endian);
  });
  return values;
}

}  // namespace meniscus
