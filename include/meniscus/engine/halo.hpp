#pragma once
/// Fills the cells round a rank's part from their images: across periodic faces, mirrors and other ranks.

#include <bit>
#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/mailbox.hpp>
#include <meniscus/engine/padded_array.hpp>

namespace meniscus::detail {

/// An array whose halo is to be filled.
template <std::floating_point T>
struct haloed {
  const padded_array<T>* values;
  int components;
  unsigned (*odd_axes)(int);
};

constexpr bool changes_sign(unsigned odd_axes, unsigned mirrors) {
  return std::popcount(odd_axes & mirrors) % 2 == 1;
}

/// Beyond a wall or an open face, the image is the nearest cell inside.
template <std::floating_point T>
class halo_exchange {
 public:
  /// With `whole_rows`, each row has already filled its own halo along x, and is copied with it.
  halo_exchange(const grid& cells, int depth, bool whole_rows = false) : ranks_(*cells.ranks) {
    for (int rank = 0; rank < cells.blocks.ranks(); ++rank) {
      const region part = cells.blocks.part(rank), wide = part.grown(depth, cells.dimensions());
      const std::vector<run> along_x =
          whole_rows ? std::vector<run>{{wide.begin[0], wide.end[0], wide.begin[0], true}}
                     : runs(cells, 0, part, wide);
      for (const run& z : runs(cells, 2, part, wide))
        for (const run& y : runs(cells, 1, part, wide))
          for (const run& x : along_x) {
            if (x.inside && y.inside && z.inside) continue;
            const int owner = cells.blocks.owner({std::max(x.image, 0), y.image, z.image});
            const block copy{{cell_index{x.begin, y.begin, z.begin} - part.begin,
                              cell_index{x.end, y.end, z.end} - part.begin},
                             cell_index{x.image, y.image, z.image} - cells.part.begin,
                             unsigned{x.mirrored} | unsigned{y.mirrored} << 1U | unsigned{z.mirrored} << 2U};
            if (rank == ranks_.rank())
              (owner == rank ? local_ : received_[owner]).push_back(copy);
            else if (owner == ranks_.rank())
              sent_[rank].push_back(copy);
          }
    }
  }

  /// Sends what other ranks need, and fills what this rank has itself.
  void start(std::span<const haloed<T>> arrays) {
    mail_.clear();
    for (const auto& [rank, blocks] : sent_)
      for_each_row(blocks, arrays, [&, &values = mail_.outgoing[rank]](const row_copy& row) {
        values.resize(values.size() + row.length);
        row.read(values.data() + values.size() - row.length);
      });
    for (const auto& [rank, blocks] : received_) {
      std::size_t count = 0;
      for (const block& copy : blocks)
        for (const haloed<T>& array : arrays) count += copy.target.cells() * array.components;
      mail_.incoming[rank].resize(count);
    }
    mail_.start(ranks_);
    for_each_row(local_, arrays, [](const row_copy& row) { row.read(row.target()); });
  }

  /// Fills the rest.
  void finish(std::span<const haloed<T>> arrays) {
    mail_.finish(ranks_);
    for (const auto& [rank, blocks] : received_) {
      const T* next = mail_.incoming[rank].data();
      for_each_row(blocks, arrays, [&](const row_copy& row) {
        std::copy_n(next, row.length, row.target());
        next += row.length;
      });
    }
  }

  void fill(const haloed<T>& array) {
    start({&array, 1});
    finish({&array, 1});
  }

 private:
  /// Coordinates whose images follow each other on one rank, downwards if `mirrored`.
  struct run {
    int begin, end, image;
    bool inside, mirrored = false;
  };

  struct block {
    region target;     ///< Counted from the corner of the receiver's part.
    cell_index image;  ///< Of the first cell, counted from the corner of this rank's part.
    unsigned mirrors;
  };

  struct row_copy {
    const padded_array<T>& values;
    cell_index to, from;
    int component, length, stride;
    T sign;

    T* target() const { return values.at(to, component); }
    void read(T* into) const {
      const T* const source = values.at(from, component);
      for (std::ptrdiff_t i = 0; i < length; ++i) into[i] = sign * source[i * stride];
    }
  };

  static std::vector<run> runs(const grid& cells, int axis, const region& part, const region& wide) {
    std::vector<run> result;
    for (int i = wide.begin[axis]; i < wide.end[axis]; ++i) {
      if (i == part.begin[axis]) {
        result.push_back({i, part.end[axis], i, true});
        i = part.end[axis] - 1;
        continue;
      }
      const domain::image image = cells.geometry.fold(axis, i);
      const auto goes_on = [&](const run& last) {
        return !last.inside && last.mirrored == image.mirrored &&
               image.coordinate == last.image + (image.mirrored ? last.begin - i : i - last.begin) &&
               cells.blocks.block_of(axis, image.coordinate) == cells.blocks.block_of(axis, last.image);
      };
      if (!result.empty() && goes_on(result.back()))
        ++result.back().end;
      else
        result.push_back({i, i + 1, image.coordinate, false, image.mirrored});
    }
    return result;
  }

  template <std::invocable<const row_copy&> Visit>
  static void for_each_row(const std::vector<block>& blocks, std::span<const haloed<T>> arrays,
                           const Visit& visit) {
    for (const block& copy : blocks) {
      const cell_index stride =
          generate<3>([&](int axis) { return (copy.mirrors >> axis & 1U) != 0 ? -1 : 1; });
      const cell_index& first = copy.target.begin;
      for (const haloed<T>& array : arrays)
        for (int z = 0; z < copy.target.extent(2); ++z)
          for (int y = 0; y < copy.target.extent(1); ++y)
            for (int component = 0; component < array.components; ++component)
              visit(row_copy{*array.values, first + cell_index{0, y, z},
                             copy.image + cell_index{0, y * stride[1], z * stride[2]}, component,
                             copy.target.extent(0), stride[0],
                             T(changes_sign(array.odd_axes(component), copy.mirrors) ? -1 : 1)});
    }
  }

  const communicator& ranks_;
  std::vector<block> local_;
  std::map<int, std::vector<block>> sent_, received_;
  mailbox<T> mail_;
};

}  // namespace meniscus::detail
