#include "plot.hpp"

#include <fmt/ranges.h>

#include <catalogue/process.hpp>
#include <meniscus/io/files.hpp>

namespace apps {
namespace {

/// Plots the CSV table on standard input, with its header for the labels.
std::string gnuplot_script(const std::string& across, const std::vector<std::size_t>& plotted) {
  std::vector<std::string> curves;
  for (const std::size_t column : plotted)
    curves.push_back(
        fmt::format("'/dev/stdin' using 1:{} with linespoints linewidth 2 pointtype 7", column + 1));
  return fmt::format(
      "set terminal svg size 560,410 noenhanced font 'sans-serif,14' background 'white'; set datafile "
      "separator comma; "
      "set key autotitle columnhead above; set grid; set xlabel '{}'; plot {}",
      across, fmt::join(curves, ", "));
}

}  // namespace

void table::write(const std::filesystem::path& stem, const std::vector<std::size_t>& plotted) const {
  const std::string csv = stem.string() + ".csv", svg = stem.string() + ".svg";
  std::string text = fmt::format("{}\n", fmt::join(columns, ","));
  for (const std::vector<double>& row : rows) text += fmt::format("{}\n", fmt::join(row, ","));
  meniscus::detail::replace_file(csv, {text});
  if (rows.empty()) return void(std::filesystem::remove(svg));
  // The table is the result, so a run goes on without its plot. gnuplot would warn of the ranges of one
  // point.
  try {
    meniscus::detail::draft_file draft(svg);
    if (meniscus::catalogue::succeeds(
            {"gnuplot", "--default-settings", "-e", gnuplot_script(columns[0], plotted)},
            {csv, draft.name(), "/dev/null"}))
      return draft.commit();
    meniscus::print_warning(fmt::format("gnuplot has failed, so {} is not drawn", svg));
  } catch (const meniscus::error& cause) {
    meniscus::print_warning(fmt::format("{} is not drawn: {}", svg, cause.what()));
  }
  std::filesystem::remove(svg);
}

}  // namespace apps
