#pragma once
/// Populations, stored once and streamed in place.
///
/// This is the AA pattern. At even steps a cell finds population i in array i at its own place; at odd steps
/// in the opposite array, one step upstream. It leaves through the slot by which its opposite arrived. So in
/// each step a slot belongs to one cell, and solid cells and the padding of rows may write what they like.
/// What crosses a cut link waits in a side buffer: it `leave`s after the collision and `enter`s before the
/// next.

#include <meniscus/engine/link_table.hpp>
#include <meniscus/engine/mailbox.hpp>
#include <meniscus/engine/pages.hpp>
#include <meniscus/engine/wall_balance.hpp>

namespace meniscus::detail {

/// Rows are counted from the corner of the rank's part. `slots` are the pointers that `find_slots` gives.
template <std::floating_point T>
class population_store {
 public:
  population_store(const grid& cells, const field_info& info)
      : links_(cells, {info.velocity, std::size_t(info.directions)}),
        size_(cells.size()),
        directions_(info.directions),
        sets_(info.components / info.directions),
        pitch_(round_up(round_up(size_[0], int{batch<T>::size}) + 2, line)),
        // A stride of 19 lines modulo a page keeps the arrays out of each other's cache sets.
        stride_(round_up(pitch_ * size_[1] * size_[2], 64 * line) + 19 * line),
        values_(std::size_t(stride_ * info.components), page_use::dense),
        gains_(links_.mended.size() * sets_) {
    for (int parity = 0; parity < 2; ++parity) {
      side_[parity].resize(links_.places * sets_);
      for (int k = 0; k < info.components; ++k) {
        const int i = k % directions_;
        const cell_index c = parity == 0 ? cell_index{} : info.velocity[i];
        slot_rows_[parity].push_back(
            {values_.data() + (parity == 0 ? k : k - i + opposite(i)) * stride_ - c[0], -c[1], -c[2]});
      }
    }
  }

  const link_table& links() const { return links_; }
  int sets() const { return sets_; }
  int directions() const { return directions_; }
  std::size_t row_number(int y, int z) const { return std::size_t(z) * size_[1] + y; }

  /// How far the slots of a row lie from those of row 0, if no population of it wraps round along y or z.
  std::ptrdiff_t shift(int y, int z) const { return (std::ptrdiff_t{z} * size_[1] + y) * pitch_; }

  /// For each component, the slot of the cell `-shift(y, z)` of a row. All rows that do not wrap share these.
  void find_slots(int y, int z, int parity, bool wraps, T** slots) const {
    const auto wrapped = [&](int i, int n) { return !wraps || (i >= 0 && i < n) ? i : i < 0 ? n - 1 : 0; };
    for (const slot_row& slot : slot_rows_[parity])
      *slots++ = slot.array + (std::ptrdiff_t{wrapped(z + slot.z, size_[2]) - z} * size_[1] +
                               wrapped(y + slot.y, size_[1]) - y) *
                                  pitch_;
  }

  /// Puts what came along cut links into the slots. Doing it twice does no harm.
  void enter(std::size_t row, int parity, T* const* slots) const {
    for_each_link(row, slots, [side = side_[parity].data()](T& slot, std::size_t own, std::size_t) {
      prefetch(side + own + links_ahead);
      slot = side[own];
    });
  }

  /// Saves what heads along cut links after the collision.
  void leave(std::size_t row, int parity, T* const* slots) {
    for_each_link(row, slots, [side = side_[1 - parity].data()](T& slot, std::size_t, std::size_t target) {
      side[target] = slot;
    });
  }

  /// Takes the slots, just set from outside, as what has entered.
  void adopt(std::size_t row, int parity, T* const* slots) {
    for_each_link(row, slots,
                  [side = side_[parity].data()](T& slot, std::size_t own, std::size_t) { side[own] = slot; });
  }

  /// What waits at `place` of the side buffer to enter at a step of this parity.
  T& waiting(int parity, std::size_t place, int set) { return side_[parity][place * sets_ + set]; }

  /// What a mended link has just returned beyond what left along it.
  double& gain(std::size_t link, int set) { return gains_[set * links_.mended.size() + link]; }

  /// Cancels the net gain from solids in what waits for a step of this parity.
  void balance(const communicator& ranks, int parity) {
    const std::size_t count = links_.mended.size();
    for (int set = 0; set < sets_; ++set)
      detail::balance(ranks, links_.mended, std::span(gains_).subspan(set * count, count),
                      [&](std::size_t k, double amount) {
                        waiting(parity, links_.mended_place[k], set) -= static_cast<T>(amount);
                      });
  }

  /// Adds what has left for other ranks to the messages.
  void pack(int parity, mailbox<T>& mail) {
    for (const auto& [rank, other] : links_.neighbours) {
      const T* const first = &waiting(parity, other.sent.front(), 0);
      mail.outgoing[rank].insert(mail.outgoing[rank].end(), first, first + other.sent.size() * sets_);
      mail.incoming[rank].resize(mail.outgoing[rank].size());
    }
  }

  /// Takes what `pack` added on the other ranks off the end of the messages.
  void unpack(int parity, mailbox<T>& mail) {
    for (const auto& [rank, other] : links_.neighbours) {
      std::vector<T>& values = mail.incoming[rank];
      const std::size_t rest = values.size() - other.received.size() * sets_;
      const T* next = values.data() + rest;
      for (const std::uint32_t place : other.received)
        for (int set = 0; set < sets_; ++set) waiting(parity, place, set) = *next++;
      values.resize(rest);
    }
  }

 private:
  static constexpr int line = line_bytes / sizeof(T);

  static constexpr int links_ahead = 32;

  struct slot_row {
    T* array;
    int y, z;  ///< From the cell's own row.
  };

  template <std::invocable<T&, std::size_t, std::size_t> Visit>
  void for_each_link(std::size_t row, T* const* slots, const Visit& visit) const {
    const std::size_t sets = sets_;
    const auto offset = static_cast<std::ptrdiff_t>(row) * pitch_;
    for (std::size_t set = 0; set < sets; ++set, slots += directions_)
      for (std::size_t k = links_.first[row], end = links_.first[row + 1]; k < end; ++k) {
        const link_table::link& link = links_.links[k];
        prefetch(&link + links_ahead);
        visit(slots[link.direction][offset + link.x], k * sets + set, link.target * sets + set);
      }
  }

  link_table links_;
  cell_index size_;
  int directions_, sets_;
  std::ptrdiff_t pitch_, stride_;
  pages<T> values_;
  std::vector<double> gains_;
  std::array<std::vector<slot_row>, 2> slot_rows_;
  std::array<std::vector<T>, 2> side_;
};

}  // namespace meniscus::detail
