#pragma once
/// Finds films and threads that are too thin for their interfaces.
///
/// Across a film of thickness t between two interfaces of width W, the fraction peaks at tanh(t/W). On a
/// wall, a film has one interface, which lies (W/2) artanh(2c - 1) beyond the centre of the first cell.

#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// The thinnest place of the films and threads of one phase. Lengths are in cells.
struct thin_film {
  double thickness = std::numeric_limits<double>::max();
  std::size_t place = 0;  ///< Of `cell` in the box.
  cell_index cell = {};
  bool is_on_wall = false;
  std::int64_t cells = 0;  ///< In which the phase is that thin.

  void add(const thin_film& other) {
    const std::int64_t all = cells + other.cells;
    if (std::pair{other.thickness, other.place} < std::pair{thickness, place}) *this = other;
    cells = all;
  }
};

/// The thickness of the film whose crest runs through a cell; empty if there is none, or if it is resolved.
/// `c` has a halo.
inline std::optional<thin_film> film_through(const grid& cells, const field<>& c, const cell_index& cell,
                                             double width) {
  // A film whose fraction peaks above the second value no longer feels its other side.
  constexpr double faintest = 0.4, purest = 0.85;
  const double here = c[cell];
  if (here < faintest || here > purest) return std::nullopt;
  double crest = 0, from_wall = 0, slope = 0;
  for (int axis = 0; axis < cells.dimensions(); ++axis) {
    const cell_index step = generate<3>([&](int a) { return int(a == axis); });
    const auto is_wall = [&](const cell_index& next) {
      return cells.labels[next] != fluid_label &&
             std::holds_alternative<wall>(cells.geometry.at(cells.labels[next]));
    };
    const auto fall_to = [&](const cell_index& next) {
      return cells.labels[next] == fluid_label ? here - c[next] : 0;
    };
    const double low = fall_to(cell - step), high = fall_to(cell + step);
    if (is_wall(cell - step) || is_wall(cell + step))
      from_wall = std::max(from_wall, low + high);
    else if (low >= 0 && high >= 0 && cells.labels[cell - step] == fluid_label &&
             cells.labels[cell + step] == fluid_label)
      crest = std::max(crest, low + high);
    else
      slope = std::max(slope, std::abs(low - high) / 2);
  }
  const std::size_t place = cells.geometry.bounds().whole().offset(cell);
  // At a contact line the fraction also changes along the wall.
  if (from_wall > 0.25 / width && slope < 0.1 * from_wall)
    return thin_film{std::max(0.5 + width / 2 * std::atanh(2 * here - 1), 0.1), place, cell, true, 1};
  if (crest > 0.5 / (width * width) && slope < crest)
    return thin_film{width * std::atanh(here), place, cell, false, 1};
  return std::nullopt;
}

/// Warns, once for each phase, of a film or thread that is longer than a few interface widths. `corner` is
/// that of the box, in cells. All ranks must call.
[[gnu::noinline]] inline void warn_of_thin_films(rank_inputs& run, rank_fields& state, const point& corner) {
  const grid& cells = run.cells;
  const double width = run.fluids.interface_width, dx = run.units().length;
  for (phase fluid{1}; fluid.number <= run.fluids.phases(); ++fluid.number) {
    const std::string kind = fmt::format("film {}", fluid.number);
    // Between drops that stay apart, a film does not break.
    if (run.has_warned(kind) || run.traits.separate_phase.value_or(fluid.index()) != fluid.index()) continue;
    const field<> c = with_halo(cells, state.fraction(fluid));
    thin_film found, whole;
    for_each_cell(cells.part, [&](const cell_index& cell) {
      if (const std::optional<thin_film> film = film_through(cells, c, cell, width)) found.add(*film);
    });
    for (const thin_film& each : cells.ranks->gather(std::vector{found})) whole.add(each);
    if (double(whole.cells) < 3 * width) continue;
    const point at = dx * (corner + cells.geometry.bounds().position(whole.cell));
    const double needed = (whole.is_on_wall ? 1 : 2) * width;
    run.warn_once(
        kind,
        fmt::format(
            "a {} of phase {} is not resolved at {:.3g} s: near ({:.3g}, {:.3g}{}) m it is about {:.2g} m "
            "thick, so it may break or drain too soon; it needs cells of at most {} m",
            whole.is_on_wall ? "film on a wall" : "film or thread", fluid.number, run.time_at(state.steps),
            at[0], at[1], cells.dimensions() == 3 ? fmt::format(", {:.3g}", at[2]) : "", dx * whole.thickness,
            at_most(dx * whole.thickness / needed)));
  }
}

}  // namespace meniscus::detail
