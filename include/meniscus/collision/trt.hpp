#pragma once
/// The two-relaxation-time collision (Ginzburg 2005):
///
///     f*± = f± - ω± (f± - f_eq±) + (1 - ω±/2) S±,    Λ = (1/ω+ - 1/2) (1/ω- - 1/2).
///
/// + and - mark the even and odd parts of the populations f, their equilibrium f_eq and the source S. The
/// viscosity sets ω+, or the diffusivity ω-, and the magic parameter Λ gives the other rate.

#include <meniscus/collision/collision.hpp>

namespace meniscus::detail {

/// `other` is the rate of the part that `rate` does not set.
template <lattice L, value V, collision::slots<V> Slots, collision::target<V> Target,
          template <class> class Rate>
void relax_at_two_rates(const Slots& f, const V& total, const Target& to, const Rate<V>& rate,
                        const V& other) {
  const V even_rate = Rate<V>::is_even ? rate.omega : other, odd_rate = Rate<V>::is_even ? other : rate.omega;
  const auto gain = to.blend(even_rate, odd_rate);
  const V even_kept = 0.5 - 0.5 * even_rate, odd_kept = 0.5 - 0.5 * odd_rate;
  collision::stream_pairs<L>(f, total, [&](auto i) {
    const auto [even, odd] = gain(i);
    return pair_parts<V>{even_kept * (f[i] + f[i + 1]) + even, odd_kept * (f[i] - f[i + 1]) + odd};
  });
}

}  // namespace meniscus::detail

namespace meniscus::collision {

/// The coefficient `trt_magic` is Λ. Holding it fixed makes the position of a bounce-back wall independent of
/// the viscosity; at 3/16 a flat wall lies exactly half way between two cells.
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
    meniscus::detail::relax_at_two_rates<L>(f, total, to, rate, other);
  }

 private:
  double magic_;
};

/// Nearly BGK: the other relaxation time lies twice as far from ½, but goes no further than 1 for that. At a
/// τ near ½ this damps the other modes twice as fast, and adds little of the error that a rate of 1 would.
struct damped_bgk {
  using role = collision::role;
  static constexpr std::string_view name = "damped_bgk";

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    const V other = math::max(2.0 * rate.omega / (4.0 - rate.omega), math::min(rate.omega, V(1.0)));
    meniscus::detail::relax_at_two_rates<L>(f, total, to, rate, other);
  }
};

}  // namespace meniscus::collision
