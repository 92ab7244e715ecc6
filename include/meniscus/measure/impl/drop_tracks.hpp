#pragma once
/// The definitions for measure/drop_tracks.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/drop_tracks.hpp>
#include <meniscus/measure/phase_region.hpp>

namespace meniscus::detail {

/// N sums for each drop over all ranks. `terms(drop, cube, content)` gives those of a cube for each unit of
/// volume; a cube that several drops touch counts for the first. The last sum is the volume.
template <int N, class Terms>
std::vector<std::array<double, N + 1>> sum_each_drop(const flow_view& flow, const bodies& drops,
                                                     const field<>& share, const Terms& terms) {
  const field<> id = numbers_with_halo(flow, drops);
  std::vector<std::array<exact_sum, N + 1>> own(drops.count());
  const dual_grid grid(flow);
  for_each_inside(grid, share, [&](const dual_cube& cube, const cube_content& inside) {
    int drop = 0;
    for (int i = 0; i < cube.corners() && drop == 0; ++i)
      drop = static_cast<int>(id[cube.low() + grid.corner[i]]);
    if (drop-- == 0) return;
    const double volume = cube.volume(inside.share, inside.centroid);
    const vec<double, N> values = terms(drop, cube, inside);
    for (int k = 0; k <= N; ++k) own[drop][k] += volume * (k < N ? values[k] : 1);
  });
  std::vector<std::array<double, N + 1>> sums(own.size());
  for (std::size_t drop = 0; drop < own.size(); ++drop) sums[drop] = sum_over(flow.ranks(), own[drop]);
  return sums;
}

/// The volume, the centre and the velocity of each drop.
inline std::vector<measure::tracked_drop> measure_each_drop(const flow_view& flow, const bodies& drops,
                                                            const field<>& fraction) {
  const domain& where = flow.geometry();
  const field<> share = flow.with_halo(fraction);
  const auto turn = generate<3>([&](int a) { return 2 * std::numbers::pi / where.bounds().size(a); });
  // Along a periodic axis, positions are taken within half a period of the drop's circular mean.
  const auto phases =
      sum_each_drop<6>(flow, drops, share, [&](int, const dual_cube& cube, const cube_content& inside) {
        const point at = cube.position(inside.centroid);
        return generate<6>([&](int k) {
          return (k < 3 ? std::cos(turn[k % 3] * at[k % 3]) : std::sin(turn[k % 3] * at[k % 3]));
        });
      });
  const field<point> velocity = flow.velocity();
  std::array<field<>, 3> speeds;
  for (int axis = 0; axis < 3; ++axis) {
    field<> values(flow.part());
    for_each_cell(values.part(), [&](const cell_index& cell) { values[cell] = velocity[cell][axis]; });
    speeds[axis] = flow.with_halo(values);
  }
  const auto moments =
      sum_each_drop<6>(flow, drops, share, [&](int drop, const dual_cube& cube, const cube_content& inside) {
        return generate<6>([&, at = cube.position(inside.centroid)](int k) {
          const int axis = k % 3;
          if (k >= 3) return cube.at(speeds[axis], inside.centroid);
          if (axis >= cube.dimensions() || !where.is_periodic(axis)) return at[axis];
          const double middle = std::atan2(phases[drop][3 + axis], phases[drop][axis]) / turn[axis];
          return middle + std::remainder(at[axis] - middle, where.bounds().size(axis));
        });
      });

  std::vector<measure::tracked_drop> found(moments.size());
  for (std::size_t drop = 0; drop < found.size(); ++drop) {
    const auto [x, y, z, u, v, w, volume] = moments[drop];
    const double across = where.is_axisymmetric() ? 0 : 1;
    found[drop].volume = where.cell_volume() * volume;
    found[drop].centre = flow.position_at(folded(where, point{across * x, y, z} / volume));
    found[drop].velocity = point{across * u, v, w} / volume;
  }
  return found;
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE std::vector<tracked_drop> drop_tracker::update(const flow_view& flow) {
  const bool are_separate = flow.separate_phase() == fluid_;
  const separate_drops_view seen = are_separate
                                       ? flow.separate_drops()
                                       : separate_drops_view{detail::fraction_of(flow, fluid_), {}, {}, {}};
  detail::bodies drops = detail::drops_of(flow, seen.fraction);
  const std::vector<int> owners =
      are_separate ? detail::join_by_owner(drops, seen.owners, flow.ranks()) : std::vector<int>{};
  std::vector<tracked_drop> found = detail::measure_each_drop(flow, drops, seen.fraction);

  std::map<int, int> children;
  for (const detail::descent& each : detail::descents(last_drops_, drops, flow.ranks())) {
    const int parent = numbers_[each.parent - 1];
    // In a crowd, a drop also moves into the cells that others have left.
    if (are_separate && (std::ranges::binary_search(owners, parent) ||
                         std::ranges::binary_search(numbers_, owners[each.child - 1])))
      continue;
    found[each.child - 1].parents.push_back(parent), ++children[parent];
  }
  std::map<int, std::vector<int>> neighbours;
  for (const film& each : seen.films)
    neighbours[each.drops[0]].push_back(each.drops[1]), neighbours[each.drops[1]].push_back(each.drops[0]);
  for (std::size_t k = 0; k < found.size(); ++k) {
    tracked_drop& drop = found[k];
    std::ranges::sort(drop.parents);
    drop.has_merged = drop.parents.size() > 1;
    drop.has_split = std::ranges::any_of(drop.parents, [&](int parent) { return children[parent] > 1; });
    const bool goes_on = !are_separate && drop.parents.size() == 1 && !drop.has_split;
    drop.number = are_separate ? owners[k] : goes_on ? drop.parents[0] : ++last_number_;
    if (seen.volumes.contains(drop.number)) drop.volume = seen.volumes.at(drop.number);
    drop.neighbours = neighbours[drop.number];
    if (goes_on) drop.parents.clear();
  }
  last_drops_ = std::move(drops);
  numbers_.resize(found.size());
  std::ranges::transform(found, numbers_.begin(), &tracked_drop::number);
  std::ranges::sort(found, {}, &tracked_drop::number);
  return found;
}

/// A note holds the last number that was given, the count of the drops, the number of each, and their runs.
MENISCUS_INLINE std::vector<tracked_drop> drop_tracker::update(const flow_view& flow, phase fluid,
                                                               const std::string& name) {
  const std::string key = fmt::format("drops of phase {} for {}", fluid.number, name);
  detail::notebook::note& note = detail::notes_of(flow).open(key, flow.steps_done());
  drop_tracker tracker(fluid);
  if (const std::span<const double> list = note.earlier; !list.empty()) {
    const auto is_count = [](double number) { return number >= 0 && number < 0x1p40; };
    if (list.size() < 2 || !std::ranges::all_of(list, is_count) || list[1] > double(list.size() - 2))
      detail::notebook::refuse_note(key);
    const auto count = std::size_t(list[1]);
    std::optional runs =
        detail::runs_in(list.subspan(2 + count), int(count), flow.bounds().whole(), flow.part());
    if (!runs) detail::notebook::refuse_note(key);
    tracker.last_number_ = int(list[0]), tracker.last_drops_ = {flow.part(), *std::move(runs)};
    tracker.numbers_.assign(list.begin() + 2, list.begin() + 2 + std::ptrdiff_t(count));
  }
  std::vector<tracked_drop> found = tracker.update(flow);
  note.latest = {double(tracker.last_number_), double(tracker.numbers_.size())};
  note.latest.insert(note.latest.end(), tracker.numbers_.begin(), tracker.numbers_.end());
  detail::list_runs(tracker.last_drops_, flow.bounds().whole(), flow.ranks(), note.latest);
  return found;
}

}  // namespace meniscus::measure
