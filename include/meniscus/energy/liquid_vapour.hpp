#pragma once
/// One or two liquids of one density and their vapour, over an equation of state. `vapour_terms` has the
/// formulas; this states them for the user's fluids.

#include <meniscus/energy/energy.hpp>
#include <meniscus/energy/force_weight.hpp>
#include <meniscus/energy/vapour_calibration.hpp>

namespace meniscus {
namespace detail {

/// The fractions of all phases and the state (ρ, ξ) of `vapour_terms`, which are linear in each other. The
/// vapour may stand anywhere in the list.
template <int Phases>
struct vapour_fractions {
  static constexpr int liquids = Phases - 1;
  vec<double, Phases> share{}, sign{};  ///< What each phase gets of all the liquid, and of ξ/2.
  double vapour = 0, gap = 1;           ///< The density of pure vapour, and by how much the liquid is denser.

  /// The part of a cell that is liquid.
  template <value V>
  V liquid(const V& density) const {
    return (density - vapour) * (1 / gap);
  }

  template <value V>
  vec<V, Phases> split(const V& wet, const V& order) const {
    return generate<Phases>([&](auto i) {
      const V own = share[i] * wet + (share[i] < 0 ? 1.0 : 0.0);
      return liquids == 1 ? own : own + sign[i] / 2 * order;
    });
  }

  template <value V>
  vec<V, Phases> fractions(const vec<V, liquids>& state) const {
    return split(liquid(state[0]), state[liquids - 1]);
  }

  /// The rate at which entry `a` of the state rises with the fraction `i`.
  double rate(int a, int i) const { return a == 1 ? sign[i] : share[i] < 0 ? vapour : vapour + gap; }

  /// The state (ρ, ξ) at the fractions `c`. The map is linear, so it also converts differences.
  template <value V>
  vec<V, liquids> state(const vec<V, Phases>& c) const {
    return generate<liquids>(
        [&](auto a) { return sum(generate<Phases>([&](auto i) { return rate(a, i) * c[i]; })); });
  }
};

/// `Count` is a type so that `model::with` can reach the other two.
template <class Count, eos::policy Eos, force_weight::policy Weight>
class liquid_vapour {
  static_assert(Count::value == 2 || Count::value == 3,
                "the entropic model has one or two liquids and their vapour: use the N-phase model for more");

 public:
  using role = energy::role;
  static constexpr std::string_view name = "liquid_vapour";
  static constexpr int phases = Count::value, liquids = phases - 1;
  using terms_type = vapour_terms<liquids, Eos>;

  explicit liquid_vapour(model_inputs& inputs) : places_(places_of(inputs)), found_(calibrate(inputs)) {
    mixture& fluids = inputs.fluids;
    const vapour_coefficients<liquids>& own = terms().coefficients();
    const double liquid = terms().coexistence().liquid;
    unit_ = fluids.density[places_[0]] / liquid;
    // What the coefficients decide replaces what was stated.
    if (inputs.native.has("temperature")) fluids.density[places_[liquids]] = unit_ * found_.vapour;
    for_each_interface([&](int listed, int k) {
      if (inputs.native.has("lambda")) fluids.tension[listed] = unit_ * found_.tension[k];
      slopes_[listed] = found_.slope[k];
    });
    map_.vapour = fluids.density[places_[liquids]] / unit_, map_.gap = liquid - map_.vapour;
    std::vector<double> lambda(phases), kappa(phases);
    for (int i = 0; i < phases; ++i) {
      lambda[places_[i]] = own.lambda[i], kappa[places_[i]] = own.kappa[i];
      map_.share[places_[i]] = i < liquids ? 1.0 / liquids : -1;
      map_.sign[places_[i]] = i < liquids ? 1 - 2 * i : 0;
    }
    inputs.native.take_each_phase("lambda", lambda);
    inputs.native.take_each_phase("kappa", kappa);
    inputs.native.take("temperature", own.temperature);
    if (!Weight::value) inputs.native.take("force_weight", own.force_weight);
    for (const char* key : {"lambda", "kappa", "temperature", "force_weight"})
      inputs.native.mark_iterated(key);
    inputs.traits.remainder = places_[liquids];
  }

  const terms_type& terms() const { return found_.terms; }
  const vapour_fractions<phases>& map() const { return map_; }
  /// The user's density for a density of 1 in the equation of state. Pressures and tensions scale alike.
  double unit() const { return unit_; }
  /// Where the liquid `which`, or after those the vapour, stands in the model's lists.
  int place(int which) const { return places_[which]; }
  /// Where the pair of two liquids stands in a list of pairs; -1 with one liquid.
  int liquid_pair() const { return liquids == 1 ? -1 : pair_index(places_[0], places_[1], phases); }
  /// The slope of the flat interface of each pair. Against the vapour, the first phase is the liquid.
  const vec<logit_slope, pairs_of(phases)>& slopes() const { return slopes_; }

  template <value V>
  V bulk(const vec<V, phases>& c) const {
    return unit_ * terms().bulk(map_.state(c));
  }
  template <value V>
  vec<V, phases> slope(const vec<V, phases>& c) const {
    return by_phase(terms().slope(map_.state(c)));
  }
  template <value V>
  vec<V, phases> stiffness(const vec<V, phases>& values) const {
    return by_phase(terms().stiffness(map_.state(values)));
  }

 private:
  /// The range of density ratios that the model accepts.
  static constexpr double least_ratio = 2, most_ratio = 2000;

  template <value V>
  vec<V, phases> by_phase(const vec<V, liquids>& slopes) const {
    return generate<phases>([&](auto i) {
      return sum(generate<liquids>([&](auto a) { return unit_ * map_.rate(a, i) * slopes[a]; }));
    });
  }

  /// Calls `visit` with the place of each pair in the model's lists, and in those that have the vapour last.
  template <std::invocable<int, int> Visit>
  void for_each_interface(const Visit& visit) const {
    for (int i = 0; i < liquids; ++i)
      for (int j = i + 1; j < phases; ++j)
        visit(pair_index(places_[i], places_[j], phases), pair_index(i, j, phases));
  }

  static vec<int, phases> places_of(const model_inputs& inputs) {
    const std::vector<double>& density = inputs.fluids.density;
    int vapour = 0;
    for (int i = 1; i < phases; ++i)
      if (density[i] <= density[vapour]) vapour = i;
    const auto places = generate<phases>([&](int i) {
      return i == liquids ? vapour : i < vapour ? i : i + 1;
    });
    if (density[places[0]] != density[places[liquids - 1]])
      refuse(
          "the liquids {} and {} have the densities {} and {}, but the entropic model has one density for "
          "both; "
          "the Allen-Cahn, Cahn-Hilliard and N-phase models take several",
          inputs.native.user_phase(places[0]), inputs.native.user_phase(places[liquids - 1]),
          density[places[0]], density[places[liquids - 1]]);
    const double ratio = density[places[0]] / density[vapour];
    if (!inputs.native.has("temperature") && (ratio < least_ratio || ratio > most_ratio))
      refuse(
          "the density ratio of liquid and vapour is {:.4g}; the entropic model reaches {} to {}. Use the {} "
          "model",
          ratio, least_ratio, most_ratio, ratio == 1 ? "free-energy" : "Allen-Cahn");
    return places;
  }

  vapour_goal<liquids> goal_of(model_inputs& inputs) const {
    const mixture& fluids = inputs.fluids;
    coefficients& native = inputs.native;
    const double liquid = fluids.density[places_[0]];
    vapour_goal<liquids> goal{.ratio = liquid / fluids.density[places_[liquids]],
                              .width = fluids.interface_width,
                              .force_weight = Weight::value};
    const auto tension = [&](int i, int j) {
      return fluids.tension_between(places_[i % phases], places_[j % phases]);
    };
    for (int i = 0; i < phases; ++i)
      goal.share[i] = liquids == 1
                          ? i * tension(0, 1) / liquid
                          : (tension(i, i + 1) + tension(i, i + 2) - tension(i + 1, i + 2)) / (2 * liquid);
    if (native.has("temperature")) goal.temperature = native.take("temperature", 0);
    if (!Weight::value && native.has("force_weight")) goal.force_weight = native.take("force_weight", 0);
    if (native.has("lambda") != native.has("kappa"))
      refuse("lambda and kappa replace the tensions together; give both or neither");
    if (!native.has("lambda")) return goal;
    const auto listed = [&](const std::string& key) {
      const std::vector<double> values = native.take_each_phase(key, std::vector<double>(phases));
      return generate<phases>([&](int i) { return values[places_[i]]; });
    };
    goal.lambda = listed("lambda"), goal.kappa = listed("kappa");
    for (int i = 0; i < phases; ++i)
      (liquids == 1 && i == 0 ? require_not_negative : require_positive)("lambda", (*goal.lambda)[i]);
    return goal;
  }

  calibrated_vapour<liquids, Eos> calibrate(model_inputs& inputs) const {
    const vapour_goal<liquids> goal = goal_of(inputs);
    vapour_calibration<liquids, Eos> search(goal);
    const terms_type first = search.estimate();
    if (goal.lambda && !first.is_stiff())
      refuse(
          "with this kappa some waves cost no energy; raise the vapour's kappa, or that of a liquid that has "
          "a negative one");
    if (!goal.lambda) require_reach(inputs, goal, first.coexistence());
    if (const auto found = search.solve()) return *found;
    if (goal.lambda || goal.temperature)
      refuse(
          "at {:.3g} of the critical temperature these coefficients hold no flat interface at rest; raise "
          "the "
          "temperature, or use a force weight near -0.3",
          first.coefficients().temperature);
    const bool spreads = std::min(goal.share[0], goal.share[liquids - 1]) < 0;
    refuse("the entropic model finds no coefficients for these tensions at the density ratio {:.4g}; {}",
           goal.ratio,
           spreads
               ? "a liquid may spread only while the largest tension exceeds the sum of the others by under "
                 "a tenth. The Cahn-Hilliard and Allen-Cahn models go further"
               : "lower the ratio or the tensions, or use the Allen-Cahn model");
  }

  /// The lattice's own gradient energy fixes the product of the vapour's part of the tension and the width of
  /// the interface. Below this limit the interface would be wider than twice the stated width, and than 8.
  void require_reach(const model_inputs& inputs, const vapour_goal<liquids>& goal,
                     const eos::coexistence& both) const {
    const double ratio = goal.temperature ? both.liquid / both.vapour : goal.ratio,
                 least = 0.06 * math::pow<2>(1 - 1 / ratio) / (1 + 1 / ratio) / std::max(goal.width, 4.0),
                 liquid = inputs.fluids.density[places_[0]];
    if (goal.share[liquids] < least * (1 - 1e-3))
      refuse(
          "{} is {:.4g}; at these densities and the interface width {} the entropic model needs at least "
          "{:.3g}. "
          "Raise the tension or the width, or use the Allen-Cahn model",
          liquids == 1 ? "the tension"
                       : "the vapour's part of the tensions (half of its own two, less half of the third)",
          liquid * goal.share[liquids], goal.width, liquid * least);
  }

  vec<int, phases> places_;
  calibrated_vapour<liquids, Eos> found_;
  double unit_;
  vapour_fractions<phases> map_;
  vec<logit_slope, pairs_of(phases)> slopes_;
};

}  // namespace detail

namespace energy {

/// The lightest phase is the vapour. The coefficient `temperature`, over the critical one, replaces its
/// density. `lambda` and `kappa`, each with a value for each phase, replace the tensions.
template <int Phases, eos::policy Eos, force_weight::policy Weight>
using liquid_vapour = detail::liquid_vapour<constant<Phases>, Eos, Weight>;

}  // namespace energy
}  // namespace meniscus
