#include "plot.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <meniscus/io/files.hpp>

namespace examples {
namespace {

/// An axis that holds zero and all values, and ends on round numbers.
struct plot_axis {
  double low = 0, high = 0, tick = 1;

  plot_axis(const table& data, const std::vector<std::size_t>& columns) {
    for (const std::vector<double>& row : data.rows)
      for (const std::size_t column : columns)
        low = std::min(low, row[column]), high = std::max(high, row[column]);
    if (high == low) high = 1;
    const double power = std::pow(10, std::floor(std::log10((high - low) / 5)));
    for (const double digit : {10, 5, 2, 1})
      if (high - low <= 6 * digit * power) tick = digit * power;
    low = tick * std::floor(low / tick + 0.1), high = tick * std::ceil(high / tick - 0.1);
  }

  int ticks() const { return int(std::lround((high - low) / tick)); }
  double share(double value) const { return (value - low) / (high - low); }
};

std::string svg_of(const table& data, const std::vector<std::size_t>& plotted) {
  const plot_axis across(data, {0}), up(data, plotted);
  const auto x = [&](double value) { return 80 + 440 * across.share(value); };
  const auto y = [&](double value) { return 350 - 300 * up.share(value); };
  const auto label = [](double left, double top, std::string_view anchor, const std::string& words,
                        std::string_view colour = "black") {
    return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}' fill='{}'>{}</text>\n", left, top,
                       anchor, colour, words);
  };
  std::string text =
      "<svg xmlns='http://www.w3.org/2000/svg' width='560' height='410' font-family='sans-serif' "
      "font-size='14'>\n"
      "<rect width='560' height='410' fill='white'/>\n" +
      label(300, 398, "middle", data.columns[0]);
  for (int k = 0; k <= across.ticks(); ++k) {
    const double value = across.low + k * across.tick;
    text += fmt::format("<path d='M{:.1f} 50V350' stroke='#ddd'/>\n", x(value)) +
            label(x(value), 372, "middle", fmt::format("{:.3g}", value));
  }
  for (int k = 0; k <= up.ticks(); ++k) {
    const double value = up.low + k * up.tick;
    text += fmt::format("<path d='M80 {:.1f}H520' stroke='#ddd'/>\n", y(value)) +
            label(72, y(value) + 5, "end", fmt::format("{:.3g}", value));
  }
  constexpr std::array<std::string_view, 3> colours{"#ee8230", "#2668a8", "#54b282"};
  for (std::size_t k = 0; k < plotted.size(); ++k) {
    const std::string_view colour = colours[k % colours.size()];
    std::string corners;
    for (const std::vector<double>& row : data.rows) {
      corners += fmt::format("{:.1f},{:.1f} ", x(row[0]), y(row[plotted[k]]));
      text += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='4' fill='{}'/>\n", x(row[0]),
                          y(row[plotted[k]]), colour);
    }
    text +=
        fmt::format("<polyline points='{}' fill='none' stroke='{}' stroke-width='2'/>\n", corners, colour) +
        label(80 + 150 * double(k), 32, "start", data.columns[plotted[k]], colour);
  }
  return text + "</svg>\n";
}

}  // namespace

void table::write(const std::filesystem::path& stem, const std::vector<std::size_t>& plotted) const {
  std::string text = fmt::format("{}\n", fmt::join(columns, ","));
  for (const std::vector<double>& row : rows) text += fmt::format("{}\n", fmt::join(row, ","));
  meniscus::detail::replace_file(stem.string() + ".csv", {text});
  meniscus::detail::replace_file(stem.string() + ".svg", {svg_of(*this, plotted)});
}

}  // namespace examples
