#pragma once
/// The state of a rank's cells: the stored values of all populations, and the kept fields.
///
/// Batches that are wholly solid are not stored: those of a row that hold fluid follow each other.
///
/// A step writes each row over its old values, just after it has read them, so the state crosses the memory
/// bus once in each direction. Tiles overlap, though, and a tile needs the old state round its edge. So a row
/// near the edge of a band has two copies, which take turns. sweep/column_edges.hpp does the
/// like for a row that is cut into columns.

#include <meniscus/engine/parallel/halo.hpp>
#include <meniscus/engine/sweep/row_place.hpp>
#include <meniscus/engine/sweep/tiling.hpp>
#include <meniscus/engine/walls/wall_map.hpp>

namespace meniscus::detail {

/// Cells are counted from the corner of the rank's part. `parity` is that of the number of steps.
template <std::floating_point T>
class population_store {
 public:
  [[gnu::cold]] population_store(const grid& cells, const tiling& tiles, const wall_map<T>& walls,
                                 const model_shape& model)
      : cells_(cells),
        tiles_(tiles),
        walls_(walls),
        record_(model.record),
        has_ghosts_{
            {cells.blocks.is_cut(0) || tiles.columns() > 1, cells.blocks.is_cut(1), cells.blocks.is_cut(2)}},
        ghosts_(cells, [&](const region& part) { return with_ghosts(part, model.depth); }),
        rows_(region{{}, cells.size()}.grown(model.depth + 2, cells.dimensions())) {
    const std::ptrdiff_t margin = has_ghosts_[0] ? round_up(model.depth, width) : 0;
    // Of one copy of a row, in values.
    const auto length_of = [&](int y, int z) {
      return round_up((stored_cells(y, z) + 2 * margin) * record_, line_bytes / sizeof(T));
    };
    const region stored = with_ghosts(cells.part, model.depth);
    const auto place_rows = [&](const auto& visit) {
      for (int share = 0; share < tiles.shares(); ++share)
        for (const region& band : tiles.bands(share))
          for_each_row(band, [&](int y, int z) { visit(y, z, tiles.is_shared(y, z) ? 2 : 1); });
      for_each_row({stored.begin - cells.part.begin, stored.end - cells.part.begin}, [&](int y, int z) {
        if (!cells.part.contains(cells.part.begin + cell_index{0, y, z})) visit(y, z, 1);
      });
    };
    std::size_t count = 0;
    place_rows([&](int y, int z, int copies) { count += copies * length_of(y, z); });
    values_ = {count + std::size_t(width) * record_, page_use::dense};
    unstored_ = values_.data() + count;
    table_.resize(std::size_t(rows_.extent(1)) * rows_.extent(2));
    T* next = values_.data();
    place_rows([&](int y, int z, int copies) {
      table_[number(y, z)] = {next + margin * record_,
                              next + (copies - 1) * length_of(y, z) + margin * record_};
      next += copies * length_of(y, z);
    });
    // Across a periodic face of an axis that ranks do not cut, a row is its image.
    for_each_row(rows_, [&](int y, int z) {
      const auto image = [&](int axis, int i) {
        return has_ghosts_[axis] ? i : cells.geometry.fold(axis, i).coordinate;
      };
      table_[number(y, z)] = table_[number(image(1, y), image(2, z))];
      if (row(0, y, z) == nullptr) table_[number(y, z)] = table_[number(0, 0)];  // Only ever prefetched.
    });
  }

  template <std::invocable<int, int> Visit>
  static void for_each_row(const region& rows, const Visit& visit) {
    for (int z = rows.begin[2]; z < rows.end[2]; ++z)
      for (int y = rows.begin[1]; y < rows.end[1]; ++y) visit(y, z);
  }

  /// Whether the cells beyond the ends of a row are stored, and swept like those of the row.
  bool has_ghost_columns() const { return has_ghosts_[0]; }
  bool has_local_ghosts() const { return !ghosts_.local.empty(); }

  T* row(int parity, int y, int z) const { return table_[number(y, z)][parity]; }
  /// Asks for the entry that `row` looks up, some rows before it is needed.
  void expect(int y, int z) const { prefetch(table_.data() + number(y, z)); }
  /// The first value of a cell; each further one lies a batch on. All cells that are not stored share a
  /// place.
  T* first_value(int parity, const cell_index& cell) const {
    const std::optional<int> place = walls_.stored_place(cell[0], cell[1], cell[2]);
    return place ? row(parity, cell[1], cell[2]) + state_place<T>(*place, record_) : unstored_;
  }
  T& at(int parity, const cell_index& cell, int value) const {
    return first_value(parity, cell)[value * width];
  }

  /// Calls `visit(x, stored value)` for one value of each stored cell of a row of the part.
  template <std::invocable<int, T&> Visit>
  void for_each_stored(int parity, int y, int z, int value, const Visit& visit) const {
    T* const values = row(parity, y, z) + value * width;
    for (const stretch& cells : walls_.stretches(y, z))
      for (int x = std::max(cells.begin, 0); x < std::min(cells.end, cells_.size()[0]); ++x)
        visit(x, values[state_place<T>(x - cells.skipped, record_)]);
  }

  /// Adds `factor` times `amounts[x]` to one value of each stored cell of a row of the part. The end of
  /// the row takes the same instructions as the rest, so no bit depends on where a rank's part ends.
  void add_to_row(int parity, int y, int z, int value, double factor, const double* amounts) const {
    T* const values = row(parity, y, z) + value * width;
    for (const stretch& cells : walls_.stretches(y, z))
      for (int x = std::max(cells.begin, 0), end = std::min(cells.end, cells_.size()[0]); x < end;
           x += width) {
        std::array<T, width> copies;  // NOLINT(*-member-init): filled if it is used
        const T* terms = copies.data();
        if (x + width > end)
          std::fill(std::copy(amounts + x, amounts + end, copies.begin()), copies.end(), T{});
        else if constexpr (std::same_as<T, double>)
          terms = amounts + x;
        else
          std::copy_n(amounts + x, width, copies.begin());
        T* const target = values + std::ptrdiff_t{x - cells.skipped} * record_;
        store_batch(load_value<batch<T>>(target) + T(factor) * load_value<batch<T>>(terms), target);
      }
  }

  /// Makes the pages of a share's rows resident, near the thread that calls.
  void touch(int share) const {
    for (const region& band : tiles_.bands(share))
      for_each_row(band, [&](int y, int z) {
        for (const int parity : {0, 1}) std::fill_n(row(parity, y, z), stored_cells(y, z) * record_, T{});
      });
  }

  /// Fills the ghost cells whose images this rank has. Each of `members` threads does its part.
  void copy_ghosts(int parity, int member, int members) const {
    int count = 0;
    halo_plan::for_each_row(ghosts_.local,
                            [&](const block& copy, const cell_index& first, const cell_index& image) {
                              if (count++ / 64 % members != member) return;
                              for (int x = 0; x < copy.target.extent(0); ++x) {
                                T* const to = first_value(parity, first + cell_index{x});
                                const T* const from = first_value(parity, image + cell_index{x});
                                for (int k = 0; k < record_ && to != unstored_; ++k)
                                  to[k * width] = from[k * width];
                              }
                            });
  }

  /// Fills those whose images other ranks have. All ranks must call.
  void exchange_ghosts(int parity) {
    mail_.clear();
    for (const auto& [rank, blocks] : ghosts_.sent)
      for_each_piece(parity, blocks, true,
                     [&values = mail_.outgoing[rank]](const T* first, std::size_t count) {
                       values.insert(values.end(), first, first + count);
                     });
    // Ranks that are neighbours across one face can differ in how thick they are.
    for (const auto& [rank, blocks] : ghosts_.received) {
      std::size_t total = 0;
      for_each_piece(parity, blocks, false, [&](const T*, std::size_t count) { total += count; });
      mail_.incoming[rank].resize(total);
    }
    mail_.start(*cells_.ranks);
    mail_.finish(*cells_.ranks);
    for (const auto& [rank, blocks] : ghosts_.received)
      for_each_piece(parity, blocks, false,
                     [next = mail_.incoming[rank].data()](T* first, std::size_t count) mutable {
                       std::copy_n(std::exchange(next, next + count), count, first);
                     });
  }

 private:
  using block = halo_plan::block;
  static constexpr int width = batch<T>::size;

  std::ptrdiff_t stored_cells(int y, int z) const {
    return walls_.stored_before(round_up(cells_.size()[0], width), y, z);
  }

  region with_ghosts(const region& part, int depth) const {
    region wide = with_neighbours(cells_, part, depth);
    for (int axis = 0; axis < 3; ++axis)
      if (!has_ghosts_[axis]) wide.begin[axis] = part.begin[axis], wide.end[axis] = part.end[axis];
    return wide;
  }

  std::size_t number(int y, int z) const {
    return std::size_t(z - rows_.begin[2]) * rows_.extent(1) + (y - rows_.begin[1]);
  }

  /// Visits the values of some blocks, or of their images, in contiguous pieces.
  template <std::invocable<T*, std::size_t> Visit>
  void for_each_piece(int parity, const std::vector<block>& blocks, bool images, Visit visit) const {
    halo_plan::for_each_row(
        blocks, [&](const block& copy, const cell_index& target, const cell_index& image) {
          const cell_index first = images ? image : target;
          const int length = copy.target.extent(0), whole = target[0] == 0 ? length / width * width : 0;
          visit(row(parity, first[1], first[2]),
                std::size_t(walls_.stored_before(whole, first[1], first[2])) * record_);
          for (int x = whole; x < length; ++x) {
            T* const values = first_value(parity, first + cell_index{x});
            for (int k = 0; k < record_; ++k) visit(values + k * width, 1);
          }
        });
  }

  const grid& cells_;
  const tiling& tiles_;
  const wall_map<T>& walls_;
  int record_;
  std::array<bool, 3> has_ghosts_;
  halo_plan ghosts_;
  region rows_;  ///< Those that `table_` lists.
  T* unstored_ = nullptr;
  pages<T> values_;
  std::vector<std::array<T*, 2>> table_;  ///< Cell 0 of each row, at each parity.
  mailbox<T> mail_;
};

}  // namespace meniscus::detail
