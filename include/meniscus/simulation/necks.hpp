#pragma once
/// The collapse of a neck in a channel with a depth.
///
/// A thread of the phase that does not wet the plates comes off them, and pinches, once it is narrower than
/// w_c = h b / (h + b) (van Steijn, Kleijn and Kreutzer 2009). h is the depth, and b the width of the
/// channel. A plane knows nothing of that, so its necks would last until they are as thin as an interface. At
/// a width w below w_c, the curvature across the depth therefore gains 2/w - 2/w_c, times that of the plates
/// over 2/h.

#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// Lengths are in cells. All ranks must make the same calls.
class neck_finder {
 public:
  static constexpr int interval = 100;  ///< The steps between two calls of `give`.

  explicit neck_finder(const rank_inputs& run)
      : run_(run),
        cells_(run.cells),
        gap_(run.cells.geometry.depth().value_or(0)),
        critical_(gap_ * run.width / (gap_ + run.width)) {}

  /// A neck that is thinner than an interface breaks by itself.
  bool is_needed() const {
    return critical_ > run_.fluids.interface_width &&
           run_.model->code().graph.find(fields::neck_curvatures<2>::name) >= 0;
  }

  /// Gives the executor the `fields::neck_curvatures` of the present state.
  [[gnu::noinline]] void give(rank_fields& state) const {
    const std::vector<double> cosines =
        plates_of(cells_.geometry, run_.width, run_.stated, state.order()).value().cosines;
    std::vector<field<>> widths(cosines.size());
    for (std::size_t k = 0; k < cosines.size(); ++k)
      if (std::abs(cosines[k]) > 1e-9)
        widths[k] = widths_of(
            state.read<double>(fields::fractions<2>::name, int(cosines[k] < 0 ? k : cosines.size())));
    if (std::ranges::all_of(widths, &field<>::empty)) return;
    state.engine().set(
        fields::neck_curvatures<2>::name, [&](const cell_index& first, int k, std::span<double> row) {
          for (std::size_t x = 0; x < row.size(); ++x) {
            const double width = widths[k].empty() ? 0 : (&widths[k][first])[x];
            row[x] = width > 0 && width < critical_
                         ? gap_ / std::max(width, run_.fluids.interface_width) - gap_ / critical_
                         : 0;
          }
        });
  }

 private:
  /// Replaces the value of each fluid cell by `rule(its address, the length of a row)`, so many `times`.
  template <std::invocable<const double*, std::ptrdiff_t> Rule>
  void spread(field<>& values, int times, const Rule& rule) const {
    const halo_plan plan = plan_of_one_layer(cells_);
    field<> next = values;
    const std::ptrdiff_t up = values.part().extent(0);
    for (int pass = 0; pass < times; ++pass, std::swap(values, next)) {
      fill_field_halo(cells_, plan, values);
      for_each_row(cells_.part, [&](const cell_index& first, int length) {
        const label* const labels = &cells_.labels[first];
        const double* const from = &values[first];
        double* const to = &next[first];
        for (int x = 0; x < length; ++x) to[x] = labels[x] == fluid_label ? rule(from + x, up) : 0;
      });
    }
  }

  /// How deep the centre of a cell lies in the phase; `critical_` unless a neighbour lies outside it.
  double depth_at(const field<>& c, const cell_index& cell) const {
    if (c[cell] <= 0.5) return 0;
    double depth = critical_;
    for (const cell_index& step : {cell_index{1}, cell_index{-1}, cell_index{0, 1}, cell_index{0, -1}}) {
      const cell_index next = cell + step;
      if (!run_.is_fluid(next) && std::holds_alternative<wall>(cells_.geometry.at(cells_.labels[next])))
        depth = std::min(depth, 0.5);
      else if (c[next] <= 0.5)
        depth = std::min(depth, (c[cell] - 0.5) / (c[cell] - c[next]));
    }
    return depth;
  }

  /// The width of the widest part of a phase near each cell; zero far from the phase.
  field<> widths_of(const field<>& fraction) const {
    const field<> c = with_halo(cells_, fraction);
    field<> depth(c.part());
    for_each_cell(cells_.part, [&](const cell_index& cell) { depth[cell] = depth_at(c, cell); });
    const int half = int(std::ceil(critical_ / 2));
    spread(depth, half, [](const double* at, std::ptrdiff_t up) {
      return std::min({at[0], 1 + std::min({at[-1], at[1], at[-up], at[up]}),
                       std::numbers::sqrt2 + std::min({at[-up - 1], at[-up + 1], at[up - 1], at[up + 1]})});
    });
    spread(depth, half + int(std::ceil(run_.fluids.interface_width)),
           [](const double* at, std::ptrdiff_t up) {
             return std::max(
                 {at[0], at[-1], at[1], at[-up], at[up], at[-up - 1], at[-up + 1], at[up - 1], at[up + 1]});
           });
    // On average the middle of a thread lies a quarter of a cell beside a centre.
    for (double& value : depth.values()) value = value > 0 ? 2 * value + 0.5 : 0;
    return depth;
  }

  const rank_inputs& run_;
  const grid& cells_;
  double gap_, critical_;
};

}  // namespace meniscus::detail
