#pragma once
/// What a voxel image is, and one that is held in memory.

#include <concepts>
#include <cstdint>
#include <memory>
#include <meniscus/core/field.hpp>
#include <utility>
#include <vector>

namespace meniscus {

/// An image with one integer label for each cell. It is read part by part, so that a rank holds only its own.
template <class Image>
concept voxel_image = std::copy_constructible<Image> && requires(const Image& image, const region& part) {
  { image.size() } -> std::convertible_to<box>;
  { image.read(part) } -> std::same_as<field<std::uint16_t>>;
};

namespace detail {

inline void require_part_of(const box& size, const region& part) {
  if (overlap(part, size.whole()).cells() != part.cells())
    refuse("the cells from {} to {} reach outside the image of {}; ask for a part of it",
           size.name_of(part.begin), size.name_of(part.end), size.name());
}

template <std::integral Value>
std::uint16_t voxel_value(Value value) {
  if (!std::in_range<std::uint16_t>(+value)) refuse("voxel label is {}; it must be 0 to 65535", +value);
  return static_cast<std::uint16_t>(value);
}

}  // namespace detail

/// An image in memory. It never changes, so copies share their values.
class voxel_array {
 public:
  /// Takes one value for each cell, at the place x + nx (y + ny z).
  template <std::integral Value = int>
  voxel_array(const box& size, const std::vector<Value>& values) : size_(size) {
    if (values.size() != size.cells())
      detail::refuse("the array has {} values, but {} voxels need {}", values.size(), size.name(),
                     size.cells());
    field<std::uint16_t> all(size.whole());
    std::transform(values.begin(), values.end(), all.values().begin(), detail::voxel_value<Value>);
    values_ = std::make_shared<const field<std::uint16_t>>(std::move(all));
  }

  const box& size() const { return size_; }

  field<std::uint16_t> read(const region& part) const {
    detail::require_part_of(size_, part);
    field<std::uint16_t> result(part);
    for_each_cell(part, [&](const cell_index& cell) { result[cell] = (*values_)[cell]; });
    return result;
  }

 private:
  box size_;
  std::shared_ptr<const field<std::uint16_t>> values_;
};

}  // namespace meniscus
