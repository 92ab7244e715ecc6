#pragma once
/// Conjugate gradients, preconditioned by a multigrid cycle that merges cells two by two.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/setup/poisson_grid.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls.
class poisson_solver {
 public:
  using array = poisson_grid::array;

  /// `finest` has its links and anchors set in the rank's own cells.
  poisson_solver(const grid& cells, poisson_grid finest) : ranks_(cells.ranks), threads_(cells.threads) {
    add_level(std::move(finest));
    while (levels_.back().cells.size != cell_index{1, 1, 1}) {
      const poisson_grid& fine = levels_.back().cells;
      poisson_grid coarse(cells, static_cast<int>(levels_.size()));
      // A coarse link is twice as long as the fine links that it stands for.
      coarse.gather(fine, fine.anchor, 0.5, coarse.anchor);
      for (int axis = 0; axis < fine.dimensions; ++axis)
        if (coarse.size[axis] > 1) coarse.gather(fine, fine.link[axis], 0.5, coarse.link[axis], axis);
      add_level(std::move(coarse));
    }
  }

  /// The x with A x = `source`, to a millionth in the energy norm. Without an anchor its level is arbitrary.
  array solve(array source) {
    constexpr int most_rounds = 200;
    constexpr double tolerance_squared = 1e-12;
    level& top = levels_.front();
    top.source = std::move(source);
    array solution = top.cells.zeros(), direction = top.cells.zeros();
    double *const x = solution.values().data(), *const p = direction.values().data();
    double *const r = top.source.values().data(), *const z = top.guess.values().data();
    const double* const minus_product = top.defect.values().data();
    double first = 0, last = 0;
    for (int round = 0; round < most_rounds; ++round) {
      cycle(0);
      const double now = dot(top.source, top.guess), turn = round == 0 ? 0 : now / last;
      if (round == 0) first = now;
      if (!(now > tolerance_squared * first)) break;
      top.cells.for_each([=](std::ptrdiff_t i) { p[i] = z[i] + turn * p[i]; });
      top.cells.subtract_product({}, direction, top.defect);
      const double curvature = -dot(direction, top.defect), step = now / curvature;
      if (!(curvature > 0)) break;
      top.cells.for_each([=](std::ptrdiff_t i) { x[i] += step * p[i], r[i] += step * minus_product[i]; });
      last = now;
    }
    return solution;
  }

 private:
  struct level {
    poisson_grid cells;
    array ease;  ///< The inverse of the diagonal; zero in a cell without links.
    array source, guess, defect;
  };

  void add_level(poisson_grid cells) {
    cells.share(cells.anchor);
    array ease = cells.anchor;
    double* const diagonal = ease.values().data();
    for (int axis = 0; axis < cells.dimensions; ++axis) {
      cells.share(cells.link[axis]);
      cells.for_each([=, k = cells.link[axis].values().data(), s = cells.stride(axis)](std::ptrdiff_t i) {
        diagonal[i] += k[i] + k[i - s];
      });
    }
    cells.for_each([=](std::ptrdiff_t i) { diagonal[i] = diagonal[i] > 0 ? 1 / diagonal[i] : 0; });
    // The source of the finest level comes with `solve`.
    array source = levels_.empty() ? array{} : cells.zeros(), guess = cells.zeros(), defect = cells.zeros();
    levels_.push_back(
        {std::move(cells), std::move(ease), std::move(source), std::move(guess), std::move(defect)});
  }

  double dot(const array& a, const array& b) const {
    std::vector<exact_sum> slabs(threads_);
    for_each_slab(levels_.front().cells.part, threads_, [&](int number, const region& slab) {
      std::vector<double> terms(slab.extent(0));
      for_each_row(slab, [&](const cell_index& first, int length) {
        std::transform(&a[first], &a[first] + length, &b[first], terms.begin(), std::multiplies{});
        slabs[number].add(terms);
      });
    });
    exact_sum total;
    for (const exact_sum& slab : slabs) total += slab;
    return sum_over(*ranks_, total);
  }

  /// A step of Jacobi's method. The weights `gentle` and `bold` together damp all short waves (Chebyshev).
  static void smooth(level& on, double weight) {
    on.cells.subtract_product(on.source, on.guess, on.defect);
    on.cells.for_each([=, x = on.guess.values().data(), ease = on.ease.values().data(),
                       r = on.defect.values().data()](std::ptrdiff_t i) { x[i] += weight * ease[i] * r[i]; });
  }

  /// Makes the guess of a level from its source.
  void cycle(std::size_t depth) {  // NOLINT(*-no-recursion): once for each level
    constexpr double gentle = 0.56, bold = 1.39;
    level& on = levels_[depth];
    on.cells.for_each([x = on.guess.values().data(), ease = on.ease.values().data(),
                       r = on.source.values().data()](std::ptrdiff_t i) { x[i] = gentle * ease[i] * r[i]; });
    smooth(on, bold);
    if (depth + 1 == levels_.size()) return;
    level& coarse = levels_[depth + 1];
    on.cells.subtract_product(on.source, on.guess, on.defect);
    on.cells.share(on.defect);
    std::fill(coarse.source.values().begin(), coarse.source.values().end(), 0);
    coarse.cells.gather(on.cells, on.defect, 1, coarse.source);
    cycle(depth + 1);
    add_correction(coarse, on);
    smooth(on, bold);
    smooth(on, gentle);
  }

  static void add_correction(level& coarse, level& fine) {
    coarse.cells.share(coarse.guess);
    fine.cells.for_each_row([&](const cell_index& first, std::ptrdiff_t, int length) {
      const double* const in = &coarse.guess[{first[0] / 2, first[1] / 2, first[2] / 2}];
      double* const out = &fine.guess[first];
      for (int i = 0; i < length; ++i) out[i] += in[(i + first[0] % 2) / 2];
    });
  }

  std::shared_ptr<const communicator> ranks_;
  int threads_;
  std::vector<level> levels_;
};

}  // namespace meniscus::detail
