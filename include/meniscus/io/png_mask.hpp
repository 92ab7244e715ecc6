#pragma once
/// Two-dimensional geometry from a picture. Needs libpng.

#include <png.h>
#include <meniscus/geometry/scan.hpp>

#include <array>
#include <csetjmp>
#include <cstring>
#include <meniscus/geometry/voxels.hpp>
#include <meniscus/io/file_kind.hpp>
#include <vector>

namespace meniscus {
namespace detail {

/// Reads the values that a PNG file stores. libpng's simplified reader will not do: it corrects for gamma,
/// blends in linear light, and misplaces pixels of interlaced 16-bit pictures.
class png_mask_reader {
 public:
  explicit png_mask_reader(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, const char*) {})),
        info_(png_create_info_struct(png_)) {}
  png_mask_reader(const png_mask_reader&) = delete;
  png_mask_reader& operator=(const png_mask_reader&) = delete;
  ~png_mask_reader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  /// 1 for a dark pixel, with the top row at the top of the box.
  voxel_array mask() { return labels(true, false, is_dark); }

  /// The grey value of each pixel as the file stores it. A colour counts by its luma, but one of a palette by
  /// its place there. Unless it `is_upright`, the first row is y = 0.
  voxel_array values(bool is_upright) {
    return labels(is_upright, true, [this](const png_byte* first) {
      return has_places_ ? *first : (luma(first) / 10000 * brightest_ + full / 2) / full;
    });
  }

 private:
  static constexpr std::uint64_t full = 65535;

  template <std::invocable<const png_byte*> Label>
  voxel_array labels(bool is_upright, bool wants_places, const Label& label_of) {
    if (info_ == nullptr) throw std::bad_alloc();
    const std::size_t length = rest_.size();
    guarded([&] { read_header(wants_places); });
    const box size{static_cast<int>(png_get_image_width(png_, info_)),
                   static_cast<int>(png_get_image_height(png_, info_))};
    // A pixel takes a bit or more and deflate shrinks by 1032 at most, so a false header allocates nothing.
    if (size.cells() / 8 / 1032 > length) refuse("{} bytes cannot hold {} pixels", length, size.name());

    std::vector<std::uint16_t> found(size.cells());
    std::vector<png_byte> row(png_get_rowbytes(png_, info_));
    // An interlaced picture comes as seven smaller ones, each on a coarser grid of pixels.
    const bool interlaced = png_get_interlace_type(png_, info_) != PNG_INTERLACE_NONE;
    for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); ++pass) {
      const int left = interlaced ? PNG_PASS_START_COL(pass) : 0,
                top = interlaced ? PNG_PASS_START_ROW(pass) : 0;
      const int across = interlaced ? PNG_PASS_COL_OFFSET(pass) : 1,
                down = interlaced ? PNG_PASS_ROW_OFFSET(pass) : 1;
      for (int y = size.size(1) - 1 - top; y >= 0 && left < size.size(0); y -= down) {
        guarded([&] { png_read_row(png_, row.data(), nullptr); });
        const png_byte* rgba = row.data();
        for (int x = left; x < size.size(0); x += across, rgba += has_places_ ? 1 : pixel_bytes)
          found[size.whole().offset({x, is_upright ? y : size.size(1) - 1 - y, 0})] =
              static_cast<std::uint16_t>(label_of(rgba));
      }
    }
    return {size, found};
  }

  static constexpr int pixel_bytes = 8;  ///< Red, green, blue and alpha in 16 bits, high byte first.

  static std::uint64_t channel(const png_byte* rgba, std::size_t k) {
    return std::uint64_t{rgba[2 * k]} * 256 + rgba[2 * k + 1];
  }
  /// With the weights of Rec. 709, times 10000.
  static std::uint64_t luma(const png_byte* rgba) {
    return 2126 * channel(rgba, 0) + 7152 * channel(rgba, 1) + 722 * channel(rgba, 2);
  }
  /// Whether the darkness, 1 - luma, times alpha exceeds one half.
  static bool is_dark(const png_byte* rgba) {
    return 2 * (10000 * full - luma(rgba)) * channel(rgba, 3) > 10000 * full * full;
  }

  void read_header(bool wants_places) {
    png_set_read_fn(png_, this, [](png_structp png, png_bytep into, std::size_t count) {
      std::string_view& rest = static_cast<png_mask_reader*>(png_get_io_ptr(png))->rest_;
      if (count > rest.size()) png_error(png, "it is cut off");
      std::memcpy(into, rest.data(), count);
      rest.remove_prefix(count);
    });
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr,
                                -1);  // Skips gamma, profiles and texts.
    png_read_info(png_, info_);
    if (png_get_color_type(png_, info_) != PNG_COLOR_TYPE_PALETTE)
      brightest_ = (1U << png_get_bit_depth(png_, info_)) - 1;
    png_color* palette = nullptr;
    int colours = 0;
    if (wants_places && png_get_color_type(png_, info_) == PNG_COLOR_TYPE_PALETTE)
      png_get_PLTE(png_, info_, &palette, &colours);
    has_places_ = std::any_of(palette, palette + colours,
                              [](const png_color& c) { return c.red != c.green || c.green != c.blue; });
    if (has_places_) {
      png_set_packing(png_);
    } else {
      png_set_expand_16(png_);
      png_set_gray_to_rgb(png_);
      png_set_add_alpha(png_, 0xffff, PNG_FILLER_AFTER);
    }
    png_read_update_info(png_, info_);
  }

  /// libpng reports an error by a long jump, so `call` must hold nothing that has a destructor.
  template <std::invocable Call>
  void guarded(const Call& call) {
    if (setjmp(png_jmpbuf(png_)) != 0) refuse("{}", static_cast<const char*>(cause_.data()));
    call();
  }

  static void on_error(png_structp png, const char* message) {
    auto& cause = static_cast<png_mask_reader*>(png_get_error_ptr(png))->cause_;
    std::string_view(message).copy(cause.data(), cause.size() - 1);
    png_longjmp(png, 1);
  }

  std::string_view rest_;
  std::uint64_t brightest_ = 255;
  bool has_places_ = false;  ///< A pixel is one byte: its place in a palette that is not all grey.
  std::array<char, 256> cause_{};
  png_structp png_;
  png_infop info_;
};

template <std::invocable<png_mask_reader&> Read>
voxel_array read_png(const std::filesystem::path& path, const Read& read) {
  const std::string bytes = input_file(path).all();
  try {
    if (const file_kind kind = kind_by_signature(bytes);
        kind.format != file_kind::png && kind.format != file_kind::unknown)
      refuse("it is {}", kind.name);
    png_mask_reader reader(bytes);
    return read(reader);
  } catch (const input_error& fault) {
    refuse("\"{}\" is not a whole PNG picture ({}); save it again as PNG", path.string(), fault.what());
  }
}

}  // namespace detail

/// One cell for each pixel: 1 where the stored value is darker than mid-grey and 0 elsewhere. Alpha is the
/// share of a pixel that its colour covers; the rest is white. The top row is the top of the box.
inline voxel_array read_png_mask(const std::filesystem::path& path) {
  return detail::read_png(path, [](detail::png_mask_reader& reader) { return reader.mask(); });
}

/// The grey values as the file stores them, or the places in a palette of colours. The top row is the top of
/// the box.
inline scan read_png(const std::filesystem::path& path) {
  return scan(detail::read_png(path, [](detail::png_mask_reader& reader) { return reader.values(true); }));
}

}  // namespace meniscus
