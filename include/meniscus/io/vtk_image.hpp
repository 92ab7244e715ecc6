#pragma once
/// The text and bytes of VTK's XML image formats: a piece (.vti), and the list of pieces (.pvti).

#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/io/vtk_array.hpp>
#include <meniscus/io/xml.hpp>
#include <span>
#include <string>
#include <vector>

namespace meniscus::detail {

/// The grid that all pieces share.
struct vtk_grid {
  box bounds;
  double spacing;
  point origin = {};

  /// In points. A two-dimensional image has one layer of them.
  std::string extent(const region& part) const {
    return fmt::format("{} {} {} {} {} {}", part.begin[0], part.end[0], part.begin[1], part.end[1],
                       part.begin[2], bounds.dimensions() == 3 ? part.end[2] : 0);
  }
  std::string attributes(const region& whole) const {
    return fmt::format(R"(WholeExtent="{0}" Origin="{2} {3} {4}" Spacing="{1} {1} {1}")", extent(whole),
                       spacing, origin[0], origin[1], origin[2]);
  }
};

[[gnu::cold]] inline std::string vtk_opening(std::string_view type, bool compressed = false) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}Endian\" header_type=\"UInt64\"{}>\n",
      type, std::endian::native == std::endian::little ? "Little" : "Big",
      compressed ? " compressor=\"vtkZLibDataCompressor\"" : "");
}

inline std::string_view bytes_of(std::span<const std::uint64_t> numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
}

/// Writes a piece, one array after the other and a block of about a megabyte at a time.
class vti_writer {
 public:
  /// The text before the data is written last, into room that is left for all of `arrays`.
  vti_writer(const std::filesystem::path& path, const vtk_grid& grid, const region& part,
             std::span<const vtk_array> arrays, const vtk_compressor& compress)
      : file_(path),
        part_(part),
        compress_(compress),
        head_(vtk_opening("ImageData", static_cast<bool>(compress)) +
              fmt::format("  <ImageData {}>\n    <Piece Extent=\"{}\">\n      <CellData>\n",
                          grid.attributes(part), grid.extent(part))),
        start_(head_.size() + data_opening.size()) {
    for (const vtk_array& array : arrays) start_ += longest_tag + xml_escaped(array.name).size();
  }

  /// Type, name and number of components of each array so far.
  const std::vector<std::string>& attributes() const { return attributes_; }

  [[gnu::cold]] void add(const vtk_array& array, const vtk_values& values, bool is_single) {
    std::visit(
        [&]<class Value>(const field<Value>& own) {
          if constexpr (std::same_as<Value, label>)
            add_as<label>(array, "UInt8", own);
          else
            is_single ? add_as<float>(array, "Float32", own) : add_as<double>(array, "Float64", own);
        },
        values);
  }

  [[gnu::cold]] void finish() {
    file_.write(start_ + size_, {"\n  </AppendedData>\n</VTKFile>\n"});
    head_.resize(start_ - data_opening.size(), ' ');
    file_.write(0, {head_, data_opening});
    file_.commit();
  }

 private:
  static constexpr std::string_view data_opening =
      "\n      </CellData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n_";
  static constexpr std::size_t longest_tag = 128;  ///< That of an array, without its name.

  template <class Stored, class Value>
  void add_as(const vtk_array& array, std::string_view type, const field<Value>& values) {
    constexpr std::size_t components = std::same_as<Value, point> ? 3 : 1,
                          cell_bytes = components * sizeof(Stored);
    attributes_.push_back(fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")", type,
                                      xml_escaped(array.name), components));
    add_rows(cell_bytes, [&](const cell_index& first, char* next) {
      const auto put = [&next, scale = array.scale](double value) {
        const auto stored = static_cast<Stored>(value * scale);
        std::memcpy(next, &stored, sizeof stored);
        next += sizeof stored;
      };
      for (const Value& value : std::span(&values[first], part_.extent(0))) {
        if constexpr (components == 1)
          put(value);
        else
          for (const double component : value) put(component);
      }
    });
  }

  /// `encode(first, bytes)` gives the bytes of the row that starts at `first`.
  [[gnu::noinline]] void add_rows(std::size_t cell_bytes,
                                  function_ref<void(const cell_index&, char*)> encode) {
    head_ +=
        fmt::format("        <DataArray {} format=\"appended\" offset=\"{}\"/>\n", attributes_.back(), size_);
    const std::size_t row = std::max<std::size_t>(part_.extent(0), 1) * cell_bytes,
                      all = part_.cells() * cell_bytes;
    std::string block(std::clamp<std::size_t>(all, 1, std::max<std::size_t>((1U << 20U) / row, 1) * row),
                      '\0');
    // Raw bytes follow their number. Compressed blocks follow their number, their size, that of a last short
    // one and the compressed size of each.
    const std::size_t blocks = (all + block.size() - 1) / block.size(), first = start_ + size_;
    std::vector<std::uint64_t> header{all};
    if (compress_) header = {blocks, block.size(), all % block.size()};
    size_ += (header.size() + (compress_ ? blocks : 0)) * sizeof(std::uint64_t);
    std::size_t done = 0;
    for_each_row(part_, [&](const cell_index& start, int /*length*/) {
      const std::size_t at = done % block.size();
      encode(start, &block[at]), done += row;
      if (at + row < block.size() && done < all) return;
      std::string_view bytes(block.data(), at + row);
      std::string packed;
      if (compress_) bytes = packed = compress_(bytes), header.push_back(packed.size());
      file_.write(start_ + size_, {bytes});
      size_ += bytes.size();
    });
    file_.write(first, {bytes_of(header)});
  }

  draft_file file_;
  region part_;
  const vtk_compressor& compress_;
  std::string head_;
  std::vector<std::string> attributes_;
  std::size_t start_, size_ = 0;  ///< Of the data.
};

/// `source` gives the name of the file of each of `parts`, escaped for XML.
[[gnu::cold]] inline void write_pvti(const std::filesystem::path& path, const vtk_grid& grid,
                                     std::span<const region> parts, std::span<const std::string> attributes,
                                     const std::function<std::string(int)>& source) {
  std::string text =
      vtk_opening("PImageData") + fmt::format("  <PImageData {} GhostLevel=\"0\">\n    <PCellData>\n",
                                              grid.attributes(grid.bounds.whole()));
  for (const std::string& each : attributes) text += fmt::format("      <PDataArray {}/>\n", each);
  text += "    </PCellData>\n";
  for (int rank = 0; const region& part : parts)
    text += fmt::format("    <Piece Extent=\"{}\" Source=\"{}\"/>\n", grid.extent(part), source(rank++));
  replace_file(path, {text, "  </PImageData>\n</VTKFile>\n"});
}

}  // namespace meniscus::detail
