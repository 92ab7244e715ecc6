#pragma once
/// A flat interface of the entropic model at rest, found without taking steps.
///
/// At rest the populations are at equilibrium with the velocity -F/(2ρ), whatever the collision. No mass
/// crosses a link if the second moment of that equilibrium rises along it by the mean force at its ends, and
/// no ξ if its chemical potential is level. These equations are solved as they stand, so the results have all
/// that the lattice adds: at a high density ratio that is about half of the tension.

#include <meniscus/energy/vapour_terms.hpp>
#include <meniscus/lattice/product.hpp>

namespace meniscus::detail {

/// ln(c / (1 - c)) rises by `mean + skew (2c - 1)` a cell, where c is the first phase's fraction. A tanh
/// profile has the mean 4/W and no skew.
struct logit_slope {
  double mean = 0, skew = 0;
};

struct flat_result {
  double tension;
  double far_density;  ///< On the side that is not the first liquid.
  logit_slope slope;
};

template <int Liquids, eos::policy Eos>
class flat_interface {
  using terms = vapour_terms<Liquids, Eos>;
  using state = vec<double, Liquids>;

 public:
  /// Between the liquid `first` and the phase `second`, which is the vapour if it equals `Liquids`. `width`
  /// is a guess.
  flat_interface(const terms& energy, int first, int second, double width)
      : first_(first), to_vapour_(second == Liquids), width_(width), middle_(int(6 + 4 * width)) {
    // A thin vapour settles over a length that its speed of sound sets.
    const double vapour = energy.coexistence().vapour,
                 sound = std::sqrt(energy.pressure(state{1.001 * vapour}) / (0.001 * vapour));
    cells_ = 2 * middle_ + (to_vapour_ ? int(std::min(3 / sound, 200.0)) : 0);
  }

  /// Starts from the last profile that was found. Empty if there is no interface at rest.
  std::optional<flat_result> settle(const terms& energy) {
    auto found = unknowns_.empty() ? std::nullopt : solve(energy, unknowns_);
    for (const double stretch : {1.0, 1.6, 2.5})
      if (!found && unknowns_.empty()) found = solve(energy, guess(energy, stretch * width_));
    if (!found) return std::nullopt;
    unknowns_ = *found;
    const std::vector<node> line = profile(energy, unknowns_);
    double tension = 0;
    for (std::size_t x = 0; x + 1 < line.size(); ++x) {
      const node &here = line[x], &next = line[x + 1];
      tension += dot(here.slope, energy.stiffness(here.slope)) + here.flux - here.s[0] / 3 +
                 (1 - energy.coefficients().force_weight) / 3 * math::pow<2>(next.own.root - here.own.root);
    }
    return flat_result{tension, line.back().s[0], logit_slope_of(line)};
  }

 private:
  struct node {
    state s, slope;
    force_sources<double, 1> own;
    double force, flux;
  };

  std::vector<double> guess(const terms& energy, double width) const {
    const state near = energy.liquid(first_),
                far = to_vapour_ ? state{energy.coexistence().vapour} : energy.liquid(1 - first_);
    std::vector<double> unknowns;
    for (int x = 0; x < cells_; ++x) {
      // A quarter of a cell off, the tension is half way between the extremes that the lattice gives it.
      const state s = far + (near - far) / (1 + std::exp(4 * (x - middle_ - 0.25) / width));
      for (int a = 0; a < Liquids; ++a) unknowns.push_back(a == 0 ? std::log(s[0]) : s[a]);
    }
    return unknowns;
  }

  /// The unknown that holds the interface in its place.
  int pin() const { return Liquids * middle_ + (to_vapour_ ? 0 : 1); }

  std::optional<std::vector<double>> solve(const terms& energy, const std::vector<double>& start) const {
    return newton(start,
                  [&](const std::vector<double>& trial) { return residuals(energy, trial, start[pin()]); },
                  {.reach = 4 * Liquids - 1, .stride = 0.7, .tolerance = 1e-11, .iterations = 30});
  }

  /// Both ends are mirrors.
  static std::vector<node> profile(const terms& energy, const std::vector<double>& unknowns) {
    const int cells = int(unknowns.size()) / Liquids;
    std::vector<node> line(cells);
    const auto sweep = [&](const auto& visit) {
      for (int x = 0; x < cells; ++x)
        visit(line[std::max(x - 1, 0)], line[x], line[std::min(x + 1, cells - 1)]);
    };
    for (int k = 0; k < Liquids * cells; ++k)
      line[k / Liquids].s[k % Liquids] = k % Liquids == 0 ? std::exp(unknowns[k]) : unknowns[k];
    sweep([&](const node& last, node& here, const node& next) {
      here.slope = 0.5 * (next.s - last.s);
      here.own = energy.sources(here.s, vec<state, 1>{here.slope}, next.s + last.s - 2.0 * here.s);
    });
    sweep([&](const node& last, node& here, const node& next) {
      here.force =
          (1 - energy.coefficients().force_weight) * here.own.root * (next.own.root - last.own.root) -
          (next.own.stress[0] - last.own.stress[0]) / 2;
      here.flux = here.s[0] * moving_share(here.force / (2 * here.s[0]));
    });
    return line;
  }

  /// A straight line through the links, weighted by their parts of the tension.
  logit_slope logit_slope_of(const std::vector<node>& line) const {
    const int a = to_vapour_ ? 0 : Liquids - 1;
    const auto fraction = [&](std::size_t x) {
      return std::clamp((line[x].s[a] - line.back().s[a]) / (line[0].s[a] - line.back().s[a]), 1e-9,
                        1 - 1e-9);
    };
    vec<double, 5> sums{};
    for (std::size_t x = 0; x + 1 < line.size(); ++x) {
      const double high = fraction(x), low = fraction(x + 1), place = high + low - 1,
                   rise = std::log(high / (1 - high) * (1 - low) / low);
      sums += math::pow<2>(high - low) * vec<double, 5>{1, place, place * place, rise, rise * place};
    }
    const double skew = (sums[0] * sums[4] - sums[1] * sums[3]) / (sums[0] * sums[2] - sums[1] * sums[1]);
    return {(sums[3] - skew * sums[1]) / sums[0], skew};
  }

  /// There is one link fewer than there are cells. The spare equations hold the interface in its place, and
  /// set the level: that of the chemical potential beside the vapour, that of the density between liquids.
  std::vector<double> residuals(const terms& energy, const std::vector<double>& unknowns,
                                double pinned) const {
    const std::vector<node> line = profile(energy, unknowns);
    std::vector<double> result(unknowns.size());
    for (int x = 0; x + 1 < std::ssize(line); ++x) {
      const node &here = line[x], &next = line[x + 1];
      result[Liquids * (x + (to_vapour_ && x < middle_ ? 0 : 1))] =
          (next.flux - here.flux - (next.force + here.force) / 2) / (next.s[0] + here.s[0]);
      if constexpr (Liquids == 2)
        result[2 * (x + (x < middle_ ? 0 : 1)) + 1] = next.own.exchange - here.own.exchange;
    }
    result[pin()] = unknowns[pin()] - pinned;
    if (!to_vapour_)
      result[0] = line[0].s[0] / energy.coexistence().liquid - 1;
    else if (Liquids == 2)
      result[pin() + 1] = line[middle_].own.exchange;
    return result;
  }

  int first_;
  bool to_vapour_;
  double width_;
  int middle_, cells_;
  std::vector<double> unknowns_;  ///< ln ρ and ξ of each cell.
};

}  // namespace meniscus::detail
