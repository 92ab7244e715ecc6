#pragma once
/// Fills the cells round a rank's part from their images: across periodic faces, mirrors and other ranks.

#include <bit>
#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/memory/given_array.hpp>
#include <meniscus/engine/parallel/mailbox.hpp>

namespace meniscus::detail {

constexpr bool changes_sign(unsigned odd_axes, unsigned mirrors) {
  return std::popcount(odd_axes & mirrors) % 2 == 1;
}

/// Which blocks of cells round each rank's part are copies of which others.
class halo_plan {
 public:
  struct block {
    region target;     ///< Counted from the corner of the receiver's part.
    cell_index image;  ///< Of the first cell, counted from the corner of this rank's part.
    unsigned mirrors;  ///< A bit for each axis along which the image runs backwards.
  };

  std::vector<block> local;
  std::map<int, std::vector<block>> sent, received;  ///< By rank.

  /// `widen(part)` is a rank's part with its halo. Beyond a wall or an open face, the image is the nearest
  /// cell inside.
  [[gnu::cold]] halo_plan(const grid& cells, function_ref<region(const region&)> widen) {
    const int own = cells.ranks->rank();
    for (int rank = 0; rank < cells.blocks.ranks(); ++rank) {
      const region part = cells.blocks.part(rank), wide = widen(part);
      for (const run& z : runs(cells, 2, part, wide))
        for (const run& y : runs(cells, 1, part, wide))
          for (const run& x : runs(cells, 0, part, wide)) {
            if (x.inside && y.inside && z.inside) continue;
            const int owner = cells.blocks.owner({x.image, y.image, z.image});
            const block copy{{cell_index{x.begin, y.begin, z.begin} - part.begin,
                              cell_index{x.end, y.end, z.end} - part.begin},
                             cell_index{x.image, y.image, z.image} - cells.part.begin,
                             unsigned{x.mirrored} | unsigned{y.mirrored} << 1U | unsigned{z.mirrored} << 2U};
            if (rank == own)
              (owner == rank ? local : received[owner]).push_back(copy);
            else if (owner == own)
              sent[rank].push_back(copy);
          }
    }
  }

  /// Calls `visit(block, first cell of a row of its target, the image of that cell)`.
  template <std::invocable<const block&, const cell_index&, const cell_index&> Visit>
  static void for_each_row(const std::vector<block>& blocks, const Visit& visit) {
    for (const block& copy : blocks)
      for (int z = 0; z < copy.target.extent(2); ++z)
        for (int y = 0; y < copy.target.extent(1); ++y)
          visit(copy, copy.target.begin + cell_index{0, y, z},
                copy.image +
                    cell_index{0, (copy.mirrors & 2U) != 0 ? -y : y, (copy.mirrors & 4U) != 0 ? -z : z});
  }

 private:
  /// Coordinates whose images follow each other on one rank, downwards if `mirrored`.
  struct run {
    int begin, end, image;
    bool inside, mirrored = false;
  };

  [[gnu::cold]] static std::vector<run> runs(const grid& cells, int axis, const region& part,
                                             const region& wide) {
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
};

/// Fills `depth` layers round the part of an array.
template <std::floating_point T>
class halo_filler {
 public:
  halo_filler(const grid& cells, int depth)
      : ranks_(*cells.ranks),
        blocks_(cells, [&](const region& part) { return part.grown(depth, cells.dimensions()); }) {}

  /// All ranks must call.
  void operator()(const given_array<T>& array, const field_info& info) {
    using block = halo_plan::block;
    // Calls `visit(cell, component, value of its image)` for all that some blocks cover.
    const auto for_each_image = [&](const std::vector<block>& blocks, const auto& visit) {
      halo_plan::for_each_row(
          blocks, [&](const block& copy, const cell_index& first, const cell_index& image) {
            for (int k = 0; k < info.components; ++k) {
              const T sign = changes_sign(info.odd_axes(k), copy.mirrors) ? -1 : 1;
              for (int i = 0; i < copy.target.extent(0); ++i)
                visit(first + cell_index{i}, k,
                      sign * array.at(image + cell_index{(copy.mirrors & 1U) != 0 ? -i : i}, k));
            }
          });
    };
    mail_.clear();
    for (const auto& [rank, list] : blocks_.sent)
      for_each_image(list, [&values = mail_.outgoing[rank]](const cell_index&, int, T value) {
        values.push_back(value);
      });
    for (const auto& [rank, list] : blocks_.received)
      for (const block& copy : list)
        mail_.incoming[rank].resize(mail_.incoming[rank].size() + copy.target.cells() * info.components);
    mail_.start(ranks_);
    for_each_image(blocks_.local, [&](const cell_index& cell, int k, T value) { array.at(cell, k) = value; });
    mail_.finish(ranks_);
    for (const auto& [rank, list] : blocks_.received) {
      const T* next = mail_.incoming[rank].data();
      halo_plan::for_each_row(list, [&](const block& copy, const cell_index& first, const cell_index&) {
        for (int k = 0; k < info.components; ++k)
          for (int i = 0; i < copy.target.extent(0); ++i) array.at(first + cell_index{i}, k) = *next++;
      });
    }
  }

 private:
  const communicator& ranks_;
  halo_plan blocks_;
  mailbox<T> mail_;
};

}  // namespace meniscus::detail
