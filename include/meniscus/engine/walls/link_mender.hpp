#pragma once
/// Runs the link stage of one field of populations on the rows of one tile, and holds what it returns.

#include <meniscus/engine/sweep/compiled_stage.hpp>
#include <meniscus/engine/walls/link_table.hpp>
#include <meniscus/engine/walls/wall_balance.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class link_mender {
 public:
  link_mender(mended_links list, const stage_graph& graph, std::span<const compiled_stage<T>> kernels)
      : list_(std::move(list)),
        sets_(graph.fields[list_.field].sets()),
        returned_(list_.links.size() * sets_),
        gains_(returned_.size()),
        balances_(sets_) {
    for (int stage = 0; stage < graph.stages.size(); ++stage)
      if (kernels[stage].links && graph.stages[stage].reads[0].field == list_.field)
        code_.push_back(kernels[stage].links);
  }

  int field() const { return list_.field; }
  /// Takes the speed of each link anew.
  void survey(const grid& cells, const field_info& info) {
    for (std::size_t k = 0; k < list_.links.size(); ++k)
      if (const wall* const skin = std::get_if<wall>(&cells.geometry.at(list_.links[k].beyond));
          skin == nullptr || !skin->is_plain())
        list_.links[k] = cut_link_of(cells, info, list_.cells[k], list_.links[k].direction).value();
  }

  /// `row` is the count of a row in the sweep of the tile.
  bool has_links(int row) const { return list_.first[row + 1] > list_.first[row]; }

  /// Sets the messages of the row's cells to zero. `passed` starts at `first_cell`.
  void clear(int row, link_messages* passed, int first_cell) const {
    for (std::size_t k = list_.first[row]; k < list_.first[row + 1]; ++k)
      passed[list_.x[k] - first_cell] = {};
  }

  /// After the row has collided: finds what its links return, and puts into the rings all that is now due.
  void mend(stage_addresses stages, int row, const row_place<T>& at, const stretch* cells, T* rings,
            link_messages* passed) {
    if (row == 0) std::ranges::fill(balances_, link_balance{});
    const std::size_t first = list_.first[row], count = list_.first[row + 1] - first;
    for (int set = 0; set < sets_ && count > 0; ++set) {
      const std::size_t k = place(set, first);
      for (const link_kernel<T> code : code_)
        code(stages, {at, cells, std::span(list_.links).subspan(first, count), &list_.x[first], set,
                      &returned_[k], &gains_[k], passed});
      for (std::size_t i = 0; i < count; ++i)
        if (list_.is_own[first + i]) balances_[set].add(list_.links[first + i], gains_[k + i]);
    }
    for (const link_copy& entry : list_.entries[row]) rings[entry.to] = returned_[entry.from];
  }

  /// Of the last sweep.
  const link_balance& balance(int set) const { return balances_[set]; }

  /// The populations that come back into the tile.
  std::span<const mended_links::arrival> arrivals() const { return list_.arrivals; }
  const cut_link& link_of(const mended_links::arrival& each) const { return list_.links[each.link]; }
  /// What has come back in the last sweep, beyond what had left.
  double gain(int set, const mended_links::arrival& each) const { return gains_[place(set, each.link)]; }

 private:
  std::size_t place(int set, std::size_t link) const { return set * list_.links.size() + link; }

  mended_links list_;
  int sets_;
  std::vector<T> returned_;
  std::vector<double> gains_;
  std::vector<link_balance> balances_;  ///< By set.
  std::vector<link_kernel<T>> code_;
};

}  // namespace meniscus::detail
