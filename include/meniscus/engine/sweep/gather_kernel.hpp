#pragma once
/// The loop over a row that streams: it takes what has arrived from the rings into the state.

#include <meniscus/engine/sweep/row_kernel.hpp>

namespace meniscus::detail {

/// Streams the state field `F` into a row: reads what has arrived from the rings, and stores it. A field that
/// can sleep must have its old values there.
template <field_tag F, model_shape Model, field_place Place, std::floating_point T>
class gathered {
 public:
  explicit gathered(const row_place<T>& at) : rings_(ring_rows_of<F, Model>(at, Place.number)) {}

  /// `state` is that of the batch at `x`.
  void operator()(std::ptrdiff_t x, T* state) const {
    T* const target = state + Place.first * width;
    if constexpr (F::lasts == lifetime::kept)
      unroll<F::components>([&](int k) {
        store_batch(load_value<V>(rings_[group_of({}, Model.dimensions)] + x + k * pitch),
                    target + k * width);
      });
    else
      unroll<F::sets>([&](int set) { gather_set(x, set, target + set * F::form::size * width); });
  }

 private:
  using V = batch<T>;
  static constexpr std::ptrdiff_t pitch = ring_pitch(Model, sizeof(T)), width = V::size;

  void gather_set(std::ptrdiff_t x, int set, T* target) const {
    using L = typename F::lattice_type;
    [[maybe_unused]] const auto sleeps = is_asleep(load_value<V>(target), F::trace);
    F::form::pack(
        [&](auto i) {
          constexpr slot own = slots_of<L>[i];
          return load_value<V>(rings_[own.group] + x +
                               (own.place(0, F::sets, set) * pitch - L::velocity[i][0]));
        },
        [&](int k, V values) {
          if constexpr (can_sleep<F>)
            values += math::select(sleeps, load_value<V>(target + k * width), V(0.0));
          store_batch(values, target + k * width);
        });
  }

  row_pointers<T> rings_;
};

/// One loop over a row. Each of `Gathered` is a `gathered` field.
template <std::floating_point T, int Record, line_set Lines, class... Gathered>
[[gnu::noinline, gnu::flatten]] void gather_row(stage_addresses /*stages*/, const row_job<T>& job) {
  const prefetcher<Lines, T> ask_for(job.at);
  T* const state = job.at.state;
  [&](const Gathered&... each) {
    for_each_batch<T>(job.cells, job.limits, [&](std::ptrdiff_t x, std::ptrdiff_t place) {
      ask_for(place * Record, 0);
      (each(x, state + place * Record), ...);
    });
  }(Gathered(job.at)...);
}

}  // namespace meniscus::detail
