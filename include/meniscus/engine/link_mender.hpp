#pragma once
/// Runs the link stages on a row that has just collided.

#include <meniscus/engine/slot_finder.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class link_mender {
 public:
  link_mender(const storage<T>& store, const typename slot_finder<T>::streamed& populations)
      : populations_(populations) {
    for (int stage = 0; stage < store.graph.stages.size(); ++stage)
      if (store.stages[stage].links && store.graph.stages[stage].reads[0].field == populations.field)
        stages_.push_back(&store.stages[stage]);
  }

  bool is_needed() const { return !stages_.empty() && !populations_.store->links().mended.empty(); }

  /// Before the collision: saves the populations that head into the row's links, and tells if it has any.
  bool save(std::size_t row, const row_place<T>& at) {
    const population_store<T>& store = *populations_.store;
    const link_table& table = store.links();
    arrived_.clear();
    for (int set = 0; set < store.sets(); ++set)
      for (std::size_t k = table.first_mended[row]; k < table.first_mended[row + 1]; ++k)
        arrived_.push_back(at.slots[populations_.first_slot + set * store.directions() +
                                    opposite(table.mended[k].direction)][at.shift + table.mended_x[k]]);
    return !arrived_.empty();
  }

  /// After the populations have left: replaces what has just bounced back.
  void mend(std::size_t row, const row_place<T>& at, int parity) {
    if (arrived_.empty()) return;
    population_store<T>& store = *populations_.store;
    const link_table& table = store.links();
    const std::size_t first = table.first_mended[row], count = table.first_mended[row + 1] - first;
    returned_.resize(count);
    for (const compiled_stage<T>* code : stages_)
      for (int set = 0; set < store.sets(); ++set) {
        for (std::size_t k = 0; k < count; ++k)
          returned_[k] = store.waiting(1 - parity, table.mended_place[first + k], set);
        code->links({at, std::span(table.mended).subspan(first, count), &table.mended_x[first], set,
                     &arrived_[set * count], returned_.data()});
        for (std::size_t k = 0; k < count; ++k) {
          T& waiting = store.waiting(1 - parity, table.mended_place[first + k], set);
          store.gain(first + k, set) = double{returned_[k]} - waiting;
          waiting = returned_[k];
        }
      }
  }

 private:
  typename slot_finder<T>::streamed populations_;
  std::vector<const compiled_stage<T>*> stages_;
  std::vector<T> arrived_, returned_;
};

}  // namespace meniscus::detail
