#pragma once
/// Heat or a solute, which the flow carries and which diffuses:
///
///     ∂q/∂t + ∇·(q u) = ∇·(k ∇θ),    q = C (θ - θ₀),    C = Σ c_i C_i K_i,    1/k = Σ s_i / (C_i K_i D_i).
///
/// θ and the flux k ∇θ are continuous across an interface, and the amount q is conserved to round-off. The
/// value that you set and read is θ Σ c_i K_i. For each phase, C_i is the capacity for each volume, K_i the
/// partition coefficient and D_i the diffusivity. c_i is its fraction, and s_i its share of a cell as in
/// `mixing::sharp`.

#include <meniscus/boundary/scalar_links.hpp>
#include <meniscus/collision/regularised.hpp>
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

  struct h : population_field<L, 1, stored::flux> {
    static constexpr std::string_view name = name_from<Name, " populations">;
  };
  /// q.
  struct amount : scalar_field<> {
    static constexpr std::string_view name = name_from<Name, " amount">;
  };

  struct materials {
    mixing::bounded_mean<n> capacity, partition;  ///< C_i K_i, and K_i.
    vec<double, n> resistance;                    ///< `least` / (C_i K_i D_i).
    /// The least capacity. The equilibrium has the level `least` (θ - θ₀), which keeps its rest population
    /// positive.
    double least;
    double reference, half_width;

    template <value V>
    auto equilibrium(const V& q, const vec<V, n>& c, const vec<V, d>& u) const {
      return advected<L>(least * q / capacity(c), q, u);
    }
  };

  struct take_amount {
    static constexpr bool reads_sums_only = space::is_planar;
    using reads = joined<field_list<h>, typename space::reads>;
    using writes = field_list<amount>;
    void operator()(auto& cell) const { cell.set(amount{}, space::amount(cell, h{})); }
  };

  struct take_value {
    using reads = field_list<amount, fractions>;
    using writes = field_list<fields::scalar<Name>>;
    materials of;
    void operator()(auto& cell) const {
      const auto c = cell[fractions{}];
      cell.set(fields::scalar<Name>{}, of.partition(c) * (of.reference + cell[amount{}] / of.capacity(c)));
    }
  };

  struct collide {
    using reads = joined<field_list<h, amount, fractions, velocity>, typename space::reads>;
    using writes = field_list<h>;
    static constexpr bool starts_loop = true;
    materials of;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto c = cell[fractions{}];
      const V resistance = dot(broadcast<V, n>(of.resistance), sharp_shares(c, of.half_width));
      collide_conserved<Flow>(collision::regularised{}, cell, h{}, 0, cell[amount{}],
                              collision::towards{of.equilibrium(cell[amount{}], c, cell[velocity{}])},
                              resistance / (1 / L::sound_speed_squared + 0.5 * resistance));
    }
  };

  struct start_amount {
    using reads = field_list<fields::starting_scalar<Name>, fractions>;
    using writes = field_list<amount>;
    materials of;
    void operator()(auto& cell) const {
      const auto c = cell[fractions{}];
      cell.set(amount{},
               of.capacity(c) * (cell[fields::starting_scalar<Name>{}] / of.partition(c) - of.reference));
    }
  };

  /// It lists the starting field, so that setting that starts the populations afresh.
  struct start {
    using reads =
        joined<field_list<fields::starting_scalar<Name>, amount, fractions, velocity>, typename space::reads>;
    using writes = field_list<h>;
    materials of;
    void operator()(auto& cell) const {
      space::assign(
          cell, h{}, 0,
          expand<L>(cell[amount{}], of.equilibrium(cell[amount{}], cell[fractions{}], cell[velocity{}])));
    }
  };

  struct at_links {
    using reads = field_list<amount>;
    materials of;
    double carried(auto& cell, int /*set*/) const { return cell[amount{}]; }
    double level(double value) const { return of.least * (value - of.reference); }
    double entering(int /*set*/, double value, const std::vector<double>& composition) const {
      const auto c = to_vec<n>(composition);
      return of.capacity(c) * (value / of.partition(c) - of.reference);
    }
  };

  static materials materials_of(model_inputs& inputs) {
    const std::string stem(Name.view());
    const auto positive = [&](const std::string& key, double usual) {
      const std::vector<double> values = inputs.native.take_each_phase(stem + key, std::vector(n, usual));
      for (const double each : values) require_positive(stem + key, each);
      return to_vec<n>(values);
    };
    const auto diffusivity = positive(".diffusivity", 0.1), own = positive(".capacity", 1),
               partition = positive(".partition", 1);
    const auto capacity = generate<n>([&](int i) { return own[i] * partition[i]; });
    const double least = std::ranges::min(capacity);
    return {mixing::bounded_mean<n>(capacity),
            mixing::bounded_mean<n>(partition),
            generate<n>([&](int i) { return least / (capacity[i] * diffusivity[i]); }),
            least,
            inputs.native.take(stem + ".reference", 0),
            inputs.fluids.interface_width / 2};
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
    return stage_set{
        stages(typename own::take_amount{}, typename own::take_value{of}, typename own::collide{of},
               boost::hana::at_c<0>(
                   driven<field, Properties>::template build<Setting>(inputs, energy).stepping)...),
        stages(typename own::start_amount{of}, typename own::start{of}),
        stages(boundary::scalar_links<typename own::h, typename own::at_links>(
            inputs, {inputs.add_scalar(field::name)}, {of}))};
  }
};

}  // namespace extras
}  // namespace meniscus
