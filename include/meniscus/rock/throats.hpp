#pragma once
/// How many throats of a sample are too narrow for an interface.
///
/// The pores are flooded from their centres to their walls: at each level, the cells with that much room form
/// bodies. A body is a pore once its centre has a cell more room than the level. A throat is where two pores
/// join, or where a body first leads through the sample. So each pore counts with the widest way into it,
/// which is the one that decides when it drains.

#include <meniscus/geometry/domain_bodies.hpp>
#include <meniscus/measure/pore_paths.hpp>
#include <meniscus/rock/sample.hpp>

namespace meniscus::rock {

/// A throat is resolved if it is this many interface widths across.
inline constexpr double resolved_widths = 2.5;

/// The diameter of each throat in cells, to about one, from the widest down. All ranks must call.
inline std::vector<double> throat_diameters(const flow_view& flow, const core& sample) {
  const region own = sample.own_cells();
  const detail::pore_paths paths(flow);
  const field<> room = paths.of(
      [&, all = paths.room()](const cell_index& cell) { return own.contains(cell) ? all[cell] : 0; });
  struct extent {
    int body = 0;
    double room = 0;
    bool has_first = false, has_last = false;  ///< Layers of the sample.
    bool leads_through() const { return has_first && has_last; }
  };
  const auto extents_of = [&](const detail::bodies& found) {
    const auto merged = [&](const std::vector<extent>& pieces) {
      std::vector<extent> all(found.count() + 1);
      for (const extent& piece : pieces) {
        extent& whole = all[piece.body];
        whole = {piece.body, std::max(whole.room, piece.room), whole.has_first || piece.has_first,
                 whole.has_last || piece.has_last};
      }
      return all;
    };
    std::vector<extent> runs;
    for (const detail::cell_run& run : found.runs)
      runs.push_back({run.body, *std::max_element(&room[run.first], &room[run.first] + run.length),
                      run.first[sample.axis] == own.begin[sample.axis],
                      (run.first + cell_index{run.length - 1})[sample.axis] == own.end[sample.axis] - 1});
    return merged(flow.ranks().gather(merged(runs)));
  };

  std::vector<double> diameters;
  detail::bodies before;
  std::vector<extent> earlier;
  const double largest = detail::maximum_over(flow.ranks(), std::ranges::max(room.values()));
  for (int halves = int(2 * largest); halves > 0; halves -= 1 + halves / 32) {
    const double level = halves / 2.0;
    detail::bodies now = detail::find_bodies(
        detail::runs_where(room, flow.part(), flow.threads(), [&](double each) { return each >= level; }),
        flow.part(), flow.bounds(), {}, flow.ranks());
    std::vector<extent> extents = extents_of(now);
    std::vector<int> pores(extents.size());
    std::vector<bool> has_led_through(extents.size());
    for (const detail::descent& each : detail::descents(before, now, flow.ranks())) {
      if (earlier[each.parent].room >= level + 1) ++pores[each.child];
      if (earlier[each.parent].leads_through()) has_led_through[each.child] = true;
    }
    for (int body = 1; body <= now.count(); ++body) {
      const bool opens = extents[body].leads_through() && !has_led_through[body];
      diameters.insert(diameters.end(), std::max(pores[body] - 1, opens ? 1 : 0), 2 * level + 1);
    }
    before = std::move(now), earlier = std::move(extents);
  }
  return diameters;
}

struct throat_count {
  int all = 0, unresolved = 0;
};

inline throat_count count_throats(const flow_view& flow, const core& sample) {
  const std::vector<double> diameters = throat_diameters(flow, sample);
  const double least = resolved_widths * flow.fluids().interface_width;
  return {int(diameters.size()),
          int(std::ranges::count_if(diameters, [&](double each) { return each < least; }))};
}

}  // namespace meniscus::rock
