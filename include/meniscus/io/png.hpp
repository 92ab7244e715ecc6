#pragma once
/// Pictures of the phases. Needs libpng.

#include <png.h>

#include <meniscus/io/files.hpp>
#include <meniscus/io/flow_picture.hpp>
#include <optional>

namespace meniscus {

struct png_options {
  std::string name = "phases";  ///< The file of step 100 is `name`_00000100.png.
  /// In three dimensions, shows the layer of cells in this plane in place of the shaded view.
  std::optional<plane> slice = std::nullopt;
  /// Along the longer side. By default one a cell, but at least 640 and at most 2048.
  std::optional<int> pixels = std::nullopt;
};

/// An observer that writes a picture of the flow into `folder`: a colour for each phase, and solids in grey.
class write_png {
 public:
  explicit write_png(std::filesystem::path folder, png_options options = {})
      : folder_(std::move(folder)), options_(std::move(options)) {
    detail::require_stem(options_.name);
    if (options_.pixels && (*options_.pixels < 16 || *options_.pixels > 8192))
      detail::refuse("pixels is {}; it must be 16 to 8192", *options_.pixels);
  }

  /// Where the picture of `step` goes.
  std::filesystem::path file(std::int64_t step) const {
    return folder_ / fmt::format("{}_{:08}.png", options_.name, step);
  }

  void operator()(const flow_view& flow) const {
    const detail::picture image = detail::paint(flow, options_.slice, options_.pixels);
    detail::on_first_rank(flow.ranks(),
                          [&] { detail::replace_file(file(flow.steps_done()), {encoded(image)}); });
  }

 private:
  static std::string encoded(const detail::picture& image) {
    png_image header{};
    header.version = PNG_IMAGE_VERSION;
    header.width = image.part().extent(0);
    header.height = image.part().extent(1);
    header.format = PNG_FORMAT_RGB;
    header.flags = PNG_IMAGE_FLAG_FAST;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&header, bytes.data(), &size, 0, image.values().data(), 0, nullptr) == 0)
      throw file_error(
          fmt::format("libpng cannot encode the picture: {}", static_cast<const char*>(header.message)));
    bytes.resize(size);
    return bytes;
  }

  std::filesystem::path folder_;
  png_options options_;
};

}  // namespace meniscus
