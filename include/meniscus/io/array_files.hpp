#pragma once
/// Scans in NumPy's .npy format and in MetaImage: a header of text, and then an array of plain numbers.

#include <fmt/ranges.h>

#include <bit>
#include <map>
#include <meniscus/core/decimal.hpp>
#include <meniscus/core/function_ref.hpp>
#include <meniscus/geometry/scan.hpp>
#include <meniscus/io/file_kind.hpp>

#ifdef MENISCUS_WITH_ZLIB
#include <meniscus/io/packed_file.hpp>
#endif

namespace meniscus {
namespace detail {

/// How a file stores one number.
struct number_format {
  enum kind_type { natural, integer, real } kind = natural;
  int bytes = 1;
  bool is_big_endian = false;
  double shift = 0;  ///< What is added to the stored number.

  bool is_known() const { return bytes == 4 || bytes == 8 || (kind != real && (bytes == 1 || bytes == 2)); }

  double decode(const char* first) const {
    const auto as = [&]<class Number>(Number) {
      return shift + double(stored_number<Number>(first, is_big_endian));
    };
    if (kind == real) return bytes == 4 ? as(float{}) : as(double{});
    const auto whole = [&]<class Signed>(Signed) {
      return kind == integer ? as(Signed{}) : as(std::make_unsigned_t<Signed>{});
    };
    if (bytes <= 2) return bytes == 1 ? whole(std::int8_t{}) : whole(std::int16_t{});
    return bytes == 4 ? whole(std::int32_t{}) : whole(std::int64_t{});
  }
};

/// The box for two or three sizes, x first.
inline box box_of(const std::vector<double>& sizes) {
  if (sizes.size() != 2 && sizes.size() != 3)
    refuse("it has {} dimension(s), and a scan has two or three", sizes.size());
  for (const double size : sizes)
    if (size < 1 || size > box::longest_side || size != std::floor(size))
      refuse("it has {} voxels along an axis, and a box has 1 to {}", size, box::longest_side);
  return sizes.size() == 2 ? box(int(sizes[0]), int(sizes[1]))
                           : box(int(sizes[0]), int(sizes[1]), int(sizes[2]));
}

/// Gives `take` the voxels of `part`, from an array that starts `offset` bytes into `file`. x runs fastest,
/// or if it `is_reversed` slowest.
template <class File>
requires requires(File& file, std::span<char> bytes) { file.read(std::uint64_t{}, bytes); }
void read_array(File& file, std::uint64_t offset, const box& size, const number_format& format,
                bool is_reversed, const region& part, const scan::sink& take) {
  const auto turned = [&](cell_index cell) {
    if (is_reversed) std::swap(cell[0], cell[size.vertical()]);
    return cell;
  };
  const region all{{}, turned(size.size())}, own{turned(part.begin), turned(part.end)};
  std::string row(std::size_t(own.extent(0)) * format.bytes, '\0');
  for_each_cell(own, [&](const cell_index& cell) {
    if (cell[0] == own.begin[0]) file.read(offset + all.offset(cell) * format.bytes, row);
    take(turned(cell), format.decode(&row[std::size_t(cell[0] - own.begin[0]) * format.bytes]));
  });
}

inline scan array_in(const std::filesystem::path& path, std::uint64_t offset, const box& size,
                     number_format format, bool is_reversed) {
  const std::uint64_t held = input_file(path).size(), needed = size.cells() * format.bytes;
  if (offset > held || held - offset < needed)
    refuse("it is cut off: {} voxels need {} bytes, and it has {}", size.name(), needed,
           held - std::min(offset, held));
  return {size, [=, whole = std::filesystem::absolute(path)](const region& part, const scan::sink& take) {
            input_file file(whole);
            read_array(file, offset, size, format, is_reversed, part, take);
          }};
}

/// The same for an array that zlib or gzip has packed.
inline scan packed_array_in([[maybe_unused]] const std::filesystem::path& path,
                            [[maybe_unused]] std::uint64_t offset, [[maybe_unused]] const box& size,
                            [[maybe_unused]] number_format format) {
#ifdef MENISCUS_WITH_ZLIB
  const std::uint64_t needed = size.cells() * format.bytes,
                      held = packed_file(path, offset).skip_to(needed + 1);
  if (held != needed)
    refuse("{} voxels of {} bits need {} bytes, but it unpacks to {}", size.name(), 8 * format.bytes, needed,
           held < needed ? std::to_string(held) : "more");
  return {size, [=, whole = std::filesystem::absolute(path)](const region& part, const scan::sink& take) {
            packed_file file(whole, offset);
            read_array(file, 0, size, format, false, part, take);
          }};
#else
  refuse("its data are compressed; link the component meniscus::zlib");
#endif
}

/// Refuses voxels with these `edges` unless they are cubes.
inline void require_cubes(const std::vector<double>& edges) {
  constexpr double tolerance = 0.01;
  if (!edges.empty() && std::ranges::max(edges) > (1 + tolerance) * std::ranges::min(edges))
    refuse("its spacing is {}, and a lattice needs cubes; resample it, or correct the spacing",
           fmt::format("{:g}", fmt::join(edges, " x ")));
}

/// The numbers in a text, between blanks and commas.
inline std::vector<double> numbers_in(std::string_view text) {
  constexpr std::string_view gaps = " \t,L";  // Python 2 wrote an L after a long integer.
  std::vector<double> numbers;
  for (std::size_t at = text.find_first_not_of(gaps); at != std::string_view::npos;
       at = text.find_first_not_of(gaps, at)) {
    const std::string_view word = text.substr(at, text.find_first_of(gaps, at) - at);
    const std::optional<double> number = parse_decimal(word);
    if (!number) refuse("its header has \"{}\" in place of a number", printable(word));
    numbers.push_back(*number);
    at += word.size();
  }
  return numbers;
}

inline scan npy_in(const std::filesystem::path& path) {
  const std::string head = input_file(path).head(1U << 16U);
  if (!head.starts_with("\x93NUMPY") || head.size() < 12) refuse("it does not start as such a file does");
  const std::size_t start = head[6] == 1 ? 10 : 12, length = head[6] == 1
                                                                 ? stored_number<std::uint16_t>(&head[8])
                                                                 : stored_number<std::uint32_t>(&head[8]);
  if (length > head.size() - start) refuse("its header is cut off");
  const std::string_view header = std::string_view(head).substr(start, length);
  // The header is a Python dictionary. This is what follows a key, from behind `open` up to one of `close`.
  const auto entry = [&](std::string_view key, char open, std::string_view close) {
    const std::size_t colon = header.find(':', header.find(key)), first = header.find(open, colon);
    if (first == std::string_view::npos) refuse("its header lacks {}", key);
    return header.substr(first + 1, header.find_first_of(close, first + 1) - first - 1);
  };
  const std::string_view type = entry("descr", '\'', "'");
  const std::size_t kind = type.size() == 3 ? std::string_view("uifb").find(type[1]) : std::string_view::npos;
  const number_format format{number_format::kind_type(kind % 3), kind < 4 ? type[2] - '0' : 0,
                             type.starts_with('>')};
  if (!format.is_known())
    refuse("its type is \"{}\", and a scan holds integers, booleans, float32 or float64", printable(type));
  std::vector<double> sizes = numbers_in(entry("shape", '(', ")"));
  std::ranges::reverse(sizes);
  return array_in(path, start + length, box_of(sizes), format,
                  entry("fortran_order", ':', ",}").find("True") != std::string_view::npos);
}

/// `read_other` reads a data file that has a format of its own.
inline scan meta_image_in(const std::filesystem::path& path,
                          function_ref<scan(const std::filesystem::path&, const file_kind&)> read_other) {
  const std::string head = input_file(path).head(1U << 16U);
  const auto trimmed = [](std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r"), text.size()));
    return std::string(text.substr(0, text.find_last_not_of(" \t\r") + 1));
  };
  std::map<std::string, std::string> keys;
  std::size_t end = head.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
  while (!keys.contains("ElementDataFile")) {  // The last key of the header.
    if (end >= head.size()) refuse("its header lacks ElementDataFile");
    const std::string_view line = std::string_view(head).substr(end, head.find('\n', end) - end);
    if (const std::size_t equals = line.find('='); equals != std::string_view::npos)
      keys[trimmed(line.substr(0, equals))] = trimmed(line.substr(equals + 1));
    end += line.size() + 1;
  }
  const auto is_set = [&](const char* key) { return keys[key].find_first_of("Tt1") == 0; };
  if (!keys["BinaryData"].empty() && !is_set("BinaryData"))
    refuse("its data are text; save it as binary data");
  if (const std::string& channels = keys["ElementNumberOfChannels"]; !channels.empty() && channels != "1")
    refuse("it has several channels, and a scan has one");
  using enum number_format::kind_type;
  const std::map<std::string, number_format> formats{
      {"MET_UCHAR", {natural, 1}},     {"MET_CHAR", {integer, 1}}, {"MET_USHORT", {natural, 2}},
      {"MET_SHORT", {integer, 2}},     {"MET_UINT", {natural, 4}}, {"MET_INT", {integer, 4}},
      {"MET_ULONG", {natural, 4}},     {"MET_LONG", {integer, 4}}, {"MET_ULONG_LONG", {natural, 8}},
      {"MET_LONG_LONG", {integer, 8}}, {"MET_FLOAT", {real, 4}},   {"MET_DOUBLE", {real, 8}}};
  if (!formats.contains(keys["ElementType"]))
    refuse("its ElementType is \"{}\", which is no plain number", printable(keys["ElementType"]));
  number_format format = formats.at(keys["ElementType"]);
  format.is_big_endian = is_set("BinaryDataByteOrderMSB") || is_set("ElementByteOrderMSB");
  const box size = box_of(numbers_in(keys["DimSize"]));

  const std::string& name = keys["ElementDataFile"];
  if (name.starts_with("LIST") || name.find('%') != std::string::npos)
    refuse("its data are spread over several files; save them in one");
  const std::filesystem::path data = name == "LOCAL" ? path : path.parent_path() / name;
  const std::vector<double> skip = numbers_in(keys["HeaderSize"]);
  const std::uint64_t held = input_file(data).size(), needed = size.cells() * format.bytes;
  // A HeaderSize of -1 puts the array at the end of the file.
  const std::uint64_t offset = skip.empty() || skip[0] == 0 ? (name == "LOCAL" ? end : 0)
                               : skip[0] < 0                ? held - std::min(held, needed)
                                                            : std::uint64_t(std::min(skip[0], 1e18));
  const std::vector<double> edges =
      numbers_in(keys[keys.contains("ElementSpacing") ? "ElementSpacing" : "ElementSize"]);
  require_cubes(edges);
  // The format has no unit, but millimetres are the custom. A spacing of 1 is what is written when none is
  // known.
  const std::optional<double> voxel =
      edges.empty() || edges[0] == 1 ? std::nullopt : std::optional(1e-3 * edges[0]);
  if (is_set("CompressedData"))
    return packed_array_in(data,
                           name == "LOCAL"               ? end
                           : skip.empty() || skip[0] < 0 ? 0
                                                         : offset,
                           size, format)
        .with_voxel_size(voxel);
  if (name != "LOCAL" && skip.empty() && held != needed) {
    if (const file_kind kind = kind_by_signature(input_file(data).head(16));
        kind.format != file_kind::unknown && kind.format != file_kind::meta_image) {
      const scan other = read_other(data, kind);
      if (other.size() != size)
        refuse("its DimSize is {}, but \"{}\" holds {}", size.name(), name, other.size().name());
      return other.with_voxel_size(voxel ? voxel : other.voxel_size());
    }
    if (held > needed)
      refuse(
          "{} voxels need {} bytes, but \"{}\" has {}; check ElementType and DimSize, or give a HeaderSize",
          size.name(), needed, name, held);
  }
  return array_in(data, offset, size, format, false).with_voxel_size(voxel);
}

/// `read(path)`, with the file and its `kind` named in a refusal.
inline scan naming_the_file(std::string_view kind, const std::filesystem::path& path,
                            function_ref<scan(const std::filesystem::path&)> read) {
  try {
    return read(path);
  } catch (const input_error& fault) {
    refuse("{} \"{}\": {}", kind, path.string(), fault.what());
  }
}

}  // namespace detail

/// An array that `numpy.save` has written, indexed [y, x] or [z, y, x], in any byte order and memory order.
inline scan read_npy(const std::filesystem::path& path) {
  return detail::naming_the_file("NumPy file", path, [](const auto& file) { return detail::npy_in(file); });
}

/// An .mhd header with its data file, or an .mha file that holds both. Its spacing is taken for millimetres.
inline scan read_meta_image(const std::filesystem::path& path) {
  return detail::naming_the_file("MetaImage", path, [](const auto& file) {
    return detail::meta_image_in(file, [](const auto& /*data*/, const detail::file_kind& kind) -> scan {
      detail::refuse("its data file is {}; read it with read_scan", kind.name);
    });
  });
}

}  // namespace meniscus
