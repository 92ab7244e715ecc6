#pragma once
/// The remainder phase. Of N phases only the first N - 1 are transported, and the last fills what they leave:
///
///     c_N = 1 - Σ c_k,    ∇c_N = -Σ ∇c_k,    a_k = μ_k - μ_N,    k = 1, ..., N - 1.
///
/// c_i is a volume fraction, μ_i a chemical potential, and a_k an exchange potential.

#include <meniscus/engine/stage.hpp>
#include <meniscus/equation/coordinates.hpp>
#include <meniscus/fields/coupling.hpp>

namespace meniscus::detail {

/// c_1 to c_N, from the transported fractions.
template <value V, int M>
vec<V, M + 1> all_fractions(const vec<V, M>& c) {
  return generate<M + 1>([&](auto i) { return i < M ? c[i % M] : 1.0 - sum(c); });
}

/// The gradients or Laplacians of c_1 to c_N, from those of the transported fractions.
template <class Value, int M>
vec<Value, M + 1> all_differences(const vec<Value, M>& some) {
  return generate<M + 1>([&](auto i) { return i < M ? some[i % M] : -sum(some); });
}

template <value V, int N>
vec<V, N - 1> all_but_last(const vec<V, N>& values) {
  return generate<N - 1>([&](auto i) { return values[i]; });
}

/// The exchange potentials a_k, from all μ_i.
template <value V, int N>
vec<V, N - 1> against_last(const vec<V, N>& potentials) {
  return generate<N - 1>([&](auto k) { return potentials[k] - potentials[N - 1]; });
}

/// Sets `Fractions`, which is `fields::transported` or `fields::fractions`, from the transported fractions.
template <field_tag Fractions, value V, int M>
void set_fractions(auto& cell, const vec<V, M>& c) {
  if constexpr (Fractions::components == M)
    cell.set(Fractions{}, c);
  else
    cell.set(Fractions{}, all_fractions(c));
}

/// Each transported fraction is the zeroth moment of one set of `Populations`. `Flow` is the flow's lattice.
template <field_tag Populations, field_tag Fractions, flow_lattice Flow>
struct sum_fractions {
  using space = coordinates<Flow>;
  using reads = joined<field_list<Populations>, typename space::reads>;
  using writes = field_list<Fractions>;
  using zero_without =
      std::conditional_t<Fractions::components == Populations::sets, field_list<Populations>, field_list<>>;
  static constexpr bool reads_sums_only = space::is_planar;
  void operator()(auto& cell) const {
    set_fractions<Fractions>(
        cell, generate<Populations::sets>([&](auto k) { return space::amount(cell, Populations{}, k); }));
  }
};

template <int Phases, field_tag Fractions>
struct start_fractions {
  using reads = field_list<fields::starting_fractions<Phases>>;
  using writes = field_list<Fractions>;
  void operator()(auto& cell) const {
    set_fractions<Fractions>(cell, all_but_last(cell[fields::starting_fractions<Phases>{}]));
  }
};

template <int Phases>
struct complete_fractions {
  using reads = field_list<fields::transported<Phases>>;
  using writes = field_list<fields::fractions<Phases>>;
  void operator()(auto& cell) const {
    set_fractions<fields::fractions<Phases>>(cell, cell[fields::transported<Phases>{}]);
  }
};

/// The `boundary::population_physics` of sets that each carry one entry of `Fractions`.
template <field_tag Fractions>
struct carried_fractions {
  using reads = field_list<Fractions>;
  double carried(auto& cell, int set) const { return cell[Fractions{}][set]; }
  double entering(auto& /*cell*/, int set, const std::vector<double>& composition) const {
    return composition[set];
  }
};

}  // namespace meniscus::detail
