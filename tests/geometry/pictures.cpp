#ifdef MENISCUS_WITH_PNG
#include <doctest/doctest.h>

#include <meniscus/io/png_mask.hpp>

#include "helpers.hpp"
#include "support/scratch_folder.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

struct png_form {
  int depth = 8, type = PNG_COLOR_TYPE_GRAY, interlace = PNG_INTERLACE_NONE;
  double gamma = 0;  ///< None if zero.
};

/// The mask of a picture that libpng has written from `bytes`, which hold its rows from the top down. Entry i
/// of a palette is black with an alpha of i.
field<std::uint16_t> mask_of(const box& size, const png_form& form, std::vector<png_byte> bytes) {
  const scratch_folder folder;
  std::FILE* const file = std::fopen((folder / "a.png").c_str(), "wb");
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_init_io(png, file);
  png_set_IHDR(png, info, size.size(0), size.size(1), form.depth, form.type, form.interlace, 0, 0);
  if (form.gamma > 0) png_set_gAMA(png, info, form.gamma);
  if (form.type == PNG_COLOR_TYPE_PALETTE) {
    const std::array<png_color, 256> black{};
    std::array<png_byte, 256> alpha{};
    std::iota(alpha.begin(), alpha.end(), 0);
    png_set_PLTE(png, info, black.data(), 256);
    png_set_tRNS(png, info, alpha.data(), 256, nullptr);
  }
  std::vector<png_bytep> rows(size.size(1));
  for (std::size_t y = 0; y < rows.size(); ++y) rows[y] = &bytes[y * bytes.size() / rows.size()];
  png_set_rows(png, info, rows.data());
  png_write_png(png, info, PNG_TRANSFORM_PACKING, nullptr);
  png_destroy_write_struct(&png, &info);
  std::fclose(file);
  return read_png_mask(folder / "a.png").read(size.whole());
}

}  // namespace

TEST_CASE(
    "a PNG mask follows the stored values, at any depth, gamma or interlacing, with alpha as coverage") {
  for (const box& size : {box{37, 23}, box{1, 9}, box{3, 1}})
    for (const int interlace : {PNG_INTERLACE_NONE, PNG_INTERLACE_ADAM7}) {
      field<std::uint16_t> expected(size.whole());
      std::vector<png_byte> grey, wide, bits, ink, coverage;
      for_each_cell(size.whole(), [&](const cell_index& at) {
        const auto value = static_cast<png_byte>(29 * at[0] + 71 * at[1] + 100);
        const auto covered = static_cast<png_byte>(255 - value);
        expected[{at[0], size.size(1) - 1 - at[1], 0}] = value < 128 ? 1 : 0;
        grey.push_back(value);
        wide.insert(wide.end(), {value, covered});
        bits.push_back(value / 128);
        ink.insert(ink.end(), {0, 0, 0, covered});
        coverage.push_back(covered);
      });
      for (const double gamma : {0.0, 1.0, 1 / 2.2}) {
        CAPTURE(gamma);
        CHECK(mask_of(size, {8, PNG_COLOR_TYPE_GRAY, interlace, gamma}, grey) == expected);
        CHECK(mask_of(size, {16, PNG_COLOR_TYPE_GRAY, interlace, gamma}, wide) == expected);
        CHECK(mask_of(size, {1, PNG_COLOR_TYPE_GRAY, interlace, gamma}, bits) == expected);
        CHECK(mask_of(size, {8, PNG_COLOR_TYPE_RGBA, interlace, gamma}, ink) == expected);
        CHECK(mask_of(size, {8, PNG_COLOR_TYPE_PALETTE, interlace, gamma}, coverage) == expected);
      }
    }
}
#endif
