#pragma once
/// A small table of results, as a CSV file and as a plot.

#include <filesystem>
#include <string>
#include <vector>

namespace apps {

struct table {
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows = {};

  /// Writes STEM.csv, and through gnuplot STEM.svg with the columns `plotted` over the first. The names must
  /// be plain words.
  void write(const std::filesystem::path& stem, const std::vector<std::size_t>& plotted) const;
};

}  // namespace apps
