#pragma once
/// The part of a `state_edit` for a scalar that carries its capacity, as `extras::scalar` does.
///
/// Its populations are g for the amount and n for the capacity, and its value is θ = Σg / Σn. The edit is
///
///     g ← r (g + Δθ n),    n ← r n,
///
/// where Δθ is the change of θ, and r the ratio of the capacities, between a start from the old fields and
/// one from the new. That sets θ exactly, and keeps the diffusive flux g - θ n.

#include <meniscus/engine/executor.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class scalar_edit {
 public:
  /// Keeps the present state of the scalar `name`.
  [[gnu::cold]] scalar_edit(executor& engine, const region& part, const std::string& name)
      : engine_(&engine), part_(part), populations_(name + " populations") {
    each_set_ = engine.graph().fields[engine.graph().find(populations_)].values / 2;
    state_ = stored(1);
  }

  std::string_view populations() const { return populations_; }

  /// Call when the engine has started from the old fields.
  void note_old_start() { old_sums_ = stored(each_set_); }

  /// Lets `action` change all that has been kept.
  void carry(function_ref<void(const field_info&, std::span<field<>>)> action) {
    const field_info& info = engine_->graph().fields[engine_->graph().find(populations_)];
    action(info, state_), action(info, old_sums_);
  }

  /// Call when it has started from the new ones.
  [[gnu::cold]] void finish() {
    const std::vector<field<>> sums = stored(each_set_);
    engine_->set(populations_, [&](cell_index cell, int k, std::span<double> row) {
      for (double& value : row) {
        const double capacity = sums[1][cell], old_capacity = old_sums_[1][cell];
        value = state_[k][cell];
        if (old_capacity > 0) {  // Solid cells may hold zero.
          if (k < each_set_)
            value +=
                (sums[0][cell] / capacity - old_sums_[0][cell] / old_capacity) * state_[k + each_set_][cell];
          value *= capacity / old_capacity;
        }
        ++cell[0];
      }
    });
  }

 private:
  /// Every `stride`-th stored value. The first of each set is its sum.
  [[gnu::cold]] std::vector<field<>> stored(int stride) const {
    std::vector<field<>> values(2 * each_set_ / stride, field<>(part_));
    engine_->view(populations_, [&](const cell_index& first, int k, std::span<const double> row) {
      if (k % stride == 0) std::ranges::copy(row, &values[k / stride][first]);
    });
    return values;
  }

  executor* engine_;
  region part_;
  std::string populations_;
  int each_set_;  ///< The stored values of a set.
  std::vector<field<>> state_, old_sums_;
};

}  // namespace meniscus::detail
