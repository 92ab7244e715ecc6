// Far from its interfaces an Allen-Cahn phase field sleeps, and the sweep skips its work.
#include <meniscus/measure/drops.hpp>
#include <support/model_contract.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// Traces of each transported phase everywhere; a few small drops, some on the faces of the box; and faint
/// specks, which wake their neighbours and then fall asleep.
any_simulation sparse_flow(const std::shared_ptr<const scheme>& model, const domain& geometry,
                           const mixture& fluids, unsigned seed, options settings = {}) {
  settings.warn = nullptr, settings.gravity = {1e-6, -2e-6};
  any_simulation flow(model, geometry, fluids, settings);
  const box bounds = geometry.bounds();
  std::mt19937 random(seed);
  for (int i = 1; i < fluids.phases(); ++i) {
    std::vector<point> centres;
    // A tip at the centre of a cell would have no gradient, and a normal that depends on rounding.
    for (int k = 0; k < 8; ++k)
      centres.push_back(point{0.2, 0.3} + bounds.position(generate<3>([&](int axis) {
        const int anywhere = int(random() % unsigned(bounds.size(axis)));
        return random() % 4 > 0 ? anywhere : anywhere % 2 * (bounds.size(axis) - 1);
      })));
    flow.set_fraction(phase{i}, [=](const point& at) {
      double fraction = 4e-9 * (1 + detail::noise_at(seed, i, std::uint64_t(dot(at, point{2, 2e3, 2e6}))));
      for (std::size_t k = 0; k < centres.size(); ++k)
        fraction += (k < 2 ? 0.4 : 5e-8) * std::max(1 - norm(at - centres[k]) / 2.5, 0.0);
      return fraction;
    });
  }
  flow.set_pressure(0.0);
  flow.set_velocity(point{0.02, -0.01});
  return flow;
}

/// Kinds 0 to 3 are periodic; between mirrors; between wetting walls, with balls; and open along x.
domain enclosed(const box& bounds, const mixture& fluids, unsigned kind) {
  domain geometry{bounds};
  for (int axis = 0; axis < bounds.dimensions() && kind > 0; ++axis)
    geometry.set_both(axis, kind == 1 ? surface{symmetry{}} : wetting_wall(fluids, 0.3));
  if (kind == 3) {
    std::vector<double> first_alone(fluids.phases());
    first_alone[0] = 1;
    geometry.set(face::x_min, inlet{.composition = first_alone, .speed = 1e-3}).set(face::x_max, outlet{});
  }
  for (const double share : {0.3, 0.5, 0.8})
    if (kind == 2)
      geometry.add(sphere{2 * share * bounds.centre(), 4.2},
                   share == 0.5 ? wall{.interpolated = true} : wetting_wall(fluids, -0.4));
  return geometry;
}

const mixture pair_of_fluids{{1, 0.2}, {0.1, 0.05}, {1e-3}},
    trio{{1, 0.5, 0.2}, {0.1, 0.1, 0.05}, {1e-3, 1e-3, 1e-3}};

}  // namespace

TEST_CASE(
    "a sweep that skips sleeping cells matches the reference, with the same bits on any threads and ranks") {
  struct set_up {
    std::string alias;
    mixture fluids;
    box bounds;
  };
  unsigned seed = 0;
  for (const set_up& each : {set_up{"allen_cahn<d2q9, 2, double>", pair_of_fluids, box{96, 70}},
                             {"allen_cahn<d2q9, 2, double>", pair_of_fluids, box{531, 21}},
                             {"allen_cahn<d2q9, 2, double>", pair_of_fluids, box{20, 390}},
                             {"allen_cahn<d3q19, 2, double>", pair_of_fluids, box{3, 33, 129}},
                             {"allen_cahn<d3q19, 2, double>", pair_of_fluids, box{10, 101, 6}},
                             {"allen_cahn<d2q9, 3, double>", trio, box{83, 60}},
                             {"zhao2022<d2q9, 3, double>", trio, box{64, 45}},
                             {"allen_cahn<d3q19, 2, double>", pair_of_fluids, box{41, 34, 14}}})
    for (unsigned kind = 0; kind < 4; ++kind) {
      INFO(each.alias, ", box ", each.bounds.name(), ", kind ", kind);
      const domain geometry = enclosed(each.bounds, each.fluids, kind);
      const int steps = each.bounds.dimensions() == 2 ? 25 : 6;
      const auto flow = [&, own = ++seed](const options& settings, bool plain = false) {
        return sparse_flow(load_model(each.alias, plain), geometry, each.fluids, own, settings);
      };
      const snapshot alone = after_steps(flow({.threads = 1}), steps);
      CHECK(alone.distance_to(after_steps(flow({}, true), steps)) < 1e-12);
      CHECK(alone.distance_to(after_steps(flow({.threads = 2 + int(kind % 2)}), steps)) == 0);
      snapshot shared;
      on_ranks(2, [&](const communicator& ranks) {
        any_simulation part = flow({.threads = 1,
                                    .ranks = {std::shared_ptr<void>(), &ranks},
                                    .split = seed % 3 == 0 ? cell_index{1, 2, 1} : cell_index{2, 1, 1}});
        part.step(steps);
        shared.take(part);
      });
      CHECK(shared.distance_to(alone) == 0);
    }
}

TEST_CASE("a trace of a phase stays where it is, and a drop that passes through it conserves the sum") {
  for (const bool is_round : {false, true}) {
    INFO("axisymmetric: ", is_round);
    domain tube{box{40, 160}};
    if (is_round) tube.set(face::x_max, symmetry{}).make_axisymmetric();
    any_simulation flow(
        load_model(is_round ? "allen_cahn<d2q9_rz, 2, double>" : "allen_cahn<d2q9, 2, double>"), tube,
        pair_of_fluids, {.threads = 1});
    flow.set_fraction(phase{1}, [](const point& at) { return 5e-9 * at[1] / 160; });
    flow.fill(phase{1}, sphere{{is_round ? 0.0 : 20.0, 30}, 8});
    flow.set_velocity(point{0, 0.04});
    const double volume = measure::volume(flow, phase{1}), far = flow.fraction(phase{1})[cell_index{10, 130}];
    flow.step(1000);
    CHECK(measure::centre_of_mass(flow)[1] == doctest::Approx(70).epsilon(0.01));
    CHECK(std::abs(measure::volume(flow, phase{1}) / volume - 1) < 1e-13);
    CHECK(far > 0);
    CHECK(flow.fraction(phase{1})[cell_index{10, 130}] == far);
  }
}

TEST_CASE("the tail of an interface wakes no more cells as time goes on, at rest or in motion") {
  for (const double speed : {0.0, 0.05}) {
    INFO("speed ", speed);
    any_simulation flow(load_model("allen_cahn<d2q9, 2, double>"), box{96, 96}, pair_of_fluids,
                        {.threads = 1});
    flow.fill(phase{1}, sphere{{48, 48}, 12});
    flow.set_velocity(point{speed, speed / 2});
    const auto awake = [&] {
      const field<> c = flow.fraction(phase{1});
      return std::ranges::count_if(c.values(), [](double fraction) { return std::abs(fraction) >= 1e-8; });
    };
    const auto at_first = awake();
    flow.step(4000);
    CHECK(awake() <= at_first);
  }
}
