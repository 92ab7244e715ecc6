#pragma once
/// The force along an interface whose tension varies by the factor s:
///
///     F = Σ γ_i |∇H_i| (ρ / ρ̄_i) (∇s - n_i (n_i·∇s)).
///
/// γ_i, H_i and the normal n_i are those of `capillary::curvature`. ρ is the density of the cell, and ρ̄_i the
/// mean of those on the two sides of the interface. Their ratio leaves the whole force as it is, and moves it
/// to the heavy side, so that a gas is not driven faster than its liquid.

#include <meniscus/equation/effects.hpp>
#include <meniscus/flow/phase_steps.hpp>

namespace meniscus {
namespace fields {

template <int D>
struct marangoni_force : vector_field<D> {
  static constexpr std::string_view name = "Marangoni force";
};

}  // namespace fields

namespace detail {

template <model_setting Setting>
struct marangoni : surface_forces<Setting> {
  using base = surface_forces<Setting>;
  static constexpr int d = base::d, n = base::n, terms = base::terms;
  using typename base::L, typename base::normals, typename base::Stencil, typename base::transported;
  using effects = typename flow_effects<Setting>::tension;
  using steps = fields::phase_steps<n>;

  struct factor : scalar_field<> {
    static constexpr std::string_view name = "tension factor";
  };

  struct take_factor {
    using reads = typename effects::reads;
    using writes = field_list<factor>;
    void operator()(auto& cell) const {
      cell.set(factor{}, effects::on(cell, value_of<decltype(cell)>(1.0)));
    }
  };

  struct take_force {
    using reads = joined<
        field_list<transported, normals, within<Stencil::radius, factor>, within<Stencil::radius, steps>>,
        if_apart<Setting, fields::drop_layers, fields::other_normal<d>, fields::other_steepness>>;
    using writes = field_list<fields::marangoni_force<d>>;
    using zero_without = joined<field_list<within<Stencil::radius, steps>>, if_apart<Setting, fields::spill>>;
    surface_shares<n> shares;
    vec<double, n> density;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto c = base::fractions(cell);
      const auto present = generate<n>([&](auto i) { return math::max(c[i], V(1e-12)); });
      const auto mass = generate<n>([&](auto i) { return density[i] * present[i]; });
      const auto slope = Stencil::template gradient<L>(cell.around(factor{}));
      const auto rise = all_differences(stencil::gradients<Stencil, L>(cell.around(steps{})));
      const auto tension = shares(c);
      cell.set(fields::marangoni_force<d>{}, sum(generate<terms>([&](auto i) {
                 const auto others = [&](const vec<V, n>& all) {
                   return sum(generate<n - 1>([&](int j) { return all[j < i ? j : j + 1]; }));
                 };
                 const V weight =
                     2.0 * sum(mass) * others(present) / (density[i] * others(present) + others(mass));
                 const auto normal = cell[normals{}][i];
                 V area = dot(normal, rise[i]);
                 if constexpr (keeps_drops_apart<Setting>) {
                   // In a film, the step of the other drop has taken from the owner's what it should add.
                   const V h = margin_free(cell.get(fields::drop_layers{}, fields::drop_layers::other));
                   area += 6 / (1 - 2 * step_margin) * h * (1.0 - h) * cell[fields::other_steepness{}] *
                           (1.0 - dot(normal, cell[fields::other_normal<d>{}][0]));
                 }
                 return tension[i] * weight * math::max(area, V(0.0)) * (slope - dot(normal, slope) * normal);
               })));
    }
  };

  static auto stages_of([[maybe_unused]] const surface_shares<n>& shares,
                        [[maybe_unused]] const mixture& fluids) {
    if constexpr (effects::exist)
      return stages(take_factor{}, take_force{shares, to_vec<n>(fluids.density)});
    else
      return stages();
  }
};

}  // namespace detail
}  // namespace meniscus
