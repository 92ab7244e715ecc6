#pragma once
/// The entropic collision (Karlin, Ferrante and Öttinger 1999):
///
///     f* = f + α (ω/2) (f_eq - f),    H(f + α (f_eq - f)) = H(f),    H(f) = Σ f ln(f/w).
///
/// f_eq is the equilibrium, ω the BGK rate and w a lattice weight. α is found in each cell, so that the
/// collision cannot raise H.

#include <meniscus/collision/bgk.hpp>

namespace meniscus::collision {

/// Marks a `target` whose populations are stored as f. Those of any other target are stored as f - w.
template <class Target>
struct whole : Target {
  static constexpr bool is_whole = true;
};

/// Close to equilibrium α is 2, which is BGK. Populations that carry a phase may be negative and have no H,
/// so a diffusive rate gets plain BGK.
struct entropic {
  using role = collision::role;
  static constexpr std::string_view name = "entropic";

  /// With y = f/eq - 1, the series of the root is α = 1 + 1 / (1 + Σ eq y³ / (3 Σ eq y²)). It is good to 3e-5
  /// while |y| < 0.1, and to 6e-3 while |y| < 0.5. A bound keeps f + α (eq - f) from turning negative.
  template <lattice L, value V, slots<V> Slots, target<V> Target>
  static V alpha(const Slots& f, const Target& to) {
    constexpr double rest = requires { Target::is_whole; }
    ? 0 : 1;
    const auto& equilibrium = to.equilibrium();
    V squares(1e-30), cubes(0.0), largest(2.0 / 3), moved(0.0);
    const auto add = [&](const V& away, const V& inverse) {
      const V y = away * inverse, square = away * y;
      squares += square, cubes += square * y, largest = math::max(largest, y);
    };
    const auto lifted = [](auto i, const V& stored) { return rest == 0 ? stored : stored + L::weight[i]; };
    for_each_pair<L>([&](auto i) {
      const auto [even, odd] = equilibrium(i);
      const V forth = f[i] - (even + odd), back = f[i + 1] - (even - odd);
      const V ahead = lifted(i, even) + odd, behind = lifted(i, even) - odd, inverse = 1.0 / (ahead * behind);
      add(forth, behind * inverse);
      add(back, ahead * inverse);
      moved += forth + back;
    });
    add(-moved, 1.0 / lifted(0, f[0] + moved));
    return 1.0 + squares / math::max(squares + 1.0 / 3 * cubes, squares * largest);
  }

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    if constexpr (Rate<V>::is_even)
      bgk{}.relax<L>(f, total, to, viscous<V>{0.5 * rate.omega * alpha<L, V>(f, to)});
    else
      bgk{}.relax<L>(f, total, to, rate);
  }
};

}  // namespace meniscus::collision
