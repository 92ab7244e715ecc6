#pragma once
/// The definitions for measure/pore_space.hpp.

#include <meniscus/core/roots.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/phase_region.hpp>
#include <meniscus/measure/pore_paths.hpp>
#include <meniscus/measure/pore_space.hpp>
#include <meniscus/measure/totals.hpp>

namespace meniscus::measure {

MENISCUS_INLINE trapped_phase trapped(const flow_view& flow, phase fluid, int axis,
                                      std::optional<face> against_face) {
  detail::require_axis(flow.bounds(), axis);
  const field<> fraction = detail::drop_fraction(flow, fluid);
  const detail::bodies regions = detail::drops_of(flow, fraction);
  const auto is_trapped = [&](int body) {
    return !regions.spans[body - 1][axis] && !(against_face && regions.touches(body, *against_face));
  };
  trapped_phase found{0, detail::sum_cells(flow, [&, numbers = regions.numbers()](const cell_index& cell) {
                        return numbers[cell] != 0 && is_trapped(numbers[cell]) ? 1 : 0;
                      })};
  for (int body = 1; body <= regions.count(); ++body) found.clusters += is_trapped(body) ? 1 : 0;
  found.saturation /= total(flow, detail::fluid_mask(flow)) / flow.geometry().cell_volume();
  return found;
}

MENISCUS_INLINE std::int64_t euler_number(const flow_view& flow, phase fluid) {
  const field<> fraction = flow.with_halo(detail::drop_fraction(flow, fluid));
  const box& bounds = flow.bounds();
  // Cells less pairs plus squares less cubes, each counted at its lowest corner.
  std::int64_t own = 0;
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    if (fraction[cell] <= 0.5) return;
    unsigned inside = 0;
    for (unsigned corner = 0; corner < 1U << bounds.dimensions(); ++corner) {
      const cell_index next = cell + generate<3>([&](int axis) { return int(corner >> axis & 1U); });
      bool counts = fraction[next] > 0.5;
      for (int axis = 0; axis < bounds.dimensions(); ++axis) {
        counts = counts && (next[axis] < bounds.size(axis) || flow.geometry().is_periodic(axis));
        if ((corner >> axis & 1U) != 0) counts = counts && (inside >> (corner ^ 1U << axis) & 1U) != 0;
      }
      if (counts) inside |= 1U << corner, own += std::popcount(corner) % 2 == 0 ? 1 : -1;
    }
  });
  return detail::counts_over(flow.ranks(), {own})[0];
}

MENISCUS_INLINE field<> widest_pores(const flow_view& flow, double saturation) {
  if (!(saturation >= 0 && saturation <= 1))
    detail::refuse("the saturation is {}; it must be 0 to 1", saturation);
  const detail::pore_paths paths(flow);
  field<> fraction(flow.part(), saturation);
  if (saturation == 0 || saturation == 1) return fraction;
  constexpr double widest = detail::pore_paths::widest;
  const double width = flow.fluids().interface_width,
               wanted = saturation * total(flow, detail::fluid_mask(flow));
  const field<> room = paths.room();
  const double largest = detail::maximum_over(flow.ranks(), std::ranges::max(room.values()));
  if (largest >= widest)
    detail::cannot_measure("there are no pores: some fluid lies {} cells from any wall", widest);

  // How deep each cell lies in the balls that have this radius or more.
  const double far = 5 * width;
  const auto in_balls = [&](double radius) {
    return paths.spread(
        paths.of([&](const cell_index& cell) { return room[cell] >= radius ? room[cell] : -far; }, -far));
  };
  // The other fluid is left only where it is resolved.
  const auto in_phase = [&](double radius) { return paths.without_films(in_balls(radius), width / 2, far); };
  const auto volume = [&](const std::invocable<const cell_index&> auto& depth) {
    fraction = paths.of([&](const cell_index& cell) { return detail::fraction_at(depth(cell), width); });
    return total(flow, fraction);
  };
  const auto shrunk_volume = [&](const field<>& depth, double by) {
    return volume([&](const cell_index& cell) { return depth[cell] - by; });
  };
  constexpr int halvings = 26;
  double radius = 0, step = 2 * largest;
  while (step > 0.4)
    if (step /= 2; radius + step <= largest && shrunk_volume(in_phase(radius + step), 0) >= wanted)
      radius += step;

  // The wanted volume lies between those of two radii. In a rock, a small shift of the interfaces gives it.
  const field<> more = in_phase(radius), less = in_phase(radius + step);
  for (const field<>* const depth : {&more, &less})
    if (shrunk_volume(*depth, width / 2) < wanted && wanted < shrunk_volume(*depth, -width / 2)) {
      shrunk_volume(*depth, detail::bisect(
                                -width / 2, width / 2,
                                [&](double by) { return shrunk_volume(*depth, by) < wanted; }, halvings));
      return fraction;
    }
  // Pores of one size fill all at once. They get a core, if both that and the film round it are resolved.
  const field<> depth = in_balls(radius);
  const auto with_film = [&](double film) {
    return volume([&](const cell_index& cell) { return std::max(less[cell], depth[cell] - film); });
  };
  const double film = detail::bisect(
      0.0, largest + far, [&](double thickness) { return with_film(thickness) < wanted; }, halvings);
  if (film < width / 2 || radius - film < width / 2)
    shrunk_volume(shrunk_volume(more, 0) - wanted < wanted - shrunk_volume(less, 0) ? more : less, 0);
  else
    with_film(film);
  return fraction;
}

}  // namespace meniscus::measure
