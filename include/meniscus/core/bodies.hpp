#pragma once
/// The bodies of a set of cells: its groups that are joined through the faces of cells, across periodic faces
/// and ranks too. Drops, bubbles, trapped clusters and pores are all bodies.

#include <algorithm>
#include <cstdint>
#include <map>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/field.hpp>
#include <meniscus/core/row_loops.hpp>
#include <optional>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// A cell belongs to a body of a phase if the phase's fraction exceeds this.
inline constexpr double body_fraction = 0.5;

/// Cells that follow each other along x.
struct cell_run {
  cell_index first;
  int length;
  int body = 0;  ///< Its number.

  int end() const { return first[0] + length; }
};

/// One rank's view of all bodies in the box. They are numbered from 1 by their first cell in storage order,
/// so the numbers do not depend on how the box is shared out.
struct bodies {
  region part = {};                 ///< The cells of this rank.
  std::vector<cell_run> runs = {};  ///< Within `part`, in storage order.
  /// For each body, a bit for each face of the box that it touches.
  std::vector<unsigned> faces = {};
  /// For each body and axis, whether it leads right through the box. It then touches both faces or, if the
  /// axis is periodic, runs into an image of itself that lies further along the axis.
  std::vector<vec<bool, 3>> spans = {};

  int count() const { return static_cast<int>(faces.size()); }
  bool touches(int body, face side) const { return (faces[body - 1] >> int(side) & 1U) != 0; }

  /// Writes the number of each body into its cells.
  void paint(field<int>& numbers) const {
    for (const cell_run& run : runs) std::fill_n(&numbers[run.first], run.length, run.body);
  }
  /// The number of the body in each cell of `part`; 0 where there is none.
  field<int> numbers() const {
    field<int> all(part);
    paint(all);
    return all;
  }
};

/// Adds the place in the `whole` box, the length and the body of each run to `list`. That is the same on all
/// ranks, which must all call.
[[gnu::cold]] inline void list_runs(const bodies& found, const region& whole, const communicator& ranks,
                                    std::vector<double>& list) {
  std::vector<cell_run> runs = ranks.gather(found.runs);
  std::ranges::sort(runs, {}, [&](const cell_run& run) { return whole.offset(run.first); });
  for (std::size_t k = 0; k < runs.size(); ++k)
    if (k > 0 && runs[k].first == runs[k - 1].first + cell_index{runs[k - 1].length})
      list.end()[-2] += runs[k].length;  // Two ranks share this run.
    else
      list.insert(list.end(),
                  {double(whole.offset(runs[k].first)), double(runs[k].length), double(runs[k].body)});
}

/// The runs of such a list that lie in `part`; empty if it is no list of `count` bodies.
[[gnu::cold]] inline std::optional<std::vector<cell_run>> runs_in(std::span<const double> list, int count,
                                                                  const region& whole, const region& part) {
  constexpr std::size_t each_run = 3;
  const cell_index size = whole.end;
  std::vector<cell_run> runs;
  for (; !list.empty(); list = list.subspan(each_run)) {
    if (list.size() < each_run || !(list[0] >= 0 && list[0] < double(whole.cells()) && list[1] >= 1 &&
                                    list[1] <= size[0] && list[2] >= 1 && list[2] <= count))
      return std::nullopt;
    const auto place = std::int64_t(list[0]), row = place / size[0];
    const cell_index first{int(place % size[0]), int(row % size[1]), int(row / size[1])};
    if (const region own = overlap({first, first + cell_index{int(list[1]), 1, 1}}, part); own.cells() > 0)
      runs.push_back({own.begin, own.extent(0), int(list[2])});
  }
  return runs;
}

/// The first place from `x` on at which `holds` gives `wanted` in a row; `length` if there is none.
template <class Value, std::predicate<Value> Holds>
int find_in_row(const Value* row, int x, int length, const Holds& holds, bool wanted) {
  constexpr int block = 16;  // Most blocks are uniform, and counting in one compiles to vector instructions.
  for (; x + block <= length; x += block) {
    std::int64_t count = 0;
    for (int k = 0; k < block; ++k) count += holds(row[x + k]) ? 1 : 0;
    if (count != (wanted ? 0 : block)) break;
  }
  while (x < length && holds(row[x]) != wanted) ++x;
  return x;
}

/// The cells of `part` whose value `holds`, in storage order.
template <std::semiregular Value, std::predicate<Value> Holds>
std::vector<cell_run> runs_where(const field<Value>& values, const region& part, int threads,
                                 const Holds& holds) {
  std::vector<std::vector<cell_run>> slabs(threads);
  for_each_slab(part, threads, [&](int number, const region& slab) {
    for_each_row(slab, [&](const cell_index& first, int length) {
      const Value* const row = &values[first];
      for (int x = 0; (x = find_in_row(row, x, length, holds, true)) < length;) {
        const int begin = std::exchange(x, find_in_row(row, x, length, holds, false));
        slabs[number].push_back({first + cell_index{begin}, x - begin});
      }
    });
  });
  for (int number = 1; number < threads; ++number)
    slabs[0].insert(slabs[0].end(), slabs[number].begin(), slabs[number].end());
  return std::move(slabs[0]);
}

/// Calls `visit(a, b, length)` for each pair of intervals that overlap. Both lists are sorted, and
/// `start(interval)` is the place at which one begins.
template <class Interval, std::invocable<const Interval&> Start,
          std::invocable<const Interval&, const Interval&, std::int64_t> Visit>
void for_each_overlap(std::span<const Interval> first, std::span<const Interval> second, const Start& start,
                      const Visit& visit) {
  for (auto a = first.begin(), b = second.begin(); a != first.end() && b != second.end();) {
    const std::int64_t a_begin = start(*a), a_end = a_begin + a->length;
    const std::int64_t b_begin = start(*b), b_end = b_begin + b->length;
    if (const std::int64_t length = std::min(a_end, b_end) - std::max(a_begin, b_begin); length > 0)
      visit(*a, *b, length);
    ++(a_end < b_end ? a : b);
  }
}

/// The `owner` of each of the bodies `found`, which is the same in all its cells. All ranks must call.
inline std::vector<int> owners_of(const bodies& found, const field<int>& owner, const communicator& ranks) {
  std::vector<int> own(found.count()), all(found.count());
  for (const cell_run& run : found.runs) own[run.body - 1] = std::max(own[run.body - 1], owner[run.first]);
  const std::vector<int> each = ranks.gather(own);
  for (std::size_t k = 0; k < each.size(); ++k) all[k % all.size()] = std::max(all[k % all.size()], each[k]);
  return all;
}

/// A body of an earlier time and a present one that have cells in common.
struct descent {
  int parent, child;
  std::int64_t cells;
};

/// Follows bodies through time. A body with several parents comes from a merge, and one with several children
/// has split. The list is sorted by parent and child, and is the same on all ranks, which must all call.
inline std::vector<descent> descents(const bodies& before, const bodies& now, const communicator& ranks) {
  std::map<std::pair<int, int>, std::int64_t> shared;
  const auto take_all = [&] {
    std::vector<descent> list;
    for (const auto& [pair, cells] : std::exchange(shared, {}))
      list.push_back({pair.first, pair.second, cells});
    return list;
  };
  if (before.part == now.part)
    for_each_overlap<cell_run>(
        before.runs, now.runs, [&](const cell_run& run) { return std::int64_t(now.part.offset(run.first)); },
        [&](const cell_run& parent, const cell_run& child, std::int64_t cells) {
          shared[{parent.body, child.body}] += cells;
        });
  for (const descent& each : ranks.gather(take_all())) shared[{each.parent, each.child}] += each.cells;
  return take_all();
}

}  // namespace meniscus::detail
