#pragma once
/// From a density ratio and tensions to the coefficients of `vapour_terms`, by way of flat interfaces.

#include <meniscus/core/mixture.hpp>
#include <meniscus/energy/flat_interface.hpp>

namespace meniscus::detail {

/// Liquids first. What is given is kept, and what is not is found.
template <int Liquids>
struct vapour_goal {
  double ratio;  ///< Of the densities.
  /// Each phase's part of the tensions, over the liquid's density: the tension of a pair is the sum of two.
  vec<double, Liquids + 1> share = {};
  double width;
  std::optional<double> temperature = {}, force_weight = {};
  std::optional<vec<double, Liquids + 1>> lambda = {}, kappa = {};  ///< Both or neither.
};

template <int Liquids, eos::policy Eos>
struct calibrated_vapour {
  static constexpr int pairs = pairs_of(Liquids + 1);

  vapour_terms<Liquids, Eos> terms;
  vec<double, pairs> tension = {};
  vec<logit_slope, pairs> slope = {};
  double vapour = 0;  ///< Its density; with two liquids, the geometric mean of that beside each.
};

/// The lattice acts like a gradient energy with κ = `lattice_kappa` / ρ.
inline constexpr double lattice_kappa = 0.06;

/// A free temperature comes from Maxwell's construction, and the force weight then brings the vapour on the
/// lattice to Maxwell's density. If the weight is given, the temperature does that for the stated ratio.
template <int Liquids, eos::policy Eos>
class vapour_calibration {
  using terms = vapour_terms<Liquids, Eos>;
  using result = calibrated_vapour<Liquids, Eos>;
  static constexpr int phases = Liquids + 1;
  static constexpr double usual_weight = -0.3;

 public:
  explicit vapour_calibration(const vapour_goal<Liquids>& goal)
      : goal_(goal), temperature_(goal.temperature ? *goal.temperature : first_temperature(goal)) {}

  /// The coefficients before any correction. Tensions are then good to some 20 %.
  terms estimate() const { return terms_at(std::vector<double>(unknowns())); }

  std::optional<result> solve() {
    const terms first = estimate();
    for (int i = 0; i < Liquids; ++i)
      for (int j = i + 1; j < phases; ++j) interfaces_.emplace_back(first, i, j, likely_width(first, i, j));
    const auto found =
        newton(std::vector<double>(unknowns()), [&](const std::vector<double>& x) { return misses(x); },
               {.reach = unknowns(), .stride = 0.3, .tolerance = 1e-6, .iterations = 16});
    return found ? measure(terms_at(*found)) : std::nullopt;
  }

 private:
  /// A weight above the usual one thins the vapour, so the same ratio is reached at a higher temperature.
  static double first_temperature(const vapour_goal<Liquids>& goal) {
    const double excess = std::clamp(goal.force_weight.value_or(usual_weight) - usual_weight, 0.0, 0.6);
    return eos::temperature_for<Eos>(std::pow(goal.ratio, 1 / (1 + 2.5 * excess)));
  }

  /// One correction for each tension, and then one for the vapour's density. A lone liquid needs no well.
  int tensions() const { return goal_.lambda ? 0 : result::pairs; }
  int unknowns() const { return tensions() + (goal_.temperature && goal_.force_weight ? 0 : 1); }

  terms terms_at(const std::vector<double>& x) const {
    const double last = unknowns() > tensions() ? x.back() : 0;
    const double temperature =
        goal_.force_weight ? std::clamp(temperature_ + last / 10, eos::coldest, eos::warmest) : temperature_;
    const eos::coexistence both = temperature == temperature_ ? both_ : eos::maxwell<Eos>(temperature);
    vapour_coefficients<Liquids> chosen{
        temperature, {}, {}, goal_.force_weight.value_or(usual_weight + last / 3)};
    if (goal_.lambda) {
      chosen.lambda = *goal_.lambda, chosen.kappa = *goal_.kappa;
      return {chosen, both};
    }
    const double w = goal_.width, own = both.liquid * goal_.share[Liquids] * std::exp(x[0]),
                 gap = math::pow<2>(both.liquid - both.vapour);
    double least = 0.001;
    if constexpr (Liquids == 2) {
      const double between = 1.5 * w * both.liquid * (goal_.share[0] + goal_.share[1]) * std::exp(x[1]),
                   first = goal_.share[0] / (goal_.share[0] + goal_.share[1]) + x[2];
      // A liquid that spreads has a negative κ. It keeps its well, and the vapour's κ must make up for it.
      for (const int i : {0, 1}) {
        const double part = i == 0 ? first : 1 - first;
        chosen.kappa[i] = between * part;
        chosen.lambda[i] = 16 / (w * w) * between * std::clamp(part, 0.05, 0.95);
      }
      least += std::max(0.0, -1.2 * between * first * (1 - first) / gap);
    }
    // A tanh profile has the tension (2/3) κ Δρ² / W. The lattice brings part of that κ, or more than all.
    chosen.kappa[Liquids] =
        std::max(1.5 * own * w / gap - 2.5 * lattice_kappa / (both.liquid + both.vapour), least);
    chosen.lambda[Liquids] = math::pow<2>(own / unit_tension(temperature, both, chosen.kappa[Liquids]));
    return {chosen, both};
  }

  /// The tension of the equation of state alone, for λ = 1.
  static double unit_tension(double temperature, const eos::coexistence& both, double kappa) {
    constexpr int points = 24;
    const vapour_terms<1, Eos> alone({temperature, {0, 1}, {0, kappa}, 0}, both);
    const double step = (both.liquid - both.vapour) / points;
    double total = 0;
    for (int k = 0; k < points; ++k) {
      const double rho = both.vapour + (k + 0.5) * step;
      total += step * std::sqrt(2 * alone.bulk(vec<double, 1>{rho}) * (kappa + lattice_kappa / rho));
    }
    return total;
  }

  /// The width of a tanh profile whose gradient and bulk energies are equal.
  static double likely_width(const terms& energy, int i, int j) {
    const auto one = energy.liquid(i);
    const auto other = j == Liquids ? decltype(one){energy.coexistence().vapour} : energy.liquid(j);
    const auto across = one - other, middle = 0.5 * (one + other);
    const double stiff =
        dot(across, energy.stiffness(across)) + lattice_kappa * across[0] * across[0] / middle[0];
    return std::clamp(std::sqrt(stiff / (2 * energy.bulk(middle))), 2.0, 40.0);
  }

  std::optional<result> measure(const terms& energy) {
    if (!energy.is_stiff()) return std::nullopt;
    result found{energy};
    for (int k = 0; k < result::pairs; ++k) {
      const std::optional<flat_result> flat = interfaces_[k].settle(energy);
      if (!flat) return std::nullopt;
      found.tension[k] = flat->tension, found.slope[k] = flat->slope;
      if (k >= result::pairs - Liquids) found.vapour += std::log(flat->far_density) / Liquids;
    }
    found.vapour = std::exp(found.vapour);
    return found;
  }

  std::vector<double> misses(const std::vector<double>& x) {
    const std::optional<result> found = measure(terms_at(x));
    if (!found) return std::vector<double>(x.size(), 1e300);
    const eos::coexistence& both = found->terms.coexistence();
    std::vector<double> each;
    for (int i = 0; i < Liquids && tensions() > 0; ++i)
      for (int j = i + 1; j < phases; ++j)
        each.push_back(
            found->tension[pair_index(i, j, phases)] / both.liquid / (goal_.share[i] + goal_.share[j]) - 1);
    if (unknowns() > tensions())
      each.push_back(
          std::log(found->vapour / (goal_.force_weight ? both.liquid / goal_.ratio : both.vapour)));
    return each;
  }

  vapour_goal<Liquids> goal_;
  double temperature_;
  eos::coexistence both_ = eos::maxwell<Eos>(temperature_);
  std::vector<flat_interface<Liquids, Eos>> interfaces_;
};

}  // namespace meniscus::detail
