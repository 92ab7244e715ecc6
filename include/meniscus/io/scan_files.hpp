#pragma once
/// A scan in any format that holds its own size. Needs the component `meniscus::png`, and `meniscus::tiff`
/// for TIFF files.

#include <meniscus/io/array_files.hpp>
#include <meniscus/io/png_mask.hpp>

#include <set>

#ifdef MENISCUS_WITH_TIFF
#include <meniscus/io/tiff.hpp>
#endif

namespace meniscus {
namespace detail {

/// The stored values of a file that holds its own size, with its first row at y = 0.
inline scan array_of(const std::filesystem::path& file, const file_kind& kind) {
  if (kind.format == file_kind::png)
    return scan(read_png(file, [](png_mask_reader& reader) { return reader.values(false); }));
  if (kind.format == file_kind::npy) return read_npy(file);
  if (kind.format == file_kind::meta_image)
    return naming_the_file("MetaImage", file, [](const auto& header) {
      return meta_image_in(
          header, [](const auto& data, const file_kind& its_kind) { return array_of(data, its_kind); });
    });
#ifdef MENISCUS_WITH_TIFF
  if (kind.format == file_kind::tiff) return read_tiff(file);
#else
  if (kind.format == file_kind::tiff)
    refuse("\"{}\" needs libtiff 4.5; install it, and build again", file.string());
#endif
  refuse("\"{}\" is {}; PNG, TIFF, NumPy and MetaImage files can be read here, so export it as one of those",
         file.string(), kind.format == file_kind::unknown ? "of no known format" : kind.name);
}

/// The same, but a PNG picture stands upright.
inline scan scan_in(const std::filesystem::path& file, const file_kind& kind) {
  return kind.format == file_kind::png ? meniscus::read_png(file) : array_of(file, kind);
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

/// Refuses sorted `files` whose names are not those of one series, or whose numbers have a gap.
inline void require_series(const std::vector<std::filesystem::path>& files) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  std::vector<std::string> patterns;
  std::vector<std::vector<double>> numbers;
  for (const std::filesystem::path& file : files) {
    std::string& pattern = patterns.emplace_back();
    std::vector<double>& own = numbers.emplace_back();
    for (const char letter : file.stem().string()) {
      if (is_digit(letter) && !pattern.ends_with('/')) own.push_back(0), pattern += '/';
      is_digit(letter) ? void(own.back() = 10 * own.back() + (letter - '0')) : void(pattern += letter);
    }
  }
  if (std::ranges::all_of(numbers, &std::vector<double>::empty)) return;
  const std::size_t middle = files.size() / 2;
  std::set<std::size_t> varying;
  for (std::size_t k = 0; k < files.size(); ++k) {
    if (patterns[k] != patterns[middle])
      refuse("\"{}\" is not named like the slice \"{}\"; move what is no slice out of the folder",
             files[k].string(), files[middle].filename().string());
    for (std::size_t i = 0; i < numbers[k].size(); ++i)
      if (numbers[k][i] != numbers[middle][i]) varying.insert(i);
  }
  if (varying.size() > 1) return;  // Such as a time beside the number.
  const auto step_to = [&, i = varying.empty() ? 0 : *varying.begin()](std::size_t k) {
    return numbers[k][i] - numbers[k - 1][i];
  };
  double least = std::numeric_limits<double>::max();
  for (std::size_t k = 1; k < files.size(); ++k) least = std::min(least, step_to(k));
  for (std::size_t k = 1; k < files.size(); ++k)
    if (step_to(k) == 0 || (least > 0 && step_to(k) != least))
      refuse("{} \"{}\" and \"{}\"; each slice must be there once",
             step_to(k) == 0 ? "one slice is both" : "there is a gap, with a slice missing, between",
             files[k - 1].string(), files[k].filename().string());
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
  require_series(files);
  return stack_of(int(files.size()), [files](int z) { return array_of(files[z], kind_of(files[z])); });
}

}  // namespace detail

/// The stored values of a PNG, TIFF, NumPy or MetaImage file, known by its content, or of a folder of slices.
inline scan read_scan(const std::filesystem::path& path) {
  return std::filesystem::is_directory(path) ? detail::slices_in(path)
                                             : detail::scan_in(path, detail::kind_of(path));
}

}  // namespace meniscus
