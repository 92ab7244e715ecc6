#pragma once
/// What one thread's sweep needs to run the loops that sleep only on the lines that are near an awake cell.

#include <meniscus/engine/memory/storage.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class near_lines {
 public:
  /// Unless the sweep `is_stepping` and some field can sleep, all lines count as near.
  [[gnu::cold]] near_lines(storage<T>& store, bool is_stepping) : store_(store) {
    for (int field = 0; field < store.graph.fields.size() && is_stepping; ++field)
      if (const field_info& info = store.graph.fields[field]; info.trace > 0)
        for (int set = 0; set < info.sets(); ++set)
          sums_.push_back({store.graph.first_value(field) + set * info.values / info.sets(), info.trace});
  }

  /// Call before the sweep of a tile, which will come to `rows`.
  void enter(int parity, int column, const region& tile, const region& rows) {
    column_ = column, end_ = tile.end[0], rows_ = rows, ruler_ = store_.awake.ruler(column);
    ends_ = store_.awake.ends(column);
    if (!sums_.empty()) store_.awake.find_near(parity, column, rows, near_);
  }

  line_bits in_row(int y, int z) const {
    if (sums_.empty()) return all_lines;
    return near_[place(y, z)];
  }
  /// Asks for the entries of the planes that come next, when the sweep is at (y, z) and runs `lead` ahead.
  void expect(int y, int z, int lead) const {
    if (sums_.empty() || y % rows_in_line != 0) return;
    prefetch(near_.data() + place(y, z + lead + 1));
    if (y >= 0 && z >= 0) store_.awake.expect(column_, y, z);
  }
  /// Whether `lines` has the ends of the whole row, and the cells beyond them.
  bool has_ends(line_bits lines) const { return (lines & ends_) != 0; }

  /// The parts of `stretches` in `lines`. They last until the next call.
  std::span<const stretch> select(std::span<const stretch> stretches, line_bits lines) {
    if ((~lines & ruler_.all()) == 0) return stretches;
    return ruler_.select(stretches, lines, room_.data());
  }

  /// Call once for each step, before its tiles.
  void count_step() { ++steps_; }

  /// Tells the map which cells are awake, once the row of `job` has been gathered from the state of `parity`.
  void note(int parity, int y, int z, const row_job<T>& job) {
    // A line between two others that are awake is likely to stay so, and is looked at only now and then.
    const line_bits before = store_.awake.lines(parity, column_, y, z);
    const bool looks_at_all = before == all_lines || steps_ % look_interval == 0;
    const line_bits inner = looks_at_all ? 0 : before & before << 1U & before >> 1U;
    const line_bits found = awake_among(select(store_.walls.stretches(y, z), in_row(y, z) & ~inner), job,
                                        !store_.walls.stretches(y, z, 1).empty());
    store_.awake.lines(1 - parity, column_, y, z) = found | inner | inner << 1U | inner >> 1U;
  }

  /// Of a row that has two copies, the lines in which they differ once `lines` are gathered.
  line_bits differing(int y, int z, line_bits lines) const {
    return lines | std::exchange(store_.awake.gathered(column_, y, z), lines);
  }

 private:
  /// The sum of a set that can sleep, as a place in the state of a cell.
  struct watched_sum {
    int value;
    double trace;
  };

  static constexpr unsigned look_interval = 8;
  static constexpr int rows_in_line = line_bytes / sizeof(line_bits);

  std::ptrdiff_t place(int y, int z) const {
    return std::ptrdiff_t{z - rows_.begin[2]} * rows_.extent(1) + (y - rows_.begin[1]);
  }

  /// The lines of the awake cells, and of their neighbours along x.
  line_bits awake_among(std::span<const stretch> stretches, const row_job<T>& job, bool has_solids) const {
    using V = batch<T>;
    const V lane = load_value<V>(generate<V::size>([](int k) { return T(k); }).values);
    line_bits found = 0;
    for_each_batch<T>(stretches, job.limits, [&](std::ptrdiff_t first_cell, std::ptrdiff_t stored) {
      const int x = int(first_cell);
      const T* const values = job.at.state + stored * store_.model.record;
      // Solid cells, and those beyond the end of the row, hold values that mean nothing.
      auto counts = lane < V(T(end_ - x));
      if (has_solids) counts = counts && load_bytes<V>(job.at.closeness + x) < V(solid_closeness);
      auto sleeps = counts;
      for (const auto& [value, trace] : sums_)
        sleeps = sleeps && is_asleep(load_value<V>(values + value * V::size), trace);
      const auto wakes = counts && !sleeps;
      const line_bits some = xsimd::any(wakes), first = xsimd::any(wakes && lane == V(0.0)),
                      last = xsimd::any(wakes && lane == V(T(V::size - 1)));
      found |= some << ruler_.line_of(x) | first << ruler_.line_of(x - 1) |
               last << ruler_.line_of(x + int{V::size});
    });
    return found;
  }

  storage<T>& store_;
  std::vector<watched_sum> sums_;

  unsigned steps_ = 0;
  int column_ = 0, end_ = 0;
  region rows_;
  line_ruler<T> ruler_;
  line_bits ends_ = 0;
  std::vector<line_bits> near_;
  std::array<stretch, line_ruler<T>::most_stretches> room_{};
};

}  // namespace meniscus::detail
