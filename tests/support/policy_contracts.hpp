#pragma once
/// What any collision, forcing scheme or free energy must hold. Call these on a policy of your own.

#include <doctest/doctest.h>

#include <meniscus/energy/energy.hpp>
#include <meniscus/forcing/guo.hpp>
#include <random>

namespace meniscus::testing {

/// Seeded numbers between -size and size.
struct random_values {
  std::mt19937 engine{7};
  double one(double size) { return std::uniform_real_distribution(-size, size)(engine); }
  template <int N>
  vec<double, N> some(double size) {
    return generate<N>([&](int) { return one(size); });
  }
};

/// Populations of one cell in the layout of the sweep: one leaves through the slot of its opposite.
template <lattice L, value V = double>
struct shared_slots {
  populations<V, L>& stored;
  V operator[](int i) const { return stored[i]; }
  void stream(int i, const V& population) const { stored[opposite(i)] = population; }
};

template <lattice L, value V>
populations<V, L> collided(const auto& policy, populations<V, L> f, const auto& target, const auto& rate) {
  policy.template relax<L>(shared_slots<L, V>{f}, zeroth_moment<L>(f), target, rate);
  return generate<L::size>([&](int i) { return f[opposite(i)]; });
}

/// Mass and momentum balance, an equilibrium stays, small shear stresses and fluxes decay at the given rate,
/// and a batch gives what a number gives.
template <collision::policy Collision, flow_lattice L>
void check_collision() {
  INFO(std::string(Collision::name), " on ", std::string(L::name));
  constexpr int d = L::dimensions;
  model_inputs inputs{{{1, 1}, {0.1, 0.1}, {0.01}}};
  const auto policy = make_policy<Collision>(inputs);
  random_values random;
  for (int trial = 0; trial < 20; ++trial) {
    const double excess = random.one(0.05), omega = 1.2 + random.one(0.7);
    const auto u = random.some<d>(0.05), force = random.some<d>(1e-3);
    const auto target_of = [&]<class V>(const V&, const vec<double, d>& push) {
      return forcing::guo::target<L>(
          forcing::forced_cell<V, d>{V(excess), broadcast<V, d>(u), broadcast<V, d>(push)});
    };
    // A disturbance without mass or momentum.
    auto away = random.some<L::size>(1e-7);
    away -= expand<L>(zeroth_moment<L>(away),
                      hermite<L>(0.0, first_moment<L>(away), vec<double, d>{}, vec<double, d>{}));

    const auto forced = target_of(0.0, force), free = target_of(0.0, {});
    const auto f = expand<L>(excess, forced.equilibrium()) + 1e4 * away;
    const auto after = collided<L>(policy, f, forced, collision::viscous<double>{omega});
    CHECK(std::abs(zeroth_moment<L>(after) - excess) < 1e-15);
    CHECK(norm(first_moment<L>(after - f) - force) < 1e-15);

    using wide = batch<double>;
    const auto lanes = collided<L>(policy, broadcast<wide, L::size>(f), target_of(wide{}, force),
                                   collision::viscous<wide>{wide(omega)});
    CHECK(norm(generate<L::size>([&](int i) { return lanes[i].get(0); }) - after) < 1e-14);

    const auto rest = expand<L>(excess, free.equilibrium());
    CHECK(norm(collided<L>(policy, rest, free, collision::viscous<double>{omega}) - rest) < 1e-15);
    const auto stress = second_moment<L>(away);
    const auto left =
        second_moment<L>(collided<L>(policy, rest + away, free, collision::viscous<double>{omega}) - rest);
    CHECK(std::abs(left[d] - (1 - omega) * stress[d]) < 1e-11);
    CHECK(std::abs(left[0] - left[1] - (1 - omega) * (stress[0] - stress[1])) < 1e-11);

    auto moved = random.some<L::size>(1e-7);
    moved[0] -= zeroth_moment<L>(moved);
    const auto flux =
        first_moment<L>(collided<L>(policy, rest + moved, free, collision::diffusive<double>{omega}) - rest);
    CHECK(norm(flux - (1 - omega) * first_moment<L>(moved)) < 1e-11);
  }
}

/// The source carries the force, and to second order the stress u F + F u. `blend` agrees with its terms.
template <forcing::policy Forcing, flow_lattice L>
void check_forcing() {
  INFO(std::string(Forcing::name), " on ", std::string(L::name));
  constexpr int d = L::dimensions;
  random_values random;
  for (int trial = 0; trial < 20; ++trial) {
    const forcing::forced_cell<double, d> cell{random.one(0.1), random.some<d>(0.01), random.some<d>(1e-4)};
    const auto target = Forcing::template target<L>(cell);
    const auto source = expand<L>(0.0, target.blend(0.0, 0.0)),
               balanced = expand<L>(cell.excess, target.equilibrium());
    CHECK(norm(first_moment<L>(source) - cell.force) < 1e-17);
    CHECK(norm(first_moment<L>(balanced) + 0.5 * cell.force - cell.density() * cell.velocity) < 1e-16);
    for (int a = 0; a < d; ++a)
      for (int b = 0; b < d; ++b) {
        const double work = cell.velocity[a] * cell.force[b] + cell.velocity[b] * cell.force[a];
        const double flux =
            cell.density() * cell.velocity[a] * cell.velocity[b] + (a == b ? cell.excess / 3 : 0);
        CHECK(std::abs(second_moment<L>(source)[tensor_index(d, a, b)] - work) < 5e-9);
        CHECK(std::abs(second_moment<L>(balanced)[tensor_index(d, a, b)] + work / 2 - flux) < 5e-9);
      }
    const auto [even, odd] = target.blend(0.7, 1.6)(constant<1>{});
    CHECK(std::abs(even + odd - source[1] - 0.35 * (balanced[1] + balanced[2]) -
                   0.8 * (balanced[1] - balanced[2])) < 1e-16);
  }
}

/// Pure phases are minima at zero, the slope is the derivative, the stiffness is symmetric, and each pair has
/// its tension: the integral of sqrt(2 K e) along the straight path between them.
template <energy::policy Energy>
void check_energy(const std::vector<double>& tension) {
  INFO(std::string(Energy::name));
  constexpr int n = Energy::phases;
  using list = vec<double, n>;
  model_inputs inputs{{std::vector(n, 1.0), std::vector(n, 0.1), tension, 5}};
  const Energy energy(inputs);
  const auto pure = [](int place) { return generate<n>([&](int k) { return k == place ? 1.0 : 0.0; }); };
  random_values random;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j) {
      if (i == j) continue;
      const list step = pure(j) - pure(i);
      CHECK(std::abs(energy.bulk(pure(i))) < 1e-17);
      CHECK(std::abs(dot(step, energy.slope(pure(i)))) < 1e-16);
      CHECK(energy::curvature(energy, j, i) > 0);

      list c = filled<double, n>(1.0 / n) + random.some<n>(0.1);
      c[0] += 1 - sum(c);
      CHECK(std::abs((energy.bulk(c + 1e-5 * step) - energy.bulk(c - 1e-5 * step)) / 2e-5 -
                     dot(step, energy.slope(c))) < 1e-9);
      CHECK(std::abs(dot(c, energy.stiffness(step)) - dot(step, energy.stiffness(c))) < 1e-15);

      double integral = 0;
      for (int k = 0; k < 1000; ++k)
        integral += std::sqrt(2 * dot(step, energy.stiffness(step)) *
                              energy.bulk(pure(i) + (k + 0.5) / 1000 * step)) /
                    1000;
      CHECK(std::abs(integral / tension[pair_index(i, j, n)] - 1) < 1e-5);
    }
}

}  // namespace meniscus::testing
