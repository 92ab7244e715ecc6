#pragma once
/// Heat or a solute, which the flow carries and which diffuses:
///
///     ∂q/∂t + ∇·((θ - θ₀) Φ) = ∇·(k ∇θ),    q = C (θ - θ₀),    C = Σ c_i C_i K_i,    1/k = Σ s_i / (C_i K_i
///     D_i).
///
/// θ and the flux k ∇θ are continuous across an interface, and the amount q is conserved to round-off. The
/// value that you set and read is θ Σ c_i K_i. For each phase, C_i is the capacity for each volume, K_i the
/// partition coefficient and D_i the diffusivity. c_i is its fraction, and s_i its share of a cell as in
/// `mixing::sharp`. Φ is the whole flux of C: ∂C/∂t + ∇·Φ = 0.
///
/// On the lattice Φ is not C u, since the phases also diffuse, sharpen and are compressed. So a second set of
/// populations n carries a capacity C̃, and θ - θ₀ = q / C̃. With the populations g of q, the collision is
///
///     n*(e) = a + b e·u / 2,    a = w (C̃ / C) min(C, C'),    b = (C̃ / C) √(C C'),
///     g*(e) = (θ - θ₀) n*(e) + (e·j / 2) (k - a) / (k + a),    j = Σ e [g - (θ - θ₀) n],
///
/// for the lattice velocity e of weight w. C' is the capacity of the neighbour along e. The term a diffuses C̃
/// / C, so C̃ follows the phases. Where θ is uniform, g is a multiple of n and stays so. Within one phase this
/// is the regularised collision. A jump of C that moves is stable only if k is at least 2 (b - a/w) Σ |u_i|,
/// so k is raised to that; it is zero within a phase and at rest.

#include <meniscus/boundary/scalar_links.hpp>
#include <meniscus/extras/driven.hpp>
#include <meniscus/flow/sharp_mixing.hpp>
#include <meniscus/transport/conserved.hpp>

namespace meniscus {
namespace fields {

/// The value of the scalar of this name.
template <fixed_name Name>
struct scalar : scalar_field<> {
  static constexpr std::string_view name = detail::name_from<Name>;
};

template <fixed_name Name>
struct starting_scalar : scalar_field<lifetime::given> {
  static constexpr std::string_view name = detail::name_from<"starting ", Name>;
};

}  // namespace fields

namespace detail {

template <model_setting Setting, fixed_name Name>
struct scalar_transport {
  using Flow = typename Setting::lattice_type;
  using space = coordinates<Flow>;
  static constexpr int d = Flow::dimensions, n = Setting::phases;
  using L = std::conditional_t<d == 2, d2q5, d3q7>;
  using fractions = fields::fractions<n>;
  using velocity = fields::velocity<d>;

  /// g and n.
  struct h : population_field<L, 2, stored::flux> {
    static constexpr std::string_view name = name_from<Name, " populations">;
  };
  /// q.
  struct amount : scalar_field<> {
    static constexpr std::string_view name = name_from<Name, " amount">;
  };
  /// C̃.
  struct carried_capacity : scalar_field<> {
    static constexpr std::string_view name = name_from<Name, " carried capacity">;
  };
  /// √C.
  struct root : scalar_field<> {
    static constexpr std::string_view name = name_from<Name, " root of the capacity">;
  };
  /// √C' for each moving population.
  struct neighbours : list_field<L::size - 1> {
    static constexpr std::string_view name = name_from<Name, " roots of the neighbours' capacities">;
  };

  struct materials {
    mixing::bounded_mean<n> capacity, partition;  ///< C_i K_i, and K_i.
    vec<double, n> resistance;                    ///< 1 / (C_i K_i D_i).
    double reference, half_width;

    /// θ - θ₀ for the value that the user sees.
    template <value V>
    V potential(const V& shown, const vec<V, n>& c) const {
      return shown / partition(c) - reference;
    }
  };

  struct take_amount {
    static constexpr bool reads_sums_only = space::is_planar;
    using reads = joined<field_list<h>, typename space::reads>;
    using writes = field_list<amount, carried_capacity>;
    void operator()(auto& cell) const {
      cell.set(amount{}, space::amount(cell, h{}, 0));
      cell.set(carried_capacity{}, space::amount(cell, h{}, 1));
    }
  };

  struct take_value {
    using reads = field_list<amount, carried_capacity, fractions>;
    using writes = field_list<fields::scalar<Name>>;
    materials of;
    void operator()(auto& cell) const {
      cell.set(fields::scalar<Name>{},
               of.partition(cell[fractions{}]) * (of.reference + cell[amount{}] / cell[carried_capacity{}]));
    }
  };

  struct take_root {
    using reads = field_list<fractions>;
    using writes = field_list<root>;
    materials of;
    void operator()(auto& cell) const { cell.set(root{}, math::sqrt(of.capacity(cell[fractions{}]))); }
  };

  struct take_neighbours {
    using reads = field_list<within<1, root>>;
    using writes = field_list<neighbours>;
    static constexpr bool starts_loop = true;
    void operator()(auto& cell) const {
      cell.set(neighbours{}, generate<L::size - 1>([near = cell.around(root{})]<int K>(constant<K>) {
                 return near(toward<L, K + 1>);
               }));
    }
  };

  struct collide {
    using reads = joined<field_list<h, amount, carried_capacity, root, neighbours, fractions, velocity>,
                         typename space::reads>;
    using writes = field_list<h>;
    materials of;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const V here = cell[root{}], held = cell[carried_capacity{}];
      const V potential = cell[amount{}] / held, filling = held / (here * here);
      const V conductivity =
          1.0 / dot(broadcast<V, n>(of.resistance), sharp_shares(cell[fractions{}], of.half_width));
      const auto u = cell[velocity{}];
      const V speed = sum(generate<d>([&](auto a) { return math::abs(u[a]); }));
      const auto diffusing =
          cell.populations(h{}, 0).moments().flux - potential * cell.populations(h{}, 1).moments().flux;
      populations<V, L> amounts, capacities;
      unroll<L::size - 1>([&]<int K>(constant<K>) {
        constexpr int i = K + 1;
        const V there = cell.get(neighbours{}, K), less = math::min(here, there),
                least = filling * less * less;
        // At most twice the smaller capacity moves, so that n stays positive at a sharp jump.
        const V moved = filling * less * math::min(math::max(here, there), 2.0 * less);
        const V spread = L::weight[i] * least, k = math::max(conductivity, 2.0 * speed * (moved - least));
        capacities[i] = spread + 0.5 * moved * along<L, i>(u);
        amounts[i] = potential * capacities[i] + 0.5 * (k - spread) / (k + spread) * along<L, i>(diffusing);
      });
      stream_conserved<Flow>(cell, h{}, 0, cell[amount{}], amounts);
      stream_conserved<Flow>(cell, h{}, 1, held, capacities);
    }
  };

  struct start_amount {
    using reads = field_list<fields::starting_scalar<Name>, fractions>;
    using writes = field_list<amount, carried_capacity>;
    materials of;
    void operator()(auto& cell) const {
      const auto c = cell[fractions{}];
      cell.set(amount{}, of.capacity(c) * of.potential(cell[fields::starting_scalar<Name>{}], c));
      cell.set(carried_capacity{}, of.capacity(c));
    }
  };

  struct start {
    using reads = joined<field_list<amount, carried_capacity>, typename space::reads>;
    using writes = field_list<h>;
    void operator()(auto& cell) const {
      unroll<2>([&](auto set) {
        const auto total = set == 0 ? cell[amount{}] : cell[carried_capacity{}];
        space::assign(cell, h{}, set, generate<L::size>([&](int i) { return L::weight[i] * total; }));
      });
    }
  };

  struct at_links {
    using reads = field_list<amount, carried_capacity, fractions>;
    materials of;

    double carried(auto& cell, int set) const { return set == 0 ? cell[amount{}] : cell[carried_capacity{}]; }
    /// The wall's value is that in the phase which touches it, whatever traces of others the cell holds.
    double holding(auto& cell, double value) const {
      return cell[carried_capacity{}] * of.potential(value, sharp_shares(cell[fractions{}], of.half_width));
    }
    double entering(auto& cell, int set, std::optional<double> value,
                    const std::vector<double>& composition) const {
      const auto c = to_vec<n>(composition);
      if (set == 1) return of.capacity(c);
      return of.capacity(c) * (value ? of.potential(*value, c) : cell[amount{}] / cell[carried_capacity{}]);
    }
  };

  static materials materials_of(model_inputs& inputs) {
    const std::string stem(Name.view());
    const auto positive = [&](const std::string& key, double usual, quantity unit = quantity::number) {
      const std::vector<double> values =
          inputs.native.take_each_phase(stem + key, std::vector(n, usual), unit);
      for (const double each : values) require_positive(stem + key, each);
      return to_vec<n>(values);
    };
    inputs.native.require_in_si(stem + ".diffusivity");
    const auto diffusivity = positive(".diffusivity", 0.1, quantity::diffusivity),
               own = positive(".capacity", 1), partition = positive(".partition", 1);
    const auto capacity = generate<n>([&](int i) { return own[i] * partition[i]; });
    return {mixing::bounded_mean<n>(capacity), mixing::bounded_mean<n>(partition),
            generate<n>([&](int i) { return 1 / (capacity[i] * diffusivity[i]); }),
            inputs.native.take(stem + ".reference", 0), inputs.fluids.interface_width / 2};
  }
};

}  // namespace detail

namespace extras {

/// For any model. The coefficients `NAME.diffusivity` (default 0.1), `NAME.capacity` and `NAME.partition`
/// (both 1) have a value for each phase, and `NAME.reference` is θ₀. `Properties` follow the scalar, as in
/// `driven`.
template <fixed_name Name, drives::property... Properties>
struct scalar {
  using field = fields::scalar<Name>;
  static constexpr std::string_view name = detail::name_from<"scalar ", Name>;
  using effects = joined<typename driven<field, Properties>::effects...>;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, [[maybe_unused]] const typename Setting::energy_type& energy) {
    using own = detail::scalar_transport<Setting, Name>;
    const typename own::materials of = own::materials_of(inputs);
    inputs.traits.scalars_with_capacity.emplace_back(field::name);
    return stage_set{
        stages(typename own::take_amount{}, typename own::take_value{of}, typename own::take_root{of},
               typename own::take_neighbours{}, typename own::collide{of},
               boost::hana::at_c<0>(
                   driven<field, Properties>::template build<Setting>(inputs, energy).stepping)...),
        stages(typename own::start_amount{of}, typename own::start{}),
        stages(boundary::scalar_links<typename own::h, typename own::at_links>(
            inputs, {inputs.add_scalar(field::name), {}}, {of}))};
  }
};

}  // namespace extras
}  // namespace meniscus
