#pragma once
/// The seeded trials from which each model's stable range is taken.

#include <meniscus/geometry/shapes.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <random>

namespace meniscus::testing {

/// A drop is thrown through another fluid. With solids, it hits a rough wetting obstacle in a channel.
struct trial {
  mixture fluids;
  double speed;
  bool has_solids;

  /// The least viscosity, the tension and the speed are log-uniform between a corner of `range` and a value
  /// that is `span` times safer.
  static trial draw(unsigned seed, const lattice_limits& range, double least_ratio, double most_ratio,
                    double span) {
    std::mt19937 random(seed);
    const auto between = [&](double a, double b) {
      return a * std::pow(b / a, double(random()) / double(random.max()));
    };
    const auto coin = [&] { return random() % 2 == 0; };
    const double thin =
        between(range.min_viscosity, std::min(span * range.min_viscosity, range.max_viscosity));
    mixture fluids{{1, 1 / between(least_ratio, most_ratio)},
                   {thin, std::min(thin * between(1, 30), range.max_viscosity)},
                   {}};
    if (coin()) std::swap(fluids.viscosity[0], fluids.viscosity[1]);
    const double viscous = std::max(fluids.viscosity[0], fluids.density[1] * fluids.viscosity[1]);
    fluids.tension = {std::min(range.max_tension, range.max_capillary_speed * viscous) *
                      between(1 / span, 1)};
    if (coin())
      std::swap(fluids.density[0], fluids.density[1]), std::swap(fluids.viscosity[0], fluids.viscosity[1]);
    return {fluids, range.max_speed * between(1 / std::min(span, 10.0), 1), seed % 2 == 1};
  }

  /// Throws an `input_error` if the model refuses the fluids.
  bool survives(const std::shared_ptr<const scheme>& model, const warning_handler& warn = nullptr) const {
    const bool deep = model->about().dimensions == 3;
    domain space = deep ? box{48, 36, 16} : box{48, 36};
    if (deep) space.set_both(2, symmetry{});
    if (has_solids) {
      space.set_both(1, wall{});
      space.add(sphere{{36.3, 14.2}, 4.4}, {.contact_angle = {60}});
      space.add(sphere{{30.5, 27.5, deep ? 0.5 : 0}, 0.4});
    }
    any_simulation flow(model, space, fluids, {.threads = 1, .warn = warn});
    const sphere drop{{15, 18}, 10};
    flow.fill(phase{1}, drop);
    flow.set_velocity([&](const point& at) {
      return (0.5 - 0.5 * std::tanh(drop.distance(at) / 2)) * point{0.96 * speed, -0.28 * speed};
    });
    try {
      flow.step(4000);
      return true;
    } catch (const divergence_error&) {
      return false;
    }
  }
};

/// Ten overlapping drops of all phases are stirred, so that films break and junctions form. The densities
/// differ by up to `ratio`, and the tensions by up to five.
inline bool survives_stirring(const std::shared_ptr<const scheme>& model, unsigned seed, double ratio) {
  std::mt19937 random(seed);
  const auto share = [&] { return double(random()) / double(random.max()); };
  const int phases = model->about().phases;
  const lattice_limits& range = model->about().stable_range.alike;
  const auto draw = [&](int count, double from, double factor) {
    std::vector<double> values(count);
    std::ranges::generate(values, [&] { return from * std::pow(factor, share()); });
    return values;
  };
  std::optional<any_simulation> flow;
  while (!flow) try {
      const mixture fluids{draw(phases, 1, 1 / ratio), draw(phases, 0.02, 10),
                           draw(pairs_of(phases), range.max_tension / 10, 0.2)};
      flow.emplace(model, box{48, 48}, fluids, options{.threads = 1, .warn = nullptr});
    } catch (const input_error& refusal) {
      if (std::string_view(refusal.what()).find("tension") == std::string_view::npos) throw;
    }
  for (int k = 0; k < 10; ++k)
    flow->fill(phase{k % phases + 1}, sphere{{48 * share(), 48 * share()}, 7 + 5 * share()});
  flow->set_velocity([](const point& at) {
    return 0.06 * point{std::sin(std::numbers::pi * at[1] / 24), std::sin(std::numbers::pi * at[0] / 24)};
  });
  try {
    flow->step(4000);
    return true;
  } catch (const divergence_error&) {
    return false;
  }
}

}  // namespace meniscus::testing
