#pragma once
/// Keeps a jet of gas well below the lattice's speed of sound, 0.577.
///
/// When a bubble bursts, or reaches an outlet, its Laplace pressure drives its gas through the opening many
/// times faster than any liquid moves. No time step that suits the liquid can carry that jet. But the gas has
/// next to no momentum, so if it is choked, the cavity only empties a little later.
///
/// From the speed 0.15 on, which is beyond the stable range, the relaxation time rises. At 0.25 it has
/// reached 1, and a cell of less than half the largest density gets no faster.

#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/core/simd.hpp>

namespace meniscus::detail {

/// It does nothing in a run without gas.
class gas_choke {
 public:
  explicit gas_choke(const mixture& fluids)
      : squared_onset_(has_gas(fluids) ? onset * onset : std::numeric_limits<float>::max()),
        least_volume_(2 / std::ranges::max(fluids.density)) {}

  /// `flux` is the first moment of the populations, `omega` the relaxation rate, and `volume` 1/ρ. The flux
  /// is nearly u, and is known much earlier, so a test of it does not hold the processor up.
  template <value V, int D>
  void operator()(const vec<V, D>& flux, vec<V, D>& u, vec<V, D>& acceleration, V& omega,
                  const V& volume) const {
    const auto is_fast = dot(flux, flux) > V(squared_onset_);
    if (!math::any<V>(is_fast)) [[likely]]
      return;
    const V fast = math::select(is_fast, dot(u, u), V(0.0));
    const V progress =
        math::clamp(1 / (limit * limit - onset * onset) * (fast - onset * onset), V(0.0), V(1.0));
    omega -= progress * math::max(omega - 1.0, V(0.0));
    const V excess = math::select(volume > V(least_volume_), 1 / (limit * limit) * fast, V(0.0));
    u = 1.0 / math::sqrt(math::max(excess, V(1.0))) * u;
    acceleration = math::select(excess > V(1.0), V(0.0), V(1.0)) * acceleration;
  }

 private:
  static constexpr double onset = 0.15, limit = 0.25;

  double squared_onset_, least_volume_;
};

}  // namespace meniscus::detail
