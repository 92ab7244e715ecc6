#pragma once
/// Linear stability of a liquid at rest in the entropic model. A small wave of the density ρ and the order
/// parameter ξ is advanced by the linearised lattice step, and counts as unstable if it grows. The entropic
/// collision cannot help there: close to equilibrium it is BGK.

#include <meniscus/energy/vapour_terms.hpp>
#include <meniscus/lattice/expansion.hpp>
#include <numbers>

namespace meniscus::detail {

struct liquid_rates {
  double flow, order;  ///< 1/τ.
  double gamma;        ///< The second moment of the equilibrium of ξ, over its chemical potential.
};

/// One wave in the linearised step. Even parts of the populations go with its cosine, odd ones with its sine.
template <flow_lattice L>
class liquid_wave {
  using vector = vec<double, L::dimensions>;
  static constexpr int pairs = L::size / 2;

 public:
  /// The energy is taken `scale` times.
  template <int Liquids, eos::policy Eos>
  liquid_wave(const vapour_terms<Liquids, Eos>& energy, int which, double scale, const vector& number) {
    double curvature = 0;
    for (int k = 0; k < pairs; ++k) {
      const double angle = dot(velocity(k), number), weight = 6 * L::weight[2 * k + 1];
      cosine_[k] = std::cos(angle), sine_[k] = std::sin(angle);
      curvature += 2 * weight * (1 - cosine_[k]);
      slope_ += weight * sine_[k] * velocity(k);
    }
    const auto rest = energy.liquid(which);
    for (int a = 0; a < Liquids; ++a) {
      constexpr double size = 1e-6;
      vec<double, Liquids> unit{};
      unit[a] = 1;
      const auto curved = curvature * energy.stiffness(unit), moved = rest + size * unit;
      pressure_[a] = scale * (energy.pressure(moved) / size + dot(rest, curved));
      if constexpr (Liquids == 2) {
        potential_[a] = scale * (energy.slope(moved)[1] / size + curved[1]);
        carried_ = rest[1] / rest[0];
      }
    }
  }

  bool grows(const liquid_rates& rates) const {
    constexpr int steps = 1200;
    vec<double, 2> mass{1, carried_};
    vec<double, 3> peak{};  // Of each third of the time.
    vec<vec<pair_parts<double>, pairs>, 2> sets{};
    const auto advance = [&](int set, double rate, double level, const vector& flux) {
      for (int k = 0; k < pairs; ++k) {
        auto& [even, odd] = sets[set][k];
        const double w = L::weight[2 * k + 1], left = even + rate * (w * level - even),
                     across = (1 - rate) * odd + 3 * w * dot(velocity(k), flux);
        even = cosine_[k] * left - sine_[k] * across, odd = sine_[k] * left + cosine_[k] * across;
        mass[set] += 2 * (even - left);
      }
    };
    sets[0][0].odd = 0.1;
    for (int step = 0; step < steps; ++step) {
      vector momentum{};
      for (int k = 0; k < pairs; ++k) momentum += 2 * sets[0][k].odd * velocity(k);
      const double size = dot(mass, mass) + dot(momentum, momentum);
      if (size > 1e12 || size < 1e-14) return size > 1;
      peak[3 * step / steps] = std::max(peak[3 * step / steps], size);
      const vector force = (dot(pressure_, mass) - mass[0] / 3) * slope_;
      if (carried_ != 0)
        advance(1, rates.order, 3 * rates.gamma * dot(potential_, mass),
                rates.order * carried_ * (momentum + 0.5 * force));
      advance(0, rates.flow, mass[0], rates.flow * momentum + force);
    }
    return peak[2] > 1.5 * peak[1];
  }

 private:
  static vector velocity(int pair) {
    return generate<L::dimensions>([&](int a) { return double(L::velocity[2 * pair + 1][a]); });
  }

  vec<double, pairs> cosine_, sine_;
  vector slope_{};
  vec<double, 2> pressure_{}, potential_{};  ///< The response of each to a wave of ρ, and of ξ.
  double carried_ = 0;                       ///< ξ/ρ.
};

/// Tries waves along an axis and along each kind of diagonal, for `scale` times the energy.
template <flow_lattice L, int Liquids, eos::policy Eos>
bool liquid_is_stable(const vapour_terms<Liquids, Eos>& energy, int which, const liquid_rates& rates,
                      double scale = 1) {
  constexpr int waves = 12;
  for (int axes = 1; axes <= L::dimensions; ++axes)
    for (int k = 1; k <= waves; ++k) {
      const auto number =
          generate<L::dimensions>([&](int a) { return a < axes ? std::numbers::pi * k / waves : 0; });
      if (liquid_wave<L>(energy, which, scale, number).grows(rates)) return false;
    }
  return true;
}

}  // namespace meniscus::detail
