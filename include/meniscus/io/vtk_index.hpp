#pragma once
/// The .pvd file, which lists the times of a series.

#include <charconv>
#include <cstdint>
#include <map>
#include <meniscus/io/vtk_image.hpp>

namespace meniscus::detail {

/// The file on disk is the only record of a series, so a restarted run needs no state to continue it.
class vtk_index {
 public:
  /// Reads the entries of `path`. The step of each is the number that ends the name of its file.
  [[gnu::cold]] explicit vtk_index(std::filesystem::path path) : path_(std::move(path)) {
    const std::string text = content_of(path_);
    for (const std::string_view line : lines_of(text)) {
      const std::size_t mark = line.rfind('_');
      if (line.find("<DataSet ") == std::string_view::npos || mark == std::string_view::npos) continue;
      std::int64_t step = 0;
      if (std::from_chars(line.data() + mark + 1, line.data() + line.size(), step).ec == std::errc{})
        entries_[step] = line;
    }
  }

  /// Forgets `step` and all that follow. Returns whether `step` itself was listed.
  bool drop_from(std::int64_t step) {
    const bool listed = entries_.contains(step);
    entries_.erase(entries_.lower_bound(step), entries_.end());
    return listed;
  }

  [[gnu::cold]] void add(std::int64_t step, double time, std::string_view escaped_file) {
    entries_[step] = fmt::format("    <DataSet timestep=\"{:.15g}\" file=\"{}\"/>\n", time, escaped_file);
  }

  [[gnu::cold]] void save() const {
    std::string text = vtk_opening("Collection") + "  <Collection>\n";
    for (const auto& entry : entries_) text += entry.second;
    replace_file(path_, {text, "  </Collection>\n</VTKFile>\n"});
  }

 private:
  std::filesystem::path path_;
  std::map<std::int64_t, std::string> entries_;
};

}  // namespace meniscus::detail
