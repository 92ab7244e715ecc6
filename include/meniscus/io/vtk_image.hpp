#pragma once
/// The text and bytes of VTK's XML image formats: a piece (.vti), and the list of pieces (.pvti).

#include <bit>
#include <cstdint>
#include <deque>
#include <functional>
#include <meniscus/core/box.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/io/vtk_array.hpp>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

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

[[gnu::cold]] inline std::string vtk_opening(std::string_view type, bool compressed = false) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}Endian\" header_type=\"UInt64\"{}>\n",
      type, std::endian::native == std::endian::little ? "Little" : "Big",
      compressed ? " compressor=\"vtkZLibDataCompressor\"" : "");
}

inline std::string bytes_of(const std::vector<std::uint64_t>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(std::uint64_t)};
}

/// Is called with the numbers of an array and of one of its blocks, once that block is no longer needed.
using vtk_release = std::function<void(std::size_t array, std::size_t block)>;

[[gnu::cold]] inline void write_vti(const std::filesystem::path& path, const vtk_grid& grid,
                                    const region& part, std::span<const vtk_array> arrays,
                                    const vtk_compressor& compress, const vtk_release& release) {
  std::string head = vtk_opening("ImageData", static_cast<bool>(compress)) +
                     fmt::format("  <ImageData {}>\n    <Piece Extent=\"{}\">\n      <CellData>\n",
                                 grid.attributes(part), grid.extent(part));
  std::deque<std::string> encoded;  // A deque leaves them in place for `pieces`.
  std::vector<std::string_view> pieces(1);
  std::size_t offset = 0;
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const std::vector<std::string>& blocks = arrays[i].blocks;
    head += fmt::format("        <DataArray {} format=\"appended\" offset=\"{}\"/>\n", arrays[i].attributes,
                        offset);
    std::uint64_t size = 0;
    for (const std::string& block : blocks) size += block.size();
    // Raw bytes follow their number. Compressed blocks follow their number, their size, that of a last short
    // one and the compressed size of each.
    const std::uint64_t full = blocks.empty() ? 1 : blocks.front().size();
    std::vector<std::uint64_t> header{size};
    if (compress) header = {blocks.size(), full, size % full};
    const std::size_t first = pieces.size();
    pieces.emplace_back();
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      if (compress) {
        encoded.emplace_back(compress(blocks[k])).shrink_to_fit();
        header.push_back(encoded.back().size());
        release(i, k);
      }
      pieces.emplace_back(compress ? encoded.back() : blocks[k]);
    }
    pieces[first] = encoded.emplace_back(bytes_of(header));
    for (std::size_t k = first; k < pieces.size(); ++k) offset += pieces[k].size();
  }
  head += "      </CellData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n_";
  pieces.front() = head;
  pieces.emplace_back("\n  </AppendedData>\n</VTKFile>\n");
  replace_file(path, pieces);
}

/// `source` gives the name of the file of each of `parts`, escaped for XML.
[[gnu::cold]] inline void write_pvti(const std::filesystem::path& path, const vtk_grid& grid,
                                     std::span<const region> parts, std::span<const vtk_array> arrays,
                                     const std::function<std::string(int)>& source) {
  std::string text =
      vtk_opening("PImageData") + fmt::format("  <PImageData {} GhostLevel=\"0\">\n    <PCellData>\n",
                                              grid.attributes(grid.bounds.whole()));
  for (const vtk_array& array : arrays) text += fmt::format("      <PDataArray {}/>\n", array.attributes);
  text += "    </PCellData>\n";
  for (int rank = 0; const region& part : parts)
    text += fmt::format("    <Piece Extent=\"{}\" Source=\"{}\"/>\n", grid.extent(part), source(rank++));
  replace_file(path, {text, "  </PImageData>\n</VTKFile>\n"});
}

}  // namespace meniscus::detail
