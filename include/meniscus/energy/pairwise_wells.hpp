#pragma once
/// One well for each pair of phases, for any number of phases (Dong 2018):
///
///     Σ_i<j σ_ij {(6/W) [g(c_i) + g(c_j) - g(c_i + c_j)] - (3W/4) ∇c_i·∇c_j},    g(c) = c² (1 - c)².
///
/// c_i is a volume fraction, σ_ij a tension and W the interface width.

#include <meniscus/energy/energy.hpp>

namespace meniscus {
namespace detail {

/// Whether -Σ σ_ij a_i a_j, with every tension raised by `margin`, is positive for all a that add up to zero.
/// Otherwise some pattern of gradients lowers the energy without bound.
inline bool tensions_are_admissible(const mixture& fluids, double margin) {
  const int last = fluids.phases() - 1;
  std::vector<std::vector<double>> form(last, std::vector<double>(last));
  for (int i = 0; i < last; ++i)
    for (int j = 0; j < last; ++j)
      form[i][j] = fluids.tension_between(i, last) + fluids.tension_between(j, last) -
                   fluids.tension_between(i, j) + (i == j ? 2 : 1) * margin;
  for (int pivot = 0; pivot < last; ++pivot) {
    if (form[pivot][pivot] <= 0) return false;
    for (int i = pivot + 1; i < last; ++i)
      for (int j = pivot + 1; j < last; ++j)
        form[i][j] -= form[i][pivot] * form[pivot][j] / form[pivot][pivot];
  }
  return true;
}

/// Names the one tension that needs the smallest cut to make all admissible, and its limit.
[[noreturn]] inline void refuse_tensions(const model_inputs& inputs) {
  constexpr int steps = 10'000;
  mixture trial = inputs.fluids;
  std::string way_out = "bring the largest and the smallest closer";
  int best = 0;
  for (int i = 0; i < trial.phases(); ++i)
    for (int j = i + 1; j < trial.phases(); ++j) {
      const double stated = inputs.fluids.tension_between(i, j);
      double& tension = trial.tension[pair_index(i, j, trial.phases())];
      for (int share = steps; share > best; --share) {
        tension = stated * share / steps;
        if (!tensions_are_admissible(trial, 0)) continue;
        best = share;
        way_out = fmt::format("that between phases {} and {} is {}, and may be {:.3g} at most; lower it",
                              inputs.native.user_phase(i), inputs.native.user_phase(j), stated, tension);
      }
      tension = stated;
    }
  refuse(
      "the tensions are not admissible in the N-phase model, whose gradient energy would be negative: {}, or "
      "take the Allen-Cahn model for three fluids",
      way_out);
}

inline void check_pairwise_tensions(const model_inputs& inputs) {
  const mixture& fluids = inputs.fluids;
  const double largest = *std::max_element(fluids.tension.begin(), fluids.tension.end());
  if (!tensions_are_admissible(fluids, 1e-9 * largest)) refuse_tensions(inputs);
  if (!tensions_are_admissible(fluids,
                               -1e-3 * *std::min_element(fluids.tension.begin(), fluids.tension.end())))
    inputs.warn(
        "the tensions lie on the edge of what the N-phase model admits: where all phases meet, some "
        "gradients cost no energy; lower the largest tension if the run turns noisy");
  for (int i = 0; i < fluids.phases(); ++i)
    for (int j = i + 1; j < fluids.phases(); ++j)
      for (int k = 0; k < fluids.phases(); ++k)
        if (const double detour = fluids.tension_between(i, k) + fluids.tension_between(k, j);
            detour < fluids.tension_between(i, j) * (1 - 1e-9))
          inputs.warn(fmt::format(
              "phase {} spreads completely between phases {} and {}: its two tensions add up to {:.4g}, less "
              "than theirs, {:.4g}; it forms a film wherever it touches their interface",
              inputs.native.user_phase(k), inputs.native.user_phase(i), inputs.native.user_phase(j), detour,
              fluids.tension_between(i, j)));
}

}  // namespace detail

namespace energy {

/// Where a phase is absent, the energy reduces to that of the other phases.
template <int Phases>
class pairwise_wells {
  static_assert(Phases >= 2, "a mixture needs at least two phases");

 public:
  using role = energy::role;
  static constexpr std::string_view name = "pairwise_wells";
  static constexpr int phases = Phases;

  explicit pairwise_wells(model_inputs& inputs) {
    detail::check_pairwise_tensions(inputs);
    const double width = inputs.fluids.interface_width;
    const auto tension = to_vec<pairs_of(Phases)>(inputs.fluids.tension);
    depth_ = 6 / width * tension;
    gradient_ = -0.75 * width * tension;
    all_depths_ = generate<Phases>([&](auto i) { return over_others(i, depth_, [](int) { return 1.0; }); });
  }

  template <value V>
  V bulk(const vec<V, Phases>& c) const {
    const auto well = [](const V& x) { return math::pow<2>(x - x * x); };
    return sum(generate<Phases>([&](auto i) {
      return all_depths_[i] * well(c[i]) -
             0.5 * over_others(i, depth_, [&](int j) { return well(c[i] + c[j]); });
    }));
  }

  template <value V>
  vec<V, Phases> slope(const vec<V, Phases>& c) const {
    const auto well = [](const V& x) { return (x - x * x) * (2.0 - 4.0 * x); };
    auto result = generate<Phases>([&](auto i) { return all_depths_[i] * well(c[i]); });
    unroll<Phases * Phases>([&](auto k) {
      constexpr int i = k / Phases, j = k % Phases;
      if constexpr (i < j) {
        const V shared = depth_[pair_index(i, j, Phases)] * well(c[i] + c[j]);
        result[i] -= shared;
        result[j] -= shared;
      }
    });
    return result;
  }

  template <value V>
  vec<V, Phases> stiffness(const vec<V, Phases>& values) const {
    return generate<Phases>(
        [&](auto i) { return over_others(i, gradient_, [&](int j) { return values[j]; }); });
  }

 private:
  using for_pairs = vec<double, pairs_of(Phases)>;

  /// Σ factors_Ij term(j), over all j but I.
  template <int I, std::invocable<int> Term>
  static auto over_others(constant<I> /*phase*/, const for_pairs& factors, const Term& term) {
    return sum(generate<Phases - 1>([&](auto k) {
      constexpr int j = k < I ? k : k + 1;
      return factors[pair_index(I, j, Phases)] * term(j);
    }));
  }

  for_pairs depth_, gradient_;
  vec<double, Phases> all_depths_;  ///< The sum over the pairs of each phase.
};

}  // namespace energy
}  // namespace meniscus
