#pragma once
/// The stress that interfaces bear (Batchelor 1970), without its trace:
///
///     S = -Σ γ_i |∇c_i| n_i n_i - Π (1 - c) n n.
///
/// c_i is a fraction, n_i its normal, and γ_i its share of the tensions. The last term is that of the films
/// between drops that do not merge, for the disjoining pressure Π and the fraction c of all drops.

#include <meniscus/equation/drop_layers.hpp>
#include <meniscus/flow/surface_shares.hpp>

namespace meniscus::detail {

template <model_setting Setting>
struct interfacial_stress {
  static constexpr int d = Setting::dimensions, n = Setting::phases;
  using normals = fields::normals<d, n>;
  using varying = typename flow_effects<Setting>::tension;
  using reads =
      joined<field_list<fields::transported<n>, normals, fields::steepness<n>>, typename varying::reads,
             if_apart<Setting, fields::other_normal<d>, fields::other_steepness, fields::film_jump>>;
  surface_shares<n> shares;

  template <class Cell, value V = value_of<Cell>>
  symmetric<V, d> operator()(const Cell& cell) const {
    const auto c = all_fractions(cell[fields::transported<n>{}]);
    const auto tension = varying::on(cell, V(1.0)) * shares(c);
    const auto across = [](const V& load, const vec<V, d>& normal) { return outer(load * normal, normal); };
    auto total = sum(generate<tension.size()>(
        [&](auto i) { return across(tension[i] * cell[fields::steepness<n>{}][i], cell[normals{}][i]); }));
    if constexpr (keeps_drops_apart<Setting>) {
      const V jump = cell[fields::film_jump{}];  // It is negative if the drops are the remainder.
      total += across(tension[0] * cell[fields::other_steepness{}], cell[fields::other_normal<d>{}][0]) +
               across(math::max(jump * c[1], -jump * c[0]), cell[normals{}][0]);
    }
    return -traceless<d>(total);
  }
};

}  // namespace meniscus::detail
