#pragma once
/// The text and bytes of VTK's XML image formats: a piece (.vti), and the list of pieces (.pvti).

#include <bit>
#include <cstdint>
#include <functional>
#include <meniscus/core/box.hpp>
#include <meniscus/io/files.hpp>
#include <span>
#include <string>
#include <vector>

namespace meniscus {

/// Turns a block of bytes into a zlib stream. `zlib_compression`, in <meniscus/io/zlib.hpp>, is one.
using vtk_compressor = std::function<std::string(std::string_view)>;

namespace detail {

/// A cell array, ready to be written.
struct vtk_array {
  std::string attributes;  ///< Type, name and number of components.
  std::string bytes;
};

/// The grid that all pieces share.
struct vtk_grid {
  box bounds;
  double spacing;

  /// In points. A two-dimensional image has one layer of them.
  std::string extent(const region& part) const {
    return fmt::format("{} {} {} {} {} {}", part.begin[0], part.end[0], part.begin[1], part.end[1],
                       part.begin[2], bounds.dimensions() == 3 ? part.end[2] : 0);
  }
  std::string attributes(const region& whole) const {
    return fmt::format(R"(WholeExtent="{0}" Origin="0 0 0" Spacing="{1} {1} {1}")", extent(whole), spacing);
  }
};

inline std::string vtk_opening(std::string_view type, bool compressed = false) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}Endian\" header_type=\"UInt64\"{}>\n",
      type, std::endian::native == std::endian::little ? "Little" : "Big",
      compressed ? " compressor=\"vtkZLibDataCompressor\"" : "");
}

inline std::string bytes_of(const std::vector<std::uint64_t>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(std::uint64_t)};
}

/// The number of blocks, their size, that of a last short one and the compressed size of each; then the
/// blocks.
inline std::string compressed_blocks(std::string_view bytes, const vtk_compressor& compress) {
  constexpr std::size_t block = 1U << 20U;
  std::vector<std::uint64_t> header{(bytes.size() + block - 1) / block, block, bytes.size() % block};
  std::string blocks;
  for (std::size_t at = 0; at < bytes.size(); at += block) {
    const std::string packed = compress(bytes.substr(at, block));
    header.push_back(packed.size());
    blocks += packed;
  }
  return bytes_of(header) + blocks;
}

inline void write_vti(const std::filesystem::path& path, const vtk_grid& grid, const region& part,
                      std::span<const vtk_array> arrays, const vtk_compressor& compress) {
  std::string head = vtk_opening("ImageData", static_cast<bool>(compress)) +
                     fmt::format("  <ImageData {}>\n    <Piece Extent=\"{}\">\n      <CellData>\n",
                                 grid.attributes(part), grid.extent(part));
  std::vector<std::string> encoded(arrays.size());
  std::vector<std::string_view> pieces(1);
  std::size_t offset = 0;
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const std::string& bytes = arrays[i].bytes;
    head += fmt::format("        <DataArray {} format=\"appended\" offset=\"{}\"/>\n", arrays[i].attributes,
                        offset);
    encoded[i] = compress ? compressed_blocks(bytes, compress) : bytes_of({bytes.size()});
    pieces.emplace_back(encoded[i]);
    if (!compress) pieces.emplace_back(bytes);
    offset += encoded[i].size() + (compress ? 0 : bytes.size());
  }
  head += "      </CellData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n_";
  pieces.front() = head;
  pieces.emplace_back("\n  </AppendedData>\n</VTKFile>\n");
  replace_file(path, pieces);
}

/// `source` gives the name of the file of each of `parts`, escaped for XML.
inline void write_pvti(const std::filesystem::path& path, const vtk_grid& grid, std::span<const region> parts,
                       std::span<const vtk_array> arrays, const std::function<std::string(int)>& source) {
  std::string text =
      vtk_opening("PImageData") + fmt::format("  <PImageData {} GhostLevel=\"0\">\n    <PCellData>\n",
                                              grid.attributes(grid.bounds.whole()));
  for (const vtk_array& array : arrays) text += fmt::format("      <PDataArray {}/>\n", array.attributes);
  text += "    </PCellData>\n";
  for (int rank = 0; const region& part : parts)
    text += fmt::format("    <Piece Extent=\"{}\" Source=\"{}\"/>\n", grid.extent(part), source(rank++));
  replace_file(path, {text, "  </PImageData>\n</VTKFile>\n"});
}

}  // namespace detail
}  // namespace meniscus
