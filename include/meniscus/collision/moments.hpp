#pragma once
/// Hermite projections of the non-equilibrium part g = f - f_eq + S/2 of the populations:
///
///     first order: w e·(Σ e g) / cs²,    second order: w (e e - cs² I) : (Σ e e g) / (2 cs⁴).
///
/// f_eq is the equilibrium, S the source term, and e a lattice velocity of weight w.

#include <meniscus/collision/collision.hpp>

namespace meniscus::collision {

/// The non-equilibrium part g, as the even and odd part of each pair.
template <lattice L, value V, slots<V> Slots, target<V> Target>
vec<pair_parts<V>, L::size / 2> departure(const Slots& f, const Target& to) {
  const auto& equilibrium = to.equilibrium();
  return generate<L::size / 2>([&](auto k) {
    const auto [even, odd] = equilibrium(constant<2 * k + 1>{});
    return pair_parts<V>{0.5 * (f[2 * k + 1] + f[2 * k + 2]) - even,
                         0.5 * (f[2 * k + 1] - f[2 * k + 2]) - odd};
  });
}

/// `factor` times the first-order projection of the non-equilibrium part `away`.
template <lattice L, value V>
auto flux_part(const vec<pair_parts<V>, L::size / 2>& away, const V& factor) {
  const auto flux = generate<L::dimensions>([&](auto a) {
    return factor * meniscus::detail::sparse_sum<L::size / 2, meniscus::detail::pair_component<L, a>>(
                        [&](auto k) { return away[k].odd; });
  });
  return [=](auto i) { return 2 * L::weight[i] / L::sound_speed_squared * along<L, i>(flux); };
}

/// The second-order projection of `away`, with its traceless part times `shear` and its trace times `bulk`.
template <flow_lattice L, value V>
auto stress_part(const vec<pair_parts<V>, L::size / 2>& away, const V& shear, const V& bulk) {
  constexpr int d = L::dimensions;
  auto stress = generate<symmetric<V, d>::size()>([&](auto index) {
    using factor = meniscus::detail::pair_component<L, tensor_row(d, index), tensor_column(d, index)>;
    return meniscus::detail::sparse_sum<L::size / 2, factor>([&](auto k) { return away[k].even; });
  });
  const V trace = sum(generate<d>([&](auto a) { return stress[a]; }));
  stress *= shear;
  unroll<d>([&](auto a) { stress[a] += (bulk - shear) * (1.0 / d * trace); });
  const V level = L::sound_speed_squared * bulk * trace;
  return [=](auto i) { return 9 * L::weight[i] * (along_twice<L, i>(stress) - level); };
}

namespace detail {

/// The moments of the populations before the collision.
template <lattice L, value V, slots<V> Slots>
low_moments<V, L::dimensions> arrived(const Slots& f) {
  if constexpr (requires { f.moments(); })
    return f.moments();
  else
    return moments_of<L>(generate<L::size>([&](int i) { return V(f[i]); }));
}

/// The moments of `pairwise` populations. The sum is left at zero, since the rest population is not known.
template <lattice L, value V, pairwise<V> Terms>
low_moments<V, L::dimensions> moments_in(const Terms& terms) {
  if constexpr (std::same_as<Terms, hermite_series<L, V>>) {
    auto second = terms.stress;
    unroll<L::dimensions>([&](auto a) { second[a] += L::sound_speed_squared * terms.level; });
    return {V(0.0), terms.flux, second};
  } else {
    return moments_of<L>(expand<L>(V(0.0), terms));
  }
}

/// The second moment of `pairwise` populations, but for a multiple of the unit tensor.
template <lattice L, value V, pairwise<V> Terms>
symmetric<V, L::dimensions> shear_in(const Terms& terms) {
  if constexpr (std::same_as<Terms, hermite_series<L, V>>)
    return terms.stress;
  else
    return moments_in<L, V>(terms).second;
}

/// `terms` plus the Hermite term that carries `flux`.
template <lattice L, value V, pairwise<V> Terms>
auto with_flux(const Terms& terms, const vec<V, L::dimensions>& flux) {
  if constexpr (std::same_as<Terms, hermite_series<L, V>>) {
    return Terms{terms.level, terms.flux + flux, terms.stress, terms.stress_trace};
  } else {
    return [=](auto i) {
      const auto [even, odd] = terms(i);
      return pair_parts<V>{even, odd + L::weight[i] / L::sound_speed_squared * along<L, i>(flux)};
    };
  }
}

/// `terms` plus the Hermite term that carries `stress`.
template <flow_lattice L, bool IsTraceless, value V, pairwise<V> Terms>
auto with_stress(const Terms& terms, const symmetric<V, L::dimensions>& stress) {
  if constexpr (std::same_as<Terms, hermite_series<L, V>>) {
    return Terms{terms.level, terms.flux, terms.stress + stress,
                 IsTraceless ? terms.stress_trace : terms.stress_trace + trace<L::dimensions>(stress)};
  } else {
    return [=, added = hermite_series<L, V>{V(0.0), {}, stress}](auto i) {
      const auto [even, odd] = terms(i);
      return pair_parts<V>{even + added(i).even, odd};
    };
  }
}

}  // namespace detail
}  // namespace meniscus::collision
