#pragma once
/// Where in each row the fluid is, and where a stencil can see a solid.

#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/padded_array.hpp>
#include <meniscus/engine/row_kernel.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class wall_map {
 public:
  wall_map(const grid& cells, const row_shape& shape)
      : shape_(shape), closeness_(shape, 1, page_use::sparse) {
    const field<std::uint8_t> close = closeness_of(cells);
    const int low = shape.cells.begin[0], high = shape.cells.end[0];
    std::optional<row_stretches> last;
    for (int z = shape.cells.begin[2]; z < shape.cells.end[2]; ++z)
      for (int y = shape.cells.begin[1]; y < shape.cells.end[1]; ++y) {
        const std::uint8_t* const row = &close[{0, y, z}];
        for (int x = low; x < high; ++x)
          if (row[x] != 0) closeness_.row(y, z)[x] = row[x];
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
        // Rows that are alike share their lists, which then stay in the cache.
        if (found != last) add(last.emplace(found));
        kinds_.push_back(static_cast<std::uint32_t>(first_.size() - 1 - solid_closeness));
      }
  }

  const padded_array<T>& closeness() const { return closeness_; }

  /// The batches with a fluid cell; with a `radius`, those with one that has a solid so near.
  std::span<const stretch> stretches(int y, int z, int radius = 0) const {
    const std::size_t* const first = &first_[kinds_[shape_.row_number(y, z)] + radius];
    return {stretches_.data() + first[0], first[1] - first[0]};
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

  void add(const row_stretches& lists) {
    for (const std::vector<stretch>& list : lists) {
      stretches_.insert(stretches_.end(), list.begin(), list.end());
      first_.push_back(stretches_.size());
    }
  }

  /// Spreads closeness from the solids, one layer at a time and along one axis at a time.
  field<std::uint8_t> closeness_of(const grid& cells) const {
    field<std::uint8_t> close(shape_.cells);
    const std::span<std::uint8_t> values = close.values();
    std::transform(cells.labels.values().begin(), cells.labels.values().end(), values.begin(),
                   [](label which) { return which == fluid_label ? 0 : solid_closeness; });
    if (std::all_of(values.begin(), values.end(), std::logical_not{})) return close;
    for (std::uint8_t level = solid_closeness - 1; level > 0; --level) {
      std::size_t stride = 1;
      for (int axis = 0; axis < cells.dimensions(); stride *= shape_.cells.extent(axis++)) {
        const std::vector<std::uint8_t> before(values.begin(), values.end());
        const std::size_t run = stride * shape_.cells.extent(axis);
        for (std::size_t start = 0; start < values.size(); start += run)
          for (std::size_t i = start; i + stride < start + run; ++i) {
            if (before[i] >= level) values[i + stride] = std::max(values[i + stride], level);
            if (before[i + stride] >= level) values[i] = std::max(values[i], level);
          }
      }
    }
    return close;
  }

  row_shape shape_;
  padded_array<T> closeness_;
  std::vector<stretch> stretches_;
  std::vector<std::size_t> first_{0};
  std::vector<std::uint32_t> kinds_;  ///< For each row, its place in `first_`.
};

}  // namespace meniscus::detail
