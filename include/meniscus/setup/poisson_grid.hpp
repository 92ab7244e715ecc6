#pragma once
/// One level of the multigrid method that solves for a starting pressure.

#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/parallel/mailbox.hpp>
#include <meniscus/engine/parallel/threads.hpp>

namespace meniscus::detail {

/// The operator (A x)_i = anchor_i x_i + Σ link_ij (x_i - x_j) over the neighbours along the axes, on a
/// rank's part of a box. Arrays have one more layer of cells all round. No result depends on how the box is
/// cut.
class poisson_grid {
 public:
  using array = field<>;

  /// The box of `cells`, halved `halvings` times. A coarse cell belongs to the rank of its first fine cell.
  poisson_grid(const grid& cells, int halvings)
      : size(halved(cells.geometry.bounds().size(), halvings)),
        part(halved(cells.part, halvings)),
        dimensions(cells.dimensions()),
        anchor(zeros()),
        cells_(&cells) {
    for (int axis = 0; axis < dimensions; ++axis) link[axis] = zeros();
    const auto wraps =
        generate<3>([&](int a) { return int(a < dimensions && cells.geometry.is_periodic(a)); });
    for (int rank = 0; rank < cells.blocks.ranks(); ++rank) {
      const region other = halved(cells.blocks.part(rank), halvings);
      for_each_cell({-wraps, wraps + cell_index{1, 1, 1}}, [&](const cell_index& turns) {
        const auto shift = generate<3>([&](int a) { return turns[a] * size[a]; });
        const bool own = rank == cells.ranks->rank();
        if (own && shift == cell_index{}) return;
        const region in = overlap(part.grown(1, dimensions), {other.begin + shift, other.end + shift});
        const region wide = other.grown(1, dimensions),
                     out = overlap(part, {wide.begin - shift, wide.end - shift});
        if (in.cells() > 0 && own) wrapped_.emplace_back(in, shift);
        if (in.cells() > 0 && !own) received_[rank].push_back(in);
        if (out.cells() > 0 && !own) sent_[rank].push_back(out);
      });
    }
  }

  cell_index size;
  region part;
  int dimensions;
  std::array<array, 3> link;  ///< From each cell to the next along an axis.
  array anchor;

  [[gnu::noinline]] array zeros() const { return array(part.grown(1, dimensions)); }

  /// Fills the layer round the part from other ranks and across periodic faces.
  void share(array& values) const {
    mailbox<double> mail;
    for (const auto& [rank, blocks] : sent_)
      for (const region& block : blocks)
        for_each_cell(block,
                      [&, &to = mail.outgoing[rank]](const cell_index& cell) { to.push_back(values[cell]); });
    for (const auto& [rank, blocks] : received_)
      for (const region& block : blocks)
        mail.incoming[rank].resize(mail.incoming[rank].size() + block.cells());
    mail.start(*cells_->ranks);
    for (const auto& [block, shift] : wrapped_)
      for_each_cell(block, [&, by = shift](const cell_index& cell) { values[cell] = values[cell - by]; });
    mail.finish(*cells_->ranks);
    for (const auto& [rank, blocks] : received_) {
      const double* next = mail.incoming[rank].data();
      for (const region& block : blocks)
        for_each_cell(block, [&](const cell_index& cell) { values[cell] = *next++; });
    }
  }

  /// Calls `visit(first cell, its offset in an array, number of cells)` for each row, on several threads.
  template <std::invocable<const cell_index&, std::ptrdiff_t, int> Visit>
  void for_each_row(const Visit& visit) const {
    const int length = part.extent(0), rows = length == 0 ? 0 : part.extent(1) * part.extent(2);
    constexpr std::size_t fewest_cells = 50'000;  // On fewer, waking the threads takes longer than the loop.
    [[maybe_unused]] const int threads = part.cells() > fewest_cells ? cells_->threads : 1;
    MENISCUS_OMP(omp parallel for num_threads(threads))
    for (int row = 0; row < rows; ++row) {
      const cell_index first = part.begin + cell_index{0, row % part.extent(1), row / part.extent(1)};
      visit(first, std::ptrdiff_t(anchor.part().offset(first)), length);
    }
  }

  /// Calls `visit(offset)` for each cell.
  template <std::invocable<std::ptrdiff_t> Visit>
  void for_each(const Visit& visit) const {
    for_each_row([&](const cell_index&, std::ptrdiff_t first, int length) {
      for (std::ptrdiff_t i = first; i < first + length; ++i) visit(i);
    });
  }

  /// From a cell to the next along `axis`, in an array.
  std::ptrdiff_t stride(int axis) const {
    const region& whole = anchor.part();
    return axis == 0 ? 1 : std::ptrdiff_t{whole.extent(0)} * (axis == 1 ? 1 : whole.extent(1));
  }

  /// `result` = `start` - A `x`. An empty `start` is zero.
  void subtract_product(const array& start, array& x, array& result) const {
    share(x);
    for_each_row([&](const cell_index& first, std::ptrdiff_t, int length) {
      const double *const in = &x[first], *const held = &anchor[first];
      double* const out = &result[first];
      if (start.empty()) std::fill_n(out, length, 0.0);
      const double* const from = start.empty() ? out : &start[first];
      MENISCUS_OMP(omp simd)
      for (int i = 0; i < length; ++i) out[i] = from[i] - held[i] * in[i];
      for (int axis = 0; axis < dimensions; ++axis) {
        const double* const k = &link[axis][first];
        const std::ptrdiff_t s = stride(axis);
        for (int i = 0; i < length; ++i)
          out[i] = out[i] + k[i] * (in[i + s] - in[i]) + k[i - s] * (in[i - s] - in[i]);
      }
    });
  }

  /// Adds `factor` times the `values` of each cell of `fine` to its cell of `sums`. With an `axis`, just the
  /// last layer of fine cells along that counts.
  void gather(const poisson_grid& fine, const array& values, double factor, array& sums,
              int axis = -1) const {
    for_each_row([&](const cell_index& first, std::ptrdiff_t, int length) {
      region children = overlap({2 * first, 2 * first + cell_index{2 * length, 2, 2}}, {{}, fine.size});
      if (axis > 0) children.begin[axis] = children.end[axis] - 1;
      const int count = children.extent(0);
      double* const out = &sums[first];
      for (int z = children.begin[2]; z < children.end[2]; ++z)
        for (int y = children.begin[1]; y < children.end[1]; ++y) {
          const double* const in = &values[{children.begin[0], y, z}];
          for (int i = 0; i < count; ++i)
            if (axis != 0 || i % 2 == 1 || i == count - 1) out[i / 2] += factor * in[i];
        }
    });
  }

 private:
  static cell_index halved(const cell_index& cell, int times) {
    return generate<3>([&](int a) { return (cell[a] + (1 << times) - 1) >> times; });
  }
  static region halved(const region& cells, int times) {
    return {halved(cells.begin, times), halved(cells.end, times)};
  }

  const grid* cells_;
  std::map<int, std::vector<region>> sent_, received_;
  std::vector<std::pair<region, cell_index>> wrapped_;
};

}  // namespace meniscus::detail
