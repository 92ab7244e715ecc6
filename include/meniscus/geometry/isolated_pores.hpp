#pragma once
/// The pores that no path joins to the two ends of a sample.

#include <meniscus/core/collective.hpp>
#include <meniscus/geometry/domain.hpp>
#include <meniscus/geometry/domain_bodies.hpp>
#include <meniscus/geometry/scan.hpp>

namespace meniscus {

struct isolated_pores {
  int count = 0;
  int through = 0;                 ///< The other regions of fluid.
  double porosity = 0;             ///< Of the sample, with all its pores.
  std::vector<std::size_t> cells;  ///< Their places in the box, x fastest, in order.

  /// Finds the regions of fluid that do not lead through `sample` along `axis`. All ranks must call, and each
  /// reads one slab of the sample.
  isolated_pores(const domain& sample, int axis, const communicator& ranks = communicator{}) {
    const box& bounds = sample.bounds();
    if (axis < 0 || axis >= bounds.dimensions())
      detail::refuse("axis is {}; a box of {} has the axes 0 (x) to {}", axis, bounds.name(),
                     bounds.vertical());
    const auto cut = [&](int rank) {
      return int(std::int64_t{bounds.size(bounds.vertical())} * rank / ranks.size());
    };
    region slab = bounds.whole();
    slab.begin[bounds.vertical()] = cut(ranks.rank()), slab.end[bounds.vertical()] = cut(ranks.rank() + 1);
    field<label> labels;
    detail::collectively(ranks, [&] { labels = sample.labels(slab); });
    const detail::bodies pores = detail::bodies_of_pores(sample, labels, ranks);
    count = int(std::ranges::count_if(pores.spans, [&](const vec<bool, 3>& spans) { return !spans[axis]; }));
    through = pores.count() - count;
    porosity = double(detail::counts_over(ranks, {std::ranges::count(labels.values(), fluid_label)})[0]) /
               double(bounds.cells());
    for (const detail::cell_run& run : pores.runs)
      for (int x = 0; x < run.length && !pores.spans[run.body - 1][axis]; ++x)
        cells.push_back(bounds.whole().offset(run.first) + x);
    cells = ranks.gather(cells);
  }

  /// Makes them one more solid of `sample`.
  void fill_in(domain& sample) const {
    if (cells.empty()) return;
    const auto marked = [listed = std::make_shared<const std::vector<std::size_t>>(cells),
                         whole = sample.bounds().whole()](const region& part, const scan::sink& take) {
      for (const std::size_t place : *listed) {
        const std::size_t row = place / whole.extent(0);
        const cell_index cell{int(place % whole.extent(0)), int(row % whole.extent(1)),
                              int(row / whole.extent(1))};
        if (part.contains(cell)) take(cell, 1);
      }
    };
    sample.add(scan(sample.bounds(), marked), {{1, wall{}}});
  }
};

}  // namespace meniscus
