#pragma once
/// What a policy must hold in one cell, as doctest checks. Call them in a `TEST_CASE`, on a policy of your
/// own.

#include <doctest/doctest.h>

#include <meniscus/energy/energy.hpp>
#include <meniscus/eos/eos.hpp>
#include <meniscus/flow/mixing.hpp>
#include <meniscus/forcing/guo.hpp>
#include <meniscus/stencil/directional.hpp>
#include <meniscus/transport/allen_cahn.hpp>
#include <meniscus/transport/flux_form.hpp>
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

/// The populations of one cell, streamed in place: each overwrites its opposite. A collision must therefore
/// read a pair before it streams either.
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

/// The source carries the force, and to second order the stress u F + F u, or no stress if the policy has
/// `omits_stress`. `blend` agrees with its terms.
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
        const double work = forcing::omits_stress<Forcing>
                                ? 0
                                : cell.velocity[a] * cell.force[b] + cell.velocity[b] * cell.force[a];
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

/// The `neighbourhood` whose value at each step from the cell is `at(step)`.
template <class Function>
struct sampled {
  Function at;
  double centre() const { return at(point{}); }
  template <int X, int Y, int Z>
  double operator()(offset<X, Y, Z>) const {
    return at(point{X, Y, Z});
  }
  template <int X, int Y, int Z>
  double second(offset<X, Y, Z>) const {
    return at(2.0 * point{X, Y, Z});
  }
};
template <class Function>
sampled(Function) -> sampled<Function>;

/// The gradient, the Laplacian and any differences along a link are exact for a quadratic.
template <stencil::policy S, flow_lattice L>
void check_stencil() {
  INFO(std::string(S::name), " on ", std::string(L::name));
  random_values random;
  const point slope = random.some<3>(1), bend = random.some<3>(1), twist = random.some<3>(1);
  const sampled quadratic{[&](const point& p) {
    return 0.3 + dot(slope, p) + dot(bend, point{p[0] * p[0], p[1] * p[1], p[2] * p[2]}) +
           dot(twist, point{p[0] * p[1], p[1] * p[2], p[0] * p[2]});
  }};
  double laplacian = 0;
  for (int a = 0; a < L::dimensions; ++a) {
    CHECK(std::abs(S::template gradient<L>(quadratic)[a] - slope[a]) < 1e-14);
    laplacian += 2 * bend[a];
  }
  CHECK(std::abs(S::template laplacian<L>(quadratic) - laplacian) < 1e-14);
  if constexpr (stencil::directional<S>) {
    const auto [even, odd] = S::along(quadratic, offset<1, 1, 0>{});
    CHECK(std::abs(even) < 1e-14);
    CHECK(std::abs(odd - slope[0] - slope[1]) < 1e-14);
  }
}

/// A pure phase has its own viscosity, and equal fluids have theirs in any mixture. The result is positive
/// even where fractions overshoot. A batch and the shortcut through 1/ρ give what a number gives.
template <mixing::policy Mixing, int Phases>
void check_mixing() {
  INFO(std::string(Mixing::name), " with ", Phases, " phases");
  using rule = typename Mixing::template rule<Phases>;
  const mixture equal{std::vector(Phases, 1.0), std::vector(Phases, 0.1),
                      std::vector(pairs_of(Phases), 0.01)};
  mixture fluids = equal;
  for (int i = 0; i < Phases; ++i)
    fluids.density[i] = std::pow(0.03, i), fluids.viscosity[i] = 0.01 * (1 + 7 * i);
  const rule viscosity(fluids);
  const mixing::density<Phases> density(fluids);
  random_values random;
  for (int i = 0; i < Phases; ++i) {
    const auto pure = generate<Phases>([&](int k) { return k == i ? 1.0 : 0.0; });
    CHECK(std::abs(viscosity(pure) / fluids.viscosity[i] - 1) < 1e-12);
    for (int trial = 0; trial < 20; ++trial) {
      auto overshot = pure + random.some<Phases>(0.05);
      overshot[i] += 1 - sum(overshot);
      CHECK(viscosity(overshot) > 0);
      CHECK(std::isfinite(viscosity(overshot)));

      auto c = filled<double, Phases>(1.0) + random.some<Phases>(1);
      c = 1 / sum(c) * c;
      CHECK(std::abs(rule(equal)(c) - 0.1) < 1e-15);
      CHECK(std::abs(viscosity(broadcast<batch<double>, Phases>(c)).get(0) / viscosity(c) - 1) < 1e-12);
      CHECK(std::abs(mixing::viscosity(viscosity, c, 1 / density(c)) / viscosity(c) - 1) < 1e-12);
    }
  }
}

/// The source has the first moment cs² S, and the equilibrium has c u less half of that.
template <sharpening::policy Sharpening, lattice L>
void check_sharpening() {
  INFO(std::string(Sharpening::name), " on ", std::string(L::name));
  constexpr int d = L::dimensions;
  random_values random;
  for (int trial = 0; trial < 20; ++trial) {
    const double c = 0.5 + random.one(0.5);
    const auto u = random.some<d>(0.05), s = random.some<d>(0.1);
    const auto target = Sharpening::template target<L>(c, u, s);
    const auto flux = first_moment<L>(expand<L>(0.0, target.blend(0.0, 0.0)));
    // A lattice with axes only lacks the moment u u, which leaves an error of second order.
    CHECK(norm(flux - L::sound_speed_squared * s) < 1e-15 + (flow_lattice<L> ? 0 : dot(u, u) * norm(s)));
    CHECK(norm(first_moment<L>(expand<L>(c, target.equilibrium())) + 0.5 * flux - c * u) < 1e-15);
  }
}

/// The equilibrium holds the fraction, and holds the diffusion once: as the flux in its first moment, or as
/// the potentials in its second. The default mobility is stable.
template <flux_form::policy Form, flow_lattice L>
void check_flux_form() {
  INFO(std::string(Form::name), " on ", std::string(L::name));
  const double fraction = 0.3, potentials = 0.02, correction = 0.05, flux = 0.01;
  populations<double, L> f;
  unroll<L::size>([&](auto i) { f[i] = L::weight[i] * Form::template level<L, i>(fraction, potentials); });
  CHECK(std::abs(zeroth_moment<L>(f) - fraction) < 1e-15);
  const double in_first =
                   (Form::drift(vec<double, 2>{correction}, vec<double, 2>{flux})[0] - correction) / flux,
               in_second = (3 * second_moment<L>(f)[0] - fraction) / potentials;
  CHECK(std::abs(in_first + in_second - 1) < 1e-12);
  CHECK(Form::usual_rate < Form::largest_rate(Form::usual_tau(Form::usual_rate)));
}

/// The pressure is ρΨ' - Ψ. At the critical density it falls below the critical temperature, and rises above.
template <eos::policy Eos>
void check_eos() {
  const Eos fluid(0.8);
  for (const double share : {0.01, 0.2, 0.5}) {
    const double rho = share * Eos::densest, step = 1e-5 * rho;
    const double potential = (fluid.free_energy(rho + step) - fluid.free_energy(rho - step)) / (2 * step);
    CHECK(std::abs(rho * potential - fluid.free_energy(rho) - fluid.pressure(rho)) <
          1e-7 * std::abs(fluid.pressure(rho)));
  }
  const auto rise = [](const Eos& at) {
    return at.pressure(1.001 * Eos::critical_density) - at.pressure(0.999 * Eos::critical_density);
  };
  CHECK(rise(Eos(0.99)) < 0);
  CHECK(rise(Eos(1.01)) > 0);
}

}  // namespace meniscus::testing
