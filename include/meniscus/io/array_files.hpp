#pragma once
/// Scans in NumPy's .npy format and in MetaImage: a header of text, and then an array of plain numbers.

#include <bit>
#include <map>
#include <meniscus/core/decimal.hpp>
#include <meniscus/geometry/scan.hpp>
#include <meniscus/io/input_file.hpp>

namespace meniscus {
namespace detail {

/// How a file stores one number.
struct number_format {
  enum kind_type { natural, integer, real } kind = natural;
  int bytes = 1;
  bool is_big_endian = false;

  bool is_known() const { return bytes == 4 || bytes == 8 || (kind != real && (bytes == 1 || bytes == 2)); }

  double decode(const char* first) const {
    const auto as = [&]<class Number>(Number) { return double(stored_number<Number>(first, is_big_endian)); };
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

/// An array that starts `offset` bytes into a file. x runs fastest, or if it `is_reversed` slowest.
inline scan array_in(const std::filesystem::path& path, std::uint64_t offset, const box& size,
                     number_format format, bool is_reversed) {
  const std::uint64_t held = input_file(path).size(), needed = size.cells() * format.bytes;
  if (offset > held || held - offset < needed)
    refuse("it is cut off: {} voxels need {} bytes, and it has {}", size.name(), needed,
           held - std::min(offset, held));
  return {size, [=, whole = std::filesystem::absolute(path)](const region& part, const scan::sink& take) {
            const auto turned = [&](cell_index cell) {
              if (is_reversed) std::swap(cell[0], cell[size.vertical()]);
              return cell;
            };
            const region all{{}, turned(size.size())}, own{turned(part.begin), turned(part.end)};
            input_file file(whole);
            std::string row(std::size_t(own.extent(0)) * format.bytes, '\0');
            for_each_cell(own, [&](const cell_index& cell) {
              if (cell[0] == own.begin[0]) file.read(offset + all.offset(cell) * format.bytes, row);
              take(turned(cell), format.decode(&row[std::size_t(cell[0] - own.begin[0]) * format.bytes]));
            });
          }};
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

inline scan meta_image_in(const std::filesystem::path& path) {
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
  if (is_set("CompressedData") || (!keys["BinaryData"].empty() && !is_set("BinaryData")))
    refuse("its data are compressed or text; save it as plain binary data");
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
  return array_in(data, offset, size, format, false);
}

/// `read(path)`, with the file and its `kind` named in a refusal.
inline scan naming_the_file(std::string_view kind, const std::filesystem::path& path,
                            scan (&read)(const std::filesystem::path&)) {
  try {
    return read(path);
  } catch (const input_error& fault) {
    refuse("{} \"{}\": {}", kind, path.string(), fault.what());
  }
}

}  // namespace detail

/// An array that `numpy.save` has written, indexed [y, x] or [z, y, x], in any byte order and memory order.
inline scan read_npy(const std::filesystem::path& path) {
  return detail::naming_the_file("NumPy file", path, detail::npy_in);
}

/// An .mhd header with its data file, or an .mha file that holds both. The voxel size in it is not used.
inline scan read_meta_image(const std::filesystem::path& path) {
  return detail::naming_the_file("MetaImage", path, detail::meta_image_in);
}

}  // namespace meniscus
