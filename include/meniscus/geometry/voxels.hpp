#pragma once
/// What a voxel image is.

#include <concepts>
#include <cstdint>
#include <meniscus/core/field.hpp>

namespace meniscus {

/// An image with one integer label for each cell. It is read part by part, so that a rank holds only its own.
template <class Image>
concept voxel_image = std::copy_constructible<Image> && requires(const Image& image, const region& part) {
  { image.size() } -> std::convertible_to<box>;
  { image.read(part) } -> std::same_as<field<std::uint16_t>>;
};

}  // namespace meniscus
