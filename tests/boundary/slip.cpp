// Where a wall lies for a single fluid, with and without a slip length.
#include <extras/common.hpp>
#include <meniscus/geometry/voxels.hpp>
#include <support/wetting.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// The flow along `direction` that gravity drives, over `exact(position)` for a unit of gravity over
/// viscosity.
double flow_over_exact(const std::string& alias, const domain& channel, const point& direction,
                       double viscosity, double squared_size,
                       const std::function<double(const point&)>& exact) {
  const double gravity = 1e-4 * viscosity / squared_size;
  any_simulation flow =
      start(alias, channel, {{1, 1}, {viscosity, viscosity}, {0.001}}, {.gravity = gravity * direction});
  flow.step(std::int64_t(squared_size / viscosity) + 500);
  const field<point> velocity = flow.velocity();
  const field<label> solid = flow.solid();
  double found = 0, wanted = 0;
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    const point at = flow.bounds().position(cell);
    if (solid[cell] == fluid_label)
      found += channel.girth(at[0]) * dot(velocity[cell], direction),
          wanted += channel.girth(at[0]) * gravity / viscosity * exact(at);
  });
  return found / wanted;
}

double slit_flow(const std::string& alias, int width, double viscosity, double slip) {
  return flow_over_exact(alias, domain(box{4, width}).set_both(1, wall{.slip_length = slip}), {1}, viscosity,
                         width * (width + 6 * slip),
                         [&](const point& at) { return (at[1] * (width - at[1]) + slip * width) / 2; });
}

/// In a periodic channel along (2, 1).
double slanted_flow(double width, double viscosity, double slip) {
  const point along = point{2, 1} / std::sqrt(5.0), across{-along[1], along[0]};
  const int rows = int(1.12 * (width + 5));
  const auto from_middle = [=](const point& at) {
    return std::remainder(dot(at, across) + 0.13, rows * across[1]);
  };
  domain channel{box{2 * rows, rows}};
  channel.add(implicit_shape{[=](const point& at) { return width / 2 - std::abs(from_middle(at)); }},
              {.slip_length = slip});
  return flow_over_exact(planar, channel, along, viscosity, width * (width + 6 * slip), [&](const point& at) {
    return (width * width / 4 - std::pow(from_middle(at), 2) + slip * width) / 2;
  });
}

}  // namespace

TEST_CASE("a slit of six cells and a pipe have Poiseuille's flow at any viscosity") {
  for (const double viscosity : {0.005, 0.1, 0.5, 1.0}) {
    INFO("viscosity ", viscosity);
    CHECK(slit_flow(planar, 6, viscosity, 0) == close_to(1, 0.002));
    CHECK(slanted_flow(14, std::max(viscosity, 0.02), 0) == close_to(1, 0.02));
    CHECK(flow_over_exact(revolved, capillary_of(6, 4, {}, true).set_both(1, periodic{}), {0, 1}, viscosity,
                          72, [](const point& at) { return (36 - at[0] * at[0]) / 4; }) == close_to(1, 0.01));
  }
}

TEST_CASE("a slip length gives Navier's flow, in every model and on a slope") {
  for (const double slip : {0.5, 4.0}) {
    INFO("slip length ", slip);
    for (const std::string alias : {planar.c_str(), "free_energy<d2q9, 2, double>",
                                    "cahn_hilliard<d2q9, 2, double>", "n_phase<d2q9, 2, double>"}) {
      INFO(alias);
      CHECK(slit_flow(alias, 32, 0.3, slip) == close_to(1, 0.02));
    }
    CHECK(slit_flow(planar, 12, 0.02, slip) == close_to(1, 0.01));
    CHECK(slanted_flow(14, 0.2, slip) == close_to(1, 0.01));
    CHECK(flow_over_exact(revolved, capillary_of(8, 4, {.slip_length = slip}, true).set_both(1, periodic{}),
                          {0, 1}, 0.1, 32 * (4 + slip), [&](const point& at) {
                            return (64 - at[0] * at[0] + 16 * slip) / 4;
                          }) == close_to(1, 0.01));
  }
}

TEST_CASE("with default walls, the flow round a turning cylinder is Couette's in every cell") {
  const point hub{23.3, 23.1};
  domain gap{box{46, 46}};
  gap.add(sphere{hub, 8}, {.spin = {0, 0, 0.01 / 8}, .pivot = hub});
  gap.add(~sphere{hub, 20});
  any_simulation flow = start(planar, gap, alike);
  flow.fill(phase{1}, everywhere);
  const double volume = measure::volume(flow, phase{1});
  flow.step(2000);
  const field<point> velocity = flow.velocity();
  const field<> fraction = flow.fraction(phase{1});
  const field<label> solid = flow.solid();
  double error = 0, impurity = 0;
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    const double r = norm(flow.bounds().position(cell) - hub);
    if (solid[cell] != fluid_label) return;
    error = std::max(error, std::abs(norm(velocity[cell]) / 0.01 - 8 * (400 / r - r) / (400 - 64)));
    impurity = std::max(impurity, std::abs(fraction[cell] - 1));
  });
  CHECK(error < 0.015);
  CHECK(impurity < 1e-3);
  CHECK(measure::volume(flow, phase{1}) == close_to(volume, 1e-12));
}

TEST_CASE("a staircase does not feed the momentum that changes sign with each cell and step") {
  const box bounds{40, 30};
  std::vector<int> voxels;
  for_each_cell(bounds.whole(),
                [&](const cell_index& cell) { voxels.push_back(cell[1] < 0.577 * cell[0] - 3 ? 1 : 0); });
  domain tank = domain(bounds).set_both(0, wall{}).set_both(1, wall{});
  tank.add(voxel_array(bounds, voxels), {{1, wall{}}});
  any_simulation flow = start(planar, tank, {{1, 0.001}, {0.05, 0.1}, {0.01}});
  flow.set_velocity([](const point& at) { return point{int(at[0]) % 2 == 0 ? 1e-5 : -1e-5}; });
  flow.step(2000);
  const double early = measure::max_speed(flow);
  flow.step(8000);
  CHECK(measure::max_speed(flow) < 1.05 * early);
}

TEST_CASE("noise dies away beside shapes, at the ends of the stable range, with and without slip") {
  for (const bool is_round : {false, true})
    for (const auto& [viscosity, slip] :
         {std::pair{2e-4, 0.0}, {0.002, 0.0}, {1.5, 0.0}, {0.003, 3.0}, {1.5, 30.0}}) {
      const std::string name =
          fmt::format("round {}, viscosity {}, slip length {}", is_round, viscosity, slip);
      INFO(name);
      const wall skin{.slip_length = slip};
      domain tank = capillary_of(24, 20, skin, is_round).set_both(1, skin);
      tank.add(sphere{{0, 7.2}, 4.1} | sphere{{14.3, 12.2}, 5.3} | sphere{{19, 3}, 2.2}, skin);
      any_simulation flow =
          start(is_round ? revolved : planar, tank, {{1, 1}, {viscosity, viscosity}, {0.001}},
                {.gravity = {0, -1e-5}, .warn = nullptr});
      flow.set_velocity([](const point& at) {
        return 1e-4 * point{std::sin(1.7 * at[0] * at[1]), std::cos(at[0] * at[0] + 3 * at[1] * at[1])};
      });
      flow.step(3000);
      CHECK(measure::max_speed(flow) < 1e-4);
    }
}

TEST_CASE("the heat flux of a curved wall refers to its true area") {
  const wall heater{.fluxes = {{"temperature", 1e-3}}};
  for (const double radius : {6.3, 11.0}) {
    domain tank{box{32, 32}};
    tank.add(sphere{{16.2, 15.9}, radius}, heater);
    any_simulation flow = begin(heated, tank, alike);
    flow.step(100);
    CHECK(measure::total(flow, flow.named("temperature amount")) ==
          close_to(100 * 1e-3 * 2 * std::numbers::pi * radius, 0.03));
  }
}

TEST_CASE("a slip length that cannot act is refused") {
  const auto refused = [](const std::string& alias, double slip) {
    return refusal([&] { start(alias, domain(box{8, 8}).set_both(1, wall{.slip_length = slip}), alike); });
  };
  CHECK(refused(planar, -1) == doctest::Contains("slip length of the wall at y_min"));
  CHECK(refused(planar, 1e-5) == "");
  CHECK(refused("free_energy<d2q9, 2, double>", 1e-5) == doctest::Contains("Cox's law"));
  domain bead{box{8, 8}};
  bead.add(sphere{{4, 4}, 2}, {.slip_length = 2});
  CHECK(refusal([&] {
          start(planar, bead, {{1, 1}, {0.1, 0.001}, {0.001}});
        }) == doctest::Contains("needs viscosities from 0.003"));
}
