#pragma once
/// A scan in any format that holds its own size. Needs the component `meniscus::png`, and `meniscus::tiff`
/// for TIFF files.

#include <meniscus/io/array_files.hpp>
#include <meniscus/io/png_mask.hpp>

#ifdef MENISCUS_WITH_TIFF
#include <meniscus/io/tiff.hpp>
#endif

namespace meniscus {
namespace detail {

/// The stored values of a file that holds its own size.
inline scan scan_in(const std::filesystem::path& file, const file_kind& kind) {
  if (kind.format == file_kind::png) return meniscus::read_png(file);
  if (kind.format == file_kind::npy) return read_npy(file);
  if (kind.format == file_kind::meta_image) return read_meta_image(file);
#ifdef MENISCUS_WITH_TIFF
  if (kind.format == file_kind::tiff) return read_tiff(file);
#else
  if (kind.format == file_kind::tiff)
    refuse("\"{}\" needs libtiff 4.5; install it, and build again", file.string());
#endif
  refuse("\"{}\" is {}; PNG, TIFF, NumPy and MetaImage files can be read here, so export it as one of those",
         file.string(), kind.format == file_kind::unknown ? "of no known format" : kind.name);
}

/// With each number in it padded, so that slice_9 comes before slice_10.
inline std::string sorting_name(const std::filesystem::path& file) {
  std::string key, digits;
  for (const char letter : file.filename().string() + '/') {
    if (letter >= '0' && letter <= '9') {
      digits += letter;
      continue;
    }
    if (!digits.empty()) key += fmt::format("{:0>20}", std::exchange(digits, {}));
    key += letter;
  }
  return key;
}

/// The TIFF and PNG files in a folder, in the order of their names.
inline scan slices_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(folder))
    if (entry.is_regular_file() && !entry.path().filename().string().starts_with('.'))
      if (const auto format = kind_of(entry.path()).format;
          format == file_kind::tiff || format == file_kind::png)
        files.push_back(std::filesystem::absolute(entry.path()));
  if (files.empty())
    refuse("the folder \"{}\" holds no TIFF or PNG file; name one with the slices of a scan",
           folder.string());
  std::ranges::sort(files, {}, sorting_name);
  return stack_of(int(files.size()), [files](int z) { return scan_in(files[z], kind_of(files[z])); });
}

}  // namespace detail

/// The stored values of a PNG, TIFF, NumPy or MetaImage file, known by its content, or of a folder of slices.
inline scan read_scan(const std::filesystem::path& path) {
  return std::filesystem::is_directory(path) ? detail::slices_in(path)
                                             : detail::scan_in(path, detail::kind_of(path));
}

}  // namespace meniscus
