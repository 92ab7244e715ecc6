#pragma once
/// Two relaxation times, for the even and the odd part of each pair (Ginzburg 2005).

#include <meniscus/collision/collision.hpp>

namespace meniscus::collision {

/// The coefficient `trt_magic` is (τ+ - 1/2)(τ- - 1/2). Holding it fixed makes the place of a bounce-back
/// wall independent of the viscosity; at 3/16 a flat wall lies exactly half way.
class trt {
 public:
  using role = collision::role;
  static constexpr std::string_view name = "trt";

  explicit trt(model_inputs& inputs) : magic_(inputs.native.take("trt_magic", 3.0 / 16)) {
    meniscus::detail::require_positive("trt_magic", magic_);
  }

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    const V other = (2.0 - rate.omega) / (1.0 + (2 * magic_ - 0.5) * rate.omega);
    const V even_rate = Rate<V>::is_even ? rate.omega : other,
            odd_rate = Rate<V>::is_even ? other : rate.omega;
    const auto gain = to.blend(even_rate, odd_rate);
    const V even_kept = 0.5 - 0.5 * even_rate, odd_kept = 0.5 - 0.5 * odd_rate;
    stream_pairs<L>(f, total, [&](auto i) {
      const auto [even, odd] = gain(i);
      return pair_parts<V>{even_kept * (f[i] + f[i + 1]) + even, odd_kept * (f[i] - f[i + 1]) + odd};
    });
  }

 private:
  double magic_;
};

}  // namespace meniscus::collision
