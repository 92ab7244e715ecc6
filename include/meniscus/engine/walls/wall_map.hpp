#pragma once
/// Where in each row the fluid is, and where a stencil can see a solid.

#include <meniscus/engine/executor.hpp>

#include <meniscus/engine/sweep/row_kernel.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class wall_map {
 public:
  /// Covers the rank's part and `depth` more layers. Cells are counted from the corner of the part.
  [[gnu::noinline]] wall_map(const grid& cells, int depth)
      : cells_(region{{}, cells.size()}.grown(depth, cells.dimensions())), closeness_(closeness_of(cells)) {
    const int low = cells_.begin[0], high = cells_.end[0];
    std::optional<row_stretches> last;
    for (int z = cells_.begin[2]; z < cells_.end[2]; ++z)
      for (int y = cells_.begin[1]; y < cells_.end[1]; ++y) {
        const std::uint8_t* const row = closeness(y, z);
        row_stretches found;
        for (int radius = 0; radius < solid_closeness; ++radius) {
          const auto counts = [&](int value) {
            return value < solid_closeness && (radius == 0 || value >= solid_closeness - radius);
          };
          std::vector<stretch>& list = found[radius];
          for (int x = -round_up(-low, width); x < high; x += width) {
            if (std::none_of(row + std::max(x, low), row + std::min(x + width, high), counts)) continue;
            if (!list.empty() && list.back().end == x)
              list.back().end += width;
            else
              list.push_back({x, x + width});
          }
        }
        count_skipped(found);
        has_walls_ = has_walls_ || !found[1].empty();
        // Rows that are alike share their lists, which then stay in the cache.
        first_.push_back(found != last ? add(last.emplace(found)) : first_.back());
      }
  }

  bool has_walls() const { return has_walls_; }
  const region& cells() const { return cells_; }
  std::ptrdiff_t row_number(int y, int z) const {
    return std::ptrdiff_t{z - cells_.begin[2]} * cells_.extent(1) + (y - cells_.begin[1]);
  }
  /// Cell 0 of a row of the `solid_closeness`. The rows follow each other.
  const std::uint8_t* closeness(int y, int z) const {
    return closeness_.data() + (line_bytes + row_number(y, z) * cells_.extent(0) - cells_.begin[0]);
  }

  /// The batches with a fluid cell; with a `radius`, those with one that has a solid so near.
  std::span<const stretch> stretches(int y, int z, int radius = 0) const {
    const list_places& first = first_[row_number(y, z)];
    return {stretches_.data() + first[radius], first[radius + 1] - first[radius]};
  }

  /// Asks for the entry that `stretches` looks up, some rows before it is needed.
  void expect(int y, int z) const { prefetch(first_.data() + row_number(y, z)); }

  /// Asks for the lists and the closeness of a row.
  void expect_walls(int y, int z) const {
    prefetch_range(stretches(y, z).data(), stretches(y, z, solid_closeness - 1).data());
    prefetch_range(closeness(y, z), closeness(y + 1, z));
  }

  /// The stored cells of a row from cell 0 up to `x`, which must be a multiple of the batch size. Below cell
  /// 0 the count is negative.
  int stored_before(int x, int y, int z) const { return stored_before(stretches(y, z), x); }

  /// Where cell `x` lies among the stored cells of its row; empty if it is not stored.
  std::optional<int> stored_place(int x, int y, int z) const {
    for (const stretch& cells : stretches(y, z))
      if (x < cells.end) return x < cells.begin ? std::nullopt : std::optional(x - cells.skipped);
    return std::nullopt;
  }

 private:
  static constexpr int width = batch<T>::size;

  using row_stretches = std::array<std::vector<stretch>, solid_closeness>;  ///< By radius.
  using list_places = std::array<std::uint32_t, solid_closeness + 1>;  ///< Where each starts, and the end.

  static int stored_before(std::span<const stretch> fluid, int x) {
    int count = 0;
    for (const stretch& cells : fluid)
      count += std::clamp(x, cells.begin, cells.end) - std::clamp(0, cells.begin, cells.end);
    return count;
  }

  static void count_skipped(row_stretches& lists) {
    for (std::vector<stretch>& list : lists)
      for (stretch& cells : list) cells.skipped = cells.begin - stored_before(lists[0], cells.begin);
  }

  list_places add(const row_stretches& lists) {
    list_places places{std::uint32_t(stretches_.size())};
    for (int radius = 0; radius < solid_closeness; ++radius) {
      stretches_.insert(stretches_.end(), lists[radius].begin(), lists[radius].end());
      places[radius + 1] = std::uint32_t(stretches_.size());
    }
    return places;
  }

  /// Spreads closeness from the solids, one layer at a time and along one axis at a time. The result has a
  /// line to spare at each end, into which the load of a batch may reach.
  std::vector<std::uint8_t> closeness_of(const grid& cells) const {
    std::vector<std::uint8_t> close(cells_.cells() + 2 * std::size_t{line_bytes});
    const std::span<std::uint8_t> values = std::span(close).subspan(line_bytes, cells_.cells());
    std::transform(cells.labels.values().begin(), cells.labels.values().end(), values.begin(),
                   [](label which) { return which == fluid_label ? 0 : solid_closeness; });
    if (std::all_of(values.begin(), values.end(), std::logical_not{})) return close;
    for (std::uint8_t level = solid_closeness - 1; level > 0; --level) {
      std::size_t stride = 1;
      for (int axis = 0; axis < cells.dimensions(); stride *= cells_.extent(axis++)) {
        const std::vector<std::uint8_t> before(values.begin(), values.end());
        const std::size_t run = stride * cells_.extent(axis);
        for (std::size_t start = 0; start < values.size(); start += run)
          for (std::size_t i = start; i + stride < start + run; ++i) {
            if (before[i] >= level) values[i + stride] = std::max(values[i + stride], level);
            if (before[i + stride] >= level) values[i] = std::max(values[i], level);
          }
      }
    }
    return close;
  }

  region cells_;
  std::vector<std::uint8_t> closeness_;
  std::vector<stretch> stretches_;
  bool has_walls_ = false;
  std::vector<list_places> first_;  ///< By row.
};

}  // namespace meniscus::detail
