#pragma once
/// Where the bodies of gas are, and how large.
///
/// g is the sum of the fractions of the gases. The share of a cell that counts as gas is
///
///     s = clamp((g - ε) / (1 - 2ε), 0, 1),
///
/// which is flat in a nearly pure phase, where sound leaves ripples. A cell of an interface belongs to the
/// body that the steepest ascent of g leads to. So two bodies with a thin film between them each have their
/// own side of it.

#include <meniscus/core/simd.hpp>
#include <meniscus/engine/sweep/tiling.hpp>
#include <meniscus/geometry/domain_bodies.hpp>
#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/gas/body_sums.hpp>
#include <meniscus/simulation/gas/volume_control.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class gas_map {
 public:
  /// `is_gas` is 1 or 0 for each phase, in the model's order.
  [[gnu::cold]] gas_map(const grid& cells, std::vector<double> is_gas, double width)
      : cells_(cells),
        is_gas_(std::move(is_gas)),
        width_(width),
        longest_ascent_(int(std::ceil(width * std::sqrt(cells.dimensions()))) + 1),
        halo_(cells, [&](const region& part) { return with_halo(part); }),
        gas_(with_halo(cells.part)),
        numbers_(gas_.part()),
        strides_{1, gas_.part().extent(0), std::ptrdiff_t{gas_.part().extent(0)} * gas_.part().extent(1)} {}

  /// Reads the fractions, and finds the bodies.
  [[gnu::noinline]] bodies read(executor& engine) {
    read_gas(engine);
    bodies found = bodies_of_phase(cells_.geometry, gas_, cells_.part, *cells_.ranks, cells_.threads);
    found.paint(numbers_);
    fill_field_halo(cells_, halo_, gas_), fill_field_halo(cells_, halo_, numbers_);
    find_rim();
    return found;
  }

  /// Of the bodies that `read` has just found.
  [[gnu::noinline]] std::vector<body_size> sizes(const bodies& found) const {
    body_sums<4> sums(found.count());
    // These terms are multiples of 1/2, so their sum does not depend on where ranks cut a run.
    for (const cell_run& run : found.runs)
      sums.add(run.body, {run.length * weight(run.first[0] + 0.5 * run.length), 0, 0, double(run.length)});
    for (const rim_cell& each : rim_) {
      const double g = gas_[each.cell], volume = weight(each.cell[0] + 0.5);
      const bool is_stiff = g > body_fraction && 1 - g > 1 / high_density_ratio;
      sums.add(each.body,
               {volume * each.surplus, volume * g * (1 - g), volume * (1 - share(g)), is_stiff ? -1.0 : 0});
    }
    std::vector<body_size> result;
    const double turn = cells_.geometry.girth(1);
    for (const auto& [volume, mixed, liquid, soft_cells] : sums.over(*cells_.ranks))
      result.push_back({turn * volume, turn * 4 / width_ * mixed, turn * liquid, soft_cells > 0});
    return result;
  }

  /// The number of the body to which a cell belongs; 0 for none.
  int owner(const cell_index& cell) const {
    const std::optional<cell_index> top =
        ascend(cell, [](const cell_index& /*at*/, double g) { return g > body_fraction; });
    return top ? numbers_[*top] : 0;
  }

  /// The mean of `values` in each of some `earlier` bodies. The cells that are nearest to pure gas count
  /// most. The values must be of order 1 at most.
  [[gnu::cold]] std::vector<double> means(const bodies& earlier, const field<>& values) const {
    body_sums<2> sums(earlier.count());
    for (const cell_run& run : earlier.runs)
      for (cell_index cell = run.first; cell[0] < run.end(); ++cell[0]) {
        const double purity = math::pow<8>(share(gas_[cell]));
        sums.add(run.body, {purity * values[cell], purity});
      }
    std::vector<double> result;
    for (const auto& [weighted, total] : sums.over(*cells_.ranks))
      result.push_back(total > 0 ? weighted / total : 0);
    return result;
  }

  /// In each cell, s times the value of the `earlier` body that its gas has come from.
  [[gnu::cold]] field<> spread_by_origin(const bodies& earlier, const std::vector<double>& values) const {
    field<int> origins(gas_.part());
    earlier.paint(origins);
    fill_field_halo(cells_, halo_, origins);
    field<> result(cells_.part);
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (const auto top = ascend(cell, [&](const cell_index& at, double /*g*/) { return origins[at] != 0; }))
        result[cell] = share(gas_[cell]) * values[origins[*top] - 1];
    });
    return result;
  }

  /// In each cell, `base` plus s times the value of its body. The result takes the memory of g, so it is the
  /// last call before the next `read`.
  [[gnu::noinline]] field<>& spread(const bodies& found, const std::vector<double>& values, double base) {
    for_each_row(cells_.part, cells_.threads,
                 [&](const cell_index& first, int length) { std::fill_n(&gas_[first], length, base); });
    for (const cell_run& run : found.runs)
      std::fill_n(&gas_[run.first], run.length, base + values[run.body - 1]);
    for (const rim_cell& each : rim_) gas_[each.cell] += each.surplus * values[each.body - 1];
    return gas_;
  }

 private:
  static constexpr double margin = 0.02;  ///< ε.

  /// A cell of an interface.
  struct rim_cell {
    cell_index cell;
    int body = 0;
    double surplus = 0;  ///< s, less 1 if the cell lies in a run of its body.
  };

  static double share(double g) { return std::clamp((g - margin) / (1 - 2 * margin), 0.0, 1.0); }
  /// The volume of a cell at `x`, over `domain::girth(1)`.
  double weight(double x) const { return cells_.geometry.is_axisymmetric() ? x : 1; }

  /// Grows a part along the axes that ranks cut. Along the others an ascent stays within the part.
  region with_halo(const region& part) const {
    region wide = with_neighbours(cells_, part, longest_ascent_);
    for (int axis = 0; axis < 3; ++axis)
      if (!cells_.blocks.is_cut(axis)) wide.begin[axis] = part.begin[axis], wide.end[axis] = part.end[axis];
    return wide;
  }

  void read_gas(executor& engine) {
    const auto first_gas = std::ranges::find(is_gas_, 1.0) - is_gas_.begin();
    const std::array names{fields::fractions<2>::name};
    engine.view_together(names, [&](int, const cell_index& first, int place, std::span<const double> values) {
      if (is_gas_[place] == 0) return;
      double* const row = &gas_[first];
      if (place == first_gas)
        std::ranges::copy(values, row);
      else
        std::transform(values.begin(), values.end(), row, row, std::plus{});
      const label* const labels = &cells_.labels[first];
      for (std::size_t x = 0; x < values.size() && cells_.geometry.solids() > 0; ++x)
        if (labels[x] != fluid_label) row[x] = 0;
    });
  }

  void find_rim() {
    rim_.clear();
    const auto is_mixed = [](double g) { return std::abs(g - 0.5) < 0.5 - margin; };
    for (const cell_run& run : runs_where(gas_, cells_.part, cells_.threads, is_mixed))
      for (int x = 0; x < run.length; ++x) rim_.push_back({run.first + cell_index{x}});
    // The list is shared out as if it were a column of cells.
    for_each_slab({{}, {1, int(rim_.size()), 1}}, cells_.threads, [&](int, const region& some) {
      for (rim_cell& each : std::span(rim_).subspan(some.begin[1], some.extent(1))) {
        const double g = gas_[each.cell];
        each.body = owner(each.cell), each.surplus = share(g) - (g > body_fraction ? 1 : 0);
      }
    });
    std::erase_if(rim_, [](const rim_cell& each) { return each.body == 0; });
  }

  /// The first cell that `is_goal(cell, g)` on the steepest ascent from a cell that has some gas.
  template <std::predicate<const cell_index&, double> Goal>
  std::optional<cell_index> ascend(cell_index cell, const Goal& is_goal) const {
    if (!(gas_[cell] > margin)) return std::nullopt;
    const double* here = &gas_[cell];
    for (int steps = 0; !is_goal(cell, *here); ++steps) {
      if (steps == longest_ascent_) return std::nullopt;
      const std::size_t best = cells_.dimensions() == 2 ? steepest<2>(cell, here) : steepest<3>(cell, here);
      if (best == 0) return std::nullopt;
      const int axis = int(best - 1) / 2, move = move_from(cell, axis, best % 2 == 0 ? 1 : -1);
      cell[axis] += move, here += move * strides_[axis];
    }
    return cell;
  }

  /// The face neighbour with the most gas, counted from 1 in the order -x, +x, -y, ...; 0 if none has more
  /// than the cell itself, whose g is `*here`.
  template <int D>
  std::size_t steepest(const cell_index& cell, const double* here) const {
    double most = *here;
    std::size_t best = 0;
    unroll<2 * D>([&](int k) {
      const double g = here[move_from(cell, k / 2, k % 2 * 2 - 1) * strides_[k / 2]];
      best = g > most ? k + 1 : best, most = std::max(most, g);
    });
    return best;
  }

  /// How far a `step` of ±1 along `axis` moves: round a periodic box, and nowhere at another face.
  int move_from(const cell_index& cell, int axis, int step) const {
    const region& known = gas_.part();
    if (step < 0 ? cell[axis] > known.begin[axis] : cell[axis] + 1 < known.end[axis]) [[likely]]
      return step;
    return cells_.geometry.is_periodic(axis) ? step - step * known.extent(axis) : 0;
  }

  const grid& cells_;
  std::vector<double> is_gas_;
  double width_;
  int longest_ascent_;  ///< In steps along the axes. g rises from ε to 1/2 within one interface width.
  halo_plan halo_;
  field<> gas_;         ///< g, with a halo.
  field<int> numbers_;  ///< Of the bodies, in the cells of their runs; stale in the others.
  std::array<std::ptrdiff_t, 3> strides_;  ///< Of both fields.
  std::vector<rim_cell> rim_;
};

}  // namespace meniscus::detail
