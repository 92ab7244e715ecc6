#pragma once
/// Two-dimensional geometry from a picture. Needs libpng.

#include <png.h>

#include <memory>
#include <meniscus/geometry/input_file.hpp>
#include <meniscus/geometry/voxels.hpp>
#include <vector>

namespace meniscus {

/// One cell for each pixel: 1 where the picture is darker than mid-grey and 0 elsewhere. What is transparent
/// counts as white. The top row of the picture is the top of the box.
inline voxel_array read_png_mask(const std::filesystem::path& path) {
  const std::string bytes = detail::input_file(path).all();
  const auto refuse_as = [&](std::string_view cause) {
    detail::refuse("\"{}\" is not a whole PNG picture ({}); save it again as PNG", path.string(), cause);
  };
  png_image picture{};
  picture.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> release(&picture, png_image_free);
  if (png_image_begin_read_from_memory(&picture, bytes.data(), bytes.size()) == 0) refuse_as(picture.message);

  const box size{static_cast<int>(picture.width), static_cast<int>(picture.height)};
  // A pixel takes a bit or more and deflate shrinks by 1032 at most, so a false header allocates nothing.
  if (size.cells() / 8 / 1032 > bytes.size())
    refuse_as(fmt::format("{} bytes cannot hold {} pixels", bytes.size(), size.name()));

  picture.format = PNG_FORMAT_GRAY;
  picture.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  const png_color white{255, 255, 255};
  std::vector<std::uint8_t> pixels(size.cells());
  // A negative stride stores the rows from the bottom up.
  if (png_image_finish_read(&picture, &white, pixels.data(), -size.size(0), nullptr) == 0)
    refuse_as(picture.message);
  for (std::uint8_t& pixel : pixels) pixel = pixel < 128 ? 1 : 0;
  return {size, pixels};
}

}  // namespace meniscus
