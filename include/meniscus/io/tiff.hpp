#pragma once
/// Scans in TIFF files. Needs the component `meniscus::tiff`.

#include <tiffio.h>

#include <cstdarg>
#include <memory>
#include <meniscus/io/tiff_description.hpp>

namespace meniscus {
namespace detail {

/// An open file at one of its pages. Each fault that libtiff reports is refused.
class tiff_file {
 public:
  explicit tiff_file(const std::filesystem::path& path) : bytes_(input_file(path).size()) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), most_block_bytes);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note, &fault_);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), note, &warning_);
    file_.reset(TIFFOpenExt(path.c_str(), "rm", options.get()));
    require(file_ != nullptr);
  }
  tiff_file(const tiff_file&) = delete;
  tiff_file& operator=(const tiff_file&) = delete;

  /// Tells whether there is a further page.
  bool turn_page() {
    const bool exists = TIFFReadDirectory(file_.get()) == 1;
    require(true);
    return exists;
  }

  /// Turns past the pages that are small copies of others. Tells whether a page is left.
  bool skip_thumbnails() {
    while ((tag<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0)
      if (!turn_page()) return false;
    return true;
  }

  /// The width and the height of the page. Refuses one that is cut off, or has no single grey value.
  std::vector<double> checked_size() const {
    if (const int samples = tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL); samples != 1)
      refuse("it has {} channels; save it in grey values", samples);
    if (bits() != 1 && (bits() % 8 != 0 || !format().is_known()))
      refuse("it has {} bits a pixel; save it with 8 or 16", bits());
    TIFF* const file = file_.get();
    for (std::uint32_t k = 0;
         k < (TIFFIsTiled(file) != 0 ? TIFFNumberOfTiles(file) : TIFFNumberOfStrips(file)); ++k)
      if (const std::uint64_t count = TIFFGetStrileByteCount(file, k);
          count == 0 || count > bytes_ || TIFFGetStrileOffset(file, k) > bytes_ - count)
        refuse("it is cut off; copy it again");
    return {double(tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH)), double(tag<std::uint32_t>(TIFFTAG_IMAGELENGTH))};
  }

  /// The slices of a page. Few programs write more than one.
  int depth() const {
    return int(std::clamp<std::uint32_t>(tag<std::uint32_t>(TIFFTAG_IMAGEDEPTH), 1, box::longest_side + 1));
  }

  tiff_description description() const {
    const char* const text = tag<const char*>(TIFFTAG_IMAGEDESCRIPTION);
    return {text == nullptr ? "" : text};
  }

  /// The edges of a pixel, in the unit of the description; empty if the file has none.
  std::vector<double> pixel_edges() const {
    const double across = tag<float>(TIFFTAG_XRESOLUTION), down = tag<float>(TIFFTAG_YRESOLUTION);
    return across > 0 && down > 0 ? std::vector{1 / across, 1 / down} : std::vector<double>{};
  }

  /// Beyond 4 GB, ImageJ writes one page, and lets all further slices follow its pixels.
  scan plain_stack(const std::filesystem::path& path, const box& size, double shift) const {
    if (tag<std::uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE || TIFFIsTiled(file_.get()) != 0 ||
        bits() == 1)
      refuse("it lists 1 of its {} slices; copy it again, or save it as a folder of slices", size.size(2));
    number_format stored = format();
    stored.is_big_endian = TIFFIsBigEndian(file_.get()) != 0, stored.shift = shift;
    return array_in(path, TIFFGetStrileOffset(file_.get(), 0), size, stored, false);
  }

  /// Gives `take` the pixels that lie in `layer`, which is one cell thick and is the slice `z` of the page.
  void read(const region& layer, int z, double shift, const scan::sink& take) {
    TIFF* const file = file_.get();
    const bool is_tiled = TIFFIsTiled(file) != 0;
    const auto extent = [&](std::uint32_t name) {
      return int(std::clamp<std::uint32_t>(tag<std::uint32_t>(name), 1, box::longest_side));
    };
    const int wide = extent(is_tiled ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH);
    const int high = is_tiled ? extent(TIFFTAG_TILELENGTH)
                              : std::min(extent(TIFFTAG_ROWSPERSTRIP), extent(TIFFTAG_IMAGELENGTH));
    const std::size_t pixel_bits = bits(), row_bytes = (wide * pixel_bits + 7) / 8,
                      deep = is_tiled ? extent(TIFFTAG_TILEDEPTH) : 1;
    if (!is_tiled && depth() > 1)
      refuse("a page of it has several slices in strips; save it with a page for each slice");
    if (row_bytes * high * deep > most_block_bytes)
      refuse("a strip of it holds more than 1 GiB; save it with shorter strips");
    std::string block(row_bytes * high * deep, '\0');
    number_format numbers = format();
    numbers.shift = shift;
    for (int y = layer.begin[1] / high * high; y < layer.end[1]; y += high)
      for (int x = layer.begin[0] / wide * wide; x < layer.end[0]; x += wide) {
        if (is_tiled)
          read_tile(TIFFComputeTile(file, x, y, z, 0), block);
        else
          require(TIFFReadEncodedStrip(file, y / high, block.data(), std::ssize(block)) > 0);
        for_each_cell(
            overlap(layer, {{x, y, 0}, {x + wide, y + high, layer.end[2]}}), [&](const cell_index& cell) {
              const std::size_t bit = (cell[0] - x) * pixel_bits;
              const char* const first = &block[(z % deep * high + cell[1] - y) * row_bytes + bit / 8];
              take(cell, pixel_bits == 1 ? static_cast<unsigned char>(*first) >> (7 - bit % 8) & 1U
                                         : numbers.decode(first));
            });
      }
  }

 private:
  static constexpr tmsize_t most_block_bytes = 1 << 30;

  static int note(TIFF* /*file*/, void* text, const char* /*module*/, const char* pattern, va_list values) {
    std::array<char, 256> message{};
    std::vsnprintf(message.data(), message.size(), pattern, values);
    *static_cast<std::string*>(text) = message.data();
    return 1;
  }

  /// libtiff's own call for this gives only the first slice of a tile.
  void read_tile(std::uint32_t tile, std::string& block) const {
    TIFF* const file = file_.get();
    std::string stored(std::min(TIFFGetStrileByteCount(file, tile), bytes_), '\0');
    require(TIFFReadRawTile(file, tile, stored.data(), std::ssize(stored)) > 0);
    require(TIFFReadFromUserBuffer(file, tile, stored.data(), std::ssize(stored), block.data(),
                                   std::ssize(block)) == 1);
  }

  void require(bool has_succeeded) const {
    if (!has_succeeded || !fault_.empty())
      refuse("it is damaged or cut off ({}); copy it again", fault_.empty() ? warning_ : fault_);
  }

  template <class Value>
  Value tag(std::uint32_t name) const {
    Value value{};
    TIFFGetFieldDefaulted(file_.get(), name, &value);
    return value;
  }

  int bits() const { return tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE); }

  /// libtiff gives numbers in the byte order of this machine.
  number_format format() const {
    const int kind = tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    return {kind == SAMPLEFORMAT_IEEEFP ? number_format::real
            : kind == SAMPLEFORMAT_INT  ? number_format::integer
                                        : number_format::natural,
            bits() / 8, std::endian::native == std::endian::big};
  }

  std::uint64_t bytes_;
  std::string fault_, warning_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> file_{nullptr, TIFFClose};
};

inline scan tiff_in(const std::filesystem::path& path) {
  tiff_file file(path);
  if (!file.skip_thumbnails()) refuse("it holds nothing but thumbnails");
  std::vector<double> sizes = file.checked_size();
  const tiff_description about = file.description();
  about.require_one_stack();
  const std::optional<double> voxel = about.voxel_size(file.pixel_edges());
  const double announced = about.number("images").value_or(0), shift = about.shift();
  int slices = file.depth();
  while (file.turn_page() && file.skip_thumbnails()) {
    if (file.checked_size() != sizes) refuse("slice {} has another size than the first", slices + 1);
    slices = std::min(slices + file.depth(), box::longest_side + 1);
  }
  if (announced > slices && slices > 1)
    refuse("it lists {} of its {} slices; if it is whole, save it as a folder of slices", slices, announced);
  if (announced > 1 || slices > 1) sizes.push_back(std::max<double>(announced, slices));
  if (announced > slices)
    return tiff_file(path).plain_stack(path, box_of(sizes), shift).with_voxel_size(voxel);
  return scan(box_of(sizes),
              [shift, whole = std::filesystem::absolute(path)](const region& part, const scan::sink& take) {
                tiff_file own(whole);
                for (int first = 0; first < part.end[2] && own.skip_thumbnails();
                     first += own.depth(), own.turn_page())
                  for (int z = std::max(first, part.begin[2]); z < std::min(first + own.depth(), part.end[2]);
                       ++z)
                    own.read({{part.begin[0], part.begin[1], z}, {part.end[0], part.end[1], z + 1}},
                             z - first, shift, take);
              })
      .with_voxel_size(voxel);
}

}  // namespace detail

/// Voxel (x, y, z) is the stored value in column x and row y of page z. A single page gives a 2D scan.
/// ImageJ's signed integers and its voxel size are understood.
inline scan read_tiff(const std::filesystem::path& path) {
  return detail::naming_the_file("TIFF file", path, [](const auto& file) { return detail::tiff_in(file); });
}

}  // namespace meniscus
