#pragma once
/// Tells the format of a geometry file by its content, whatever its name. libmagic would have to be linked
/// into every program that reads a raw file, and it knows neither binary STL nor a list of numbers.

#include <algorithm>
#include <cctype>
#include <cmath>
#include <meniscus/io/input_file.hpp>
#include <string>
#include <string_view>
#include <utility>

namespace meniscus::detail {

struct file_kind {
  /// `foreign` is a known format that has no reader here. A raw file has no marks, and so is `unknown`.
  enum format_type { png, stl, text_voxels, foreign, unknown, tiff, npy, meta_image, gzip } format = unknown;
  std::string_view name = {};  ///< For messages, such as "a TIFF picture".
};

/// The format that the first bytes announce, if they are a signature.
inline file_kind kind_by_signature(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.starts_with("\x89PNG")) return {file_kind::png, "a PNG picture"};
  for (const std::string_view signature : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv})
    if (start.starts_with(signature)) return {file_kind::tiff, "a TIFF picture"};
  if (start.starts_with("\x93NUMPY")) return {file_kind::npy, "a NumPy array"};
  if (start.starts_with("\x1F\x8B\x08")) return {file_kind::gzip, "a gzip archive"};
  for (const std::string_view key : {"ObjectType", "NDims", "DimSize"})
    if (as_utf8(start.substr(0, 16)).starts_with(key)) return {file_kind::meta_image, "a MetaImage header"};
  for (const auto& [signature, name] : {std::pair{"\xFF\xD8\xFF"sv, "a JPEG picture"},
                                        {"GIF8"sv, "a GIF picture"},
                                        {"\x89HDF"sv, "an HDF5 file"},
                                        {"NRRD0"sv, "an NRRD image"},
                                        {"MATLAB "sv, "a MATLAB file"},
                                        {"# vtk DataFile"sv, "a VTK file"},
                                        {"ISO-10303"sv, "a STEP file"},
                                        {"ply\n"sv, "a PLY mesh"},
                                        {"ply\r"sv, "a PLY mesh"},
                                        {"PK\x03\x04"sv, "a ZIP archive"},
                                        {"version https://git-lfs"sv, "a Git LFS pointer"}})
    if (start.starts_with(signature)) return {file_kind::foreign, name};
  if (start.starts_with("BM") && start.size() > 10 && start.substr(6, 4) == "\0\0\0\0"sv)
    return {file_kind::foreign, "a BMP picture"};
  return {};
}

/// Whether `start` could begin a list of numbers, which may have comments after #.
inline bool begins_as_numbers(std::string_view start) {
  bool in_comment = false, has_digit = false;
  for (const char letter : start) {
    in_comment = letter == '#' || (in_comment && letter != '\n' && letter != '\r');
    if (letter == '\0') return false;
    if (in_comment) continue;
    if (std::string_view("0123456789+-.eE,; \t\r\n\x1A").find(letter) == std::string_view::npos) return false;
    has_digit = has_digit || (letter >= '0' && letter <= '9');
  }
  return has_digit;
}

/// The kind of a file of `size` bytes that begins with `start`.
inline file_kind kind_of(std::string_view start, std::uint64_t size) {
  if (const file_kind known = kind_by_signature(start); known.format != file_kind::unknown) return known;
  std::string text = as_utf8(start);
  if (begins_as_numbers(text)) return {file_kind::text_voxels, "a text file of numbers"};
  text.erase(0, text.find_first_not_of(" \t\r\n"));
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (text.starts_with("solid")) return {file_kind::stl, "an STL file"};

  // A binary STL file has no signature. Its count of triangles fits its length, but for padding. Some
  // programs leave the count at zero; a first triangle with three different corners then tells it from
  // voxels.
  constexpr std::uint64_t header = 84, record = 50, most_padding = 4096;
  constexpr double smallest = 1e-30,
                   largest = 1e12;  // Of a coordinate in any unit. Voxels read as floats leave this range.
  if (start.size() < header + record) return {};
  const std::uint64_t count = stored_number<std::uint32_t>(&start[header - 4]), body = size - header;
  const auto corner = [&](std::size_t k) { return start.substr(header + 12 * (k + 1), 12); };
  bool plausible = corner(0) != corner(1) && corner(1) != corner(2) && corner(2) != corner(0);
  for (std::size_t at = header + 12; at < header + 48; at += 4) {
    const double value = std::abs(stored_number<float>(&start[at]));
    plausible = plausible && is_finite(value) && value < largest && (value == 0 || value > smallest);
  }
  const bool counted = count >= 4 && count * record <= body && body - count * record < most_padding;
  if ((counted && count * record == body) || (plausible && (counted || (count == 0 && body % record == 0))))
    return {file_kind::stl, "an STL file"};
  return {};
}

inline file_kind kind_of(const std::filesystem::path& path) {
  input_file file(path);
  return kind_of(file.head(4096), file.size());
}

}  // namespace meniscus::detail
