#pragma once
/// Rules for the density ρ = Σ c_i ρ_i of a cell, for the volume fractions c_i and the densities ρ_i of the
/// phases. They differ in how they keep ρ positive where the fractions overshoot [0, 1].

#include <meniscus/equation/equation.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/flow/mixing.hpp>
#include <meniscus/stencil/isotropic.hpp>

namespace meniscus {
namespace detail {

/// Σ c_i ρ_i.
template <int N>
struct density_sum {
  vec<double, N> density;
  explicit density_sum(const mixture& fluids) : density(to_vec<N>(fluids.density)) {}

  template <value V>
  V operator()(const vec<V, N>& c) const {
    return dot(broadcast<V, N>(density), c);
  }
};

template <int N, class Rule>
struct take_local_density {
  using reads = field_list<fields::fractions<N>>;
  using writes = field_list<fields::density>;
  Rule rule;
  void operator()(auto& cell) const { cell.set(fields::density{}, rule(cell[fields::fractions<N>{}])); }
};

/// `share` times the mean of `fields::dissolved` over the last hundred steps. A density that followed the
/// potentials at once would feed their shortest waves.
template <int N>
struct dissolved_memory {
  static constexpr double rate = 0.01;

  struct kept : list_field<N, scalar_field<lifetime::kept>> {
    static constexpr std::string_view name = "kept dissolved fractions";
  };
  struct mean : list_field<N> {
    static constexpr std::string_view name = "mean dissolved fractions";
  };

  struct recall {
    using reads = field_list<kept>;
    using writes = field_list<mean>;
    void operator()(auto& cell) const { cell.set(mean{}, cell[kept{}]); }
  };

  struct keep {
    using reads = field_list<mean, fields::dissolved<N>>;
    using writes = field_list<kept>;
    double share;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      cell.set(kept{}, V(1 - rate) * cell[mean{}] + V(rate * share) * cell[fields::dissolved<N>{}]);
    }
  };

  template <field_tag F>
  struct start {
    using reads = field_list<fields::dissolved<N>>;
    using writes = field_list<F>;
    double share;
    void operator()(auto& cell) const {
      cell.set(F{}, value_of<decltype(cell)>(share) * cell[fields::dissolved<N>{}]);
    }
  };
};

template <model_setting Setting, bool SparesDissolved>
struct density_grading {
  static constexpr int n = Setting::phases;
  using density = fields::density;
  using memory = dissolved_memory<n>;
  static constexpr double largest_trace = 0.2;
  /// What dissolves round a drop whose radius is a little over twice the interface width.
  static constexpr double most_dissolved = 0.02 * (Setting::dimensions - 1);

  struct kept_floor : scalar_field<lifetime::kept> {
    static constexpr std::string_view name = "kept density floor";
  };
  struct floor : scalar_field<> {
    static constexpr std::string_view name = "density floor";
  };
  struct next_floor : scalar_field<> {
    static constexpr std::string_view name = "next density floor";
  };

  struct recall {
    using reads = field_list<kept_floor>;
    using writes = field_list<floor>;
    void operator()(auto& cell) const { cell.set(floor{}, cell[kept_floor{}]); }
  };

  /// 1 down to a largest fraction of 0.9, and 0 from 0.8 on. Within an interface or a film, the potentials
  /// tell nothing of what has dissolved.
  template <value V>
  static V purity(const vec<V, n>& c) {
    V largest = c[0];
    unroll<n>([&](auto i) { largest = math::max(largest, c[i]); });
    return math::clamp(10.0 * largest - 8.0, V(0.0), V(1.0));
  }

  struct take_density {
    using reads =
        joined<field_list<fields::fractions<n>, floor>,
               std::conditional_t<SparesDissolved, field_list<typename memory::mean>, field_list<>>>;
    using writes = field_list<density>;
    vec<double, n> pure;
    double trace;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto c = cell[fields::fractions<n>{}];
      auto spared = filled<V, n>(V(trace));
      if constexpr (SparesDissolved)
        unroll<n>([&, share = purity(c), dissolved = cell[typename memory::mean{}]](auto i) {
          spared[i] = math::max(spared[i], share * math::min(dissolved[i], V(most_dissolved)));
        });
      const auto counted = generate<n>([&](auto i) { return math::max(c[i] - spared[i], V(0.0)); });
      cell.set(density{}, math::max(dot(broadcast<V, n>(pure), counted) / sum(counted), cell[floor{}]));
    }
  };

  struct take_floor {
    using reads = field_list<within<1, density>>;
    using writes = field_list<next_floor>;
    double share;

    void operator()(auto& cell) const {
      const auto near = cell.around(density{});
      const auto bend = stencil::isotropic::laplacian<typename Setting::lattice_type>(near);
      cell.set(next_floor{}, share * near.centre() + share / 6 * bend);
    }
  };

  struct keep {
    using reads = field_list<next_floor>;
    using writes = field_list<kept_floor>;
    void operator()(auto& cell) const { cell.set(kept_floor{}, cell[next_floor{}]); }
  };

  template <field_tag F>
  struct clear {
    using reads = field_list<>;
    using writes = field_list<F>;
    void operator()(auto& cell) const { cell.set(F{}, value_of<decltype(cell)>(0.0)); }
  };

  /// A floor of 0.85 falls as the tail of an interface of W = 4 does. A gas without what has dissolved needs
  /// it.
  static auto build(model_inputs& inputs) {
    const double share = inputs.native.take("density_floor", SparesDissolved ? 0.85 : 0.8),
                 trace = inputs.native.take("density_trace", 0);
    if (share < 0 || share >= 1) refuse("density_floor is {}; it must be at least 0 and below 1", share);
    if (trace < 0 || trace > largest_trace)
      refuse("density_trace is {}; it must be 0 to {}", trace, largest_trace);
    return stage_set{
        stages(recall{}, take_density{to_vec<n>(inputs.fluids.density), trace}, take_floor{share}, keep{}),
        stages(clear<floor>{}, clear<kept_floor>{})};
  }
};

}  // namespace detail

namespace mixing {

struct density_role {};

/// `D::build<Setting>(inputs)` is a `stage_set` that writes `fields::density` from the fractions.
template <class D>
concept density_policy = std::same_as<typename D::role, density_role>;

/// Σ c_i ρ_i. At a density ratio r it reaches zero where the heavy fraction dips to -1/r.
struct linear_density {
  static constexpr std::string_view name = "linear_density";
  using role = density_role;

  template <model_setting Setting, int N = Setting::phases>
  static auto build(model_inputs& inputs) {
    using rule = detail::density_sum<N>;
    return stage_set{stages(detail::take_local_density<N, rule>{rule(inputs.fluids)})};
  }
};

/// Σ c_i ρ_i, clamped between the densities of the lightest and the heaviest phase.
struct clipped_density {
  static constexpr std::string_view name = "clipped_density";
  using role = density_role;

  template <model_setting Setting, int N = Setting::phases>
  static auto build(model_inputs& inputs) {
    return stage_set{stages(detail::take_local_density<N, density<N>>{density<N>(inputs.fluids)})};
  }
};

/// A clipped density that falls no faster from cell to cell than the lattice can carry.
///
/// Where a heavy fraction crosses zero, a clipped density drops tenfold or more in one cell, and sound
/// between the two cells grows without bound. So the density is at least `density_floor` times the mean of
/// the cells round it in the step before. It stores one value a cell.
/// Only what exceeds `density_trace` counts of each fraction.
struct graded_density {
  static constexpr std::string_view name = "graded_density";
  using role = density_role;

  template <model_setting Setting>
  static auto build(model_inputs& inputs) {
    return detail::density_grading<Setting, false>::build(inputs);
  }
};

/// `graded_density` without what has dissolved. Curvature puts about a hundredth of a liquid into the gas
/// round its drops, which would make air ten times denser. The chemical potential tells that share.
struct undissolved_density {
  static constexpr std::string_view name = "undissolved_density";
  using role = density_role;

  template <model_setting Setting>
  static auto build(model_inputs& inputs) {
    using memory = detail::dissolved_memory<Setting::phases>;
    // `fields::dissolved` is a linear estimate, which a fraction c exceeds by 3c².
    const double share = inputs.native.take("dissolved_share", 1.3);
    if (share < 0 || share > 2) detail::refuse("dissolved_share is {}; it must be 0 to 2", share);
    const auto graded = detail::density_grading<Setting, true>::build(inputs);
    return stage_set{
        boost::hana::concat(graded.stepping, stages(typename memory::recall{}, typename memory::keep{share})),
        boost::hana::concat(graded.starting,
                            stages(typename memory::template start<typename memory::mean>{share},
                                   typename memory::template start<typename memory::kept>{share}))};
  }
};

}  // namespace mixing
}  // namespace meniscus
