#pragma once
/// Voxel images written as text.

#include <cmath>
#include <meniscus/core/decimal.hpp>
#include <meniscus/geometry/voxels.hpp>
#include <meniscus/io/input_file.hpp>
#include <string_view>
#include <vector>

namespace meniscus {
namespace detail {

/// Calls `visit(word, line)` for each word. Blanks, commas and semicolons part words; # starts a comment.
template <std::invocable<std::string_view, std::size_t> Visit>
void for_each_word(std::string_view text, const Visit& visit) {
  constexpr std::string_view gaps = " \t\r\n,;#\x1A";
  for (std::size_t line = 1; !text.empty();) {
    std::size_t length = std::min(text.find_first_of(text[0] == '#' ? "\r\n" : gaps), text.size());
    if (length > 0 && text[0] != '#') visit(text.substr(0, length), line);
    if (length == 0) length = text.starts_with("\r\n") ? 2 : 1;
    if (text[0] == '\n' || text[0] == '\r') ++line;
    text.remove_prefix(length);
  }
}

inline std::uint16_t voxel_label(std::string_view word, std::size_t line) {
  if (word.size() == 1 && word[0] >= '0' && word[0] <= '9') return static_cast<std::uint16_t>(word[0] - '0');
  const std::optional<double> value = parse_decimal(word);
  if (!value || *value < 0 || *value > 65535 || *value != std::floor(*value))
    refuse("line {} has \"{}\"; a voxel is a whole number from 0 to 65535", line, printable(word));
  return static_cast<std::uint16_t>(*value);
}

inline voxel_array parse_text_voxels(std::string_view bytes, const box& size) {
  const std::string text = as_utf8(bytes);
  std::size_t words = 0, letters = 0, rows = 0, last_line = 0;
  std::vector<std::string_view> first_row;
  for_each_word(text, [&](std::string_view word, std::size_t line) {
    ++words, letters += word.size();
    if (std::exchange(last_line, line) != line) ++rows;
    if (rows == 1 && first_row.size() < 4) first_row.push_back(word);
  });
  bool states_size = std::ssize(first_row) == size.dimensions() && words == size.cells() + first_row.size();
  for (int axis = 0; axis < size.dimensions(); ++axis)
    states_size = states_size && first_row[axis] == std::to_string(size.size(axis));
  // Rows such as 0011100 have a digit for each voxel.
  const bool packed = words == rows && words != size.cells() && letters == size.cells();
  if (words != size.cells() && !states_size && !packed)
    refuse("it has {} numbers in {} line(s), but {} voxels need {}; check the size", words, rows, size.name(),
           size.cells());
  if (size.dimensions() == 2 && size.size(0) != size.size(1) && size.size(1) > 1 && size.size(0) > 1 &&
      rows - (states_size ? 1 : 0) == std::size_t(size.size(0)))
    refuse(
        "it has {0} lines of {1} voxels, and a line runs along x; give the size as {1} x {0}, or transpose "
        "it",
        size.size(0), size.size(1));

  std::vector<std::uint16_t> values;
  values.reserve(size.cells());
  std::size_t to_skip = states_size ? first_row.size() : 0;
  for_each_word(text, [&](std::string_view word, std::size_t line) {
    if (to_skip > 0)
      --to_skip;
    else if (!packed)
      values.push_back(voxel_label(word, line));
    else
      for (const char& digit : word) values.push_back(voxel_label({&digit, 1}, line));
  });
  return {size, values};
}

}  // namespace detail

/// A text file with one whole number for each cell, in the order of a raw file: x fastest, then y, then z.
/// Blanks, line ends, commas or semicolons part the numbers. A first line may repeat the size.
inline voxel_array read_text_voxels(const std::filesystem::path& path, const box& size) {
  const std::string bytes = detail::input_file(path).all();
  try {
    return detail::parse_text_voxels(bytes, size);
  } catch (const input_error& fault) {
    detail::refuse("text file \"{}\": {}", path.string(), fault.what());
  }
}

}  // namespace meniscus
