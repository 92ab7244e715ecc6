#pragma once
/// Scans in TIFF files. Needs the component `meniscus::tiff`.

#include <tiffio.h>

#include <cstdarg>
#include <memory>
#include <meniscus/io/array_files.hpp>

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

  /// Whether the page is a small copy of another.
  bool is_thumbnail() const { return (tag<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0; }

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

  /// The slices that ImageJ says the file holds; 0 if it does not say.
  double announced_slices() const {
    const char* const text = tag<const char*>(TIFFTAG_IMAGEDESCRIPTION);
    const std::string_view about = text == nullptr ? "" : text;
    const std::size_t at = about.find("\nimages=");
    return at == std::string_view::npos
               ? 0
               : parse_decimal(about.substr(at + 8, about.find('\n', at + 1) - at - 8)).value_or(0);
  }

  /// Gives `take` the pixels of the page that lie in `layer`, which is one cell thick.
  void read(const region& layer, const scan::sink& take) {
    TIFF* const file = file_.get();
    const bool is_tiled = TIFFIsTiled(file) != 0;
    const auto extent = [&](std::uint32_t name) {
      return int(std::clamp<std::uint32_t>(tag<std::uint32_t>(name), 1, box::longest_side));
    };
    const int wide = extent(is_tiled ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH);
    const int high = is_tiled ? extent(TIFFTAG_TILELENGTH)
                              : std::min(extent(TIFFTAG_ROWSPERSTRIP), extent(TIFFTAG_IMAGELENGTH));
    const std::size_t depth = bits(), row_bytes = (wide * depth + 7) / 8;
    if (row_bytes * high > most_block_bytes)
      refuse("a strip of it holds more than 1 GiB; save it with shorter strips");
    std::string block(row_bytes * high, '\0');
    const number_format numbers = format();
    for (int y = layer.begin[1] / high * high; y < layer.end[1]; y += high)
      for (int x = layer.begin[0] / wide * wide; x < layer.end[0]; x += wide) {
        require((is_tiled ? TIFFReadEncodedTile(file, TIFFComputeTile(file, x, y, 0, 0), block.data(),
                                                std::ssize(block))
                          : TIFFReadEncodedStrip(file, y / high, block.data(), std::ssize(block))) > 0);
        for_each_cell(overlap(layer, {{x, y, 0}, {x + wide, y + high, layer.end[2]}}),
                      [&](const cell_index& cell) {
                        const std::size_t bit = (cell[0] - x) * depth;
                        const char* const first = &block[(cell[1] - y) * row_bytes + bit / 8];
                        take(cell, depth == 1 ? static_cast<unsigned char>(*first) >> (7 - bit % 8) & 1U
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
  std::vector<double> sizes = file.checked_size();
  const double announced = file.announced_slices();
  int pages = 1;
  while (file.turn_page())
    if (!file.is_thumbnail() && (++pages, file.checked_size() != sizes))
      refuse("page {} has another size than the first", pages);
  if (announced > pages)
    refuse("it lists {} of its {} slices; if it is whole, save it as a folder of slices", pages, announced);
  if (pages > 1) sizes.push_back(pages);
  return {box_of(sizes),
          [whole = std::filesystem::absolute(path)](const region& part, const scan::sink& take) {
            tiff_file own(whole);
            for (int z = 0; z < part.end[2]; ++z) {
              if (z >= part.begin[2])
                own.read({{part.begin[0], part.begin[1], z}, {part.end[0], part.end[1], z + 1}}, take);
              while (own.turn_page() && own.is_thumbnail()) continue;
            }
          }};
}

}  // namespace detail

/// Voxel (x, y, z) is the stored value in column x and row y of page z. A single page gives a 2D scan.
inline scan read_tiff(const std::filesystem::path& path) {
  return detail::naming_the_file("TIFF file", path, detail::tiff_in);
}

}  // namespace meniscus
