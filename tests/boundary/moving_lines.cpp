// Contact lines in motion, against Cox and Voinov.
#include <meniscus/geometry/voxels.hpp>
#include <meniscus/io/checkpoint.hpp>
#include <support/displacement.hpp>
#include <support/scratch_folder.hpp>
#include <support/wetting.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// The angle at which the sphere through the middle of an advancing meniscus meets the wall of its tube.
double apparent_angle(const wall& skin, double capillary_number) {
  constexpr int radius = 12;
  const double speed = capillary_number * 0.02 / 0.2;
  domain tube = capillary_of(radius, 6 * radius, skin, true).set(face::y_max, outlet{});
  tube.set(face::y_min, inlet{.composition = {1, 0}, .speed = speed, .profile = [](const point& at) {
                                return radius * radius - at[0] * at[0];
                              }});
  any_simulation flow = start(revolved, tube, {{1, 0.001}, {0.2, 0.2}, {0.02}});
  flow.fill(phase{1}, half_space{{0, 2 * radius}, {0, 1}});
  flow.step(std::int64_t(1.5 * radius / speed));
  const double rise = height_at(flow, 6) - height_at(flow, 0);
  return std::acos(radius * 2 * rise / std::hypot(6.5 * 6.5 - 0.25 + rise * rise, rise)) * 180 /
         std::numbers::pi;
}

/// Cox's law beside a gas, integrated from the static angle.
double cox_angle(double angle, double gain) {
  constexpr double step = 1e-4;
  double theta = radians(angle);
  for (; gain > 0; theta += step)
    gain -= step * (theta - std::sin(theta) * std::cos(theta)) / (2 * std::sin(theta));
  return theta * 180 / std::numbers::pi;
}

}  // namespace

TEST_CASE("the apparent angle in a driven tube follows Cox's law, from the advancing angle") {
  for (const auto& [angle, hysteresis, slip, capillary] :
       {std::tuple{30.0, 0.0, 1e-3, 0.01}, {30, 0, 1e-5, 0.02}, {90, 0, 1e-4, 0.03}, {50, 20, 1e-4, 0.01}}) {
    const std::string name =
        fmt::format("{} degrees, hysteresis {}, slip length {}, Ca {}", angle, hysteresis, slip, capillary);
    INFO(name);
    CHECK(std::abs(apparent_angle({.contact_angle = {angle}, .hysteresis = hysteresis, .slip_length = slip},
                                  capillary) -
                   cox_angle(angle + hysteresis / 2, capillary * std::log(12 / slip))) < 5);
  }
}

TEST_CASE("with a slip length, a drop spreads alike on any grid and at any mobility") {
  const double coarse = sinking(16, 0.02, 1e-4);
  CHECK(sinking(16, 0.3, 1e-4) == close_to(coarse, 0.05));
  CHECK(sinking(32, 0.02, 1e-4) == close_to(coarse, 0.05));
  CHECK(sinking(16, 0.02, 1e-2) > 1.3 * coarse);
}

#ifdef MENISCUS_WITH_HDF5
TEST_CASE("moving contact lines have the same bits on any threads and ranks, and across a restart") {
  const mixture three{{1, 0.8, 0.01}, {0.2, 0.1, 0.1}, {0.01, 0.01, 0.01}},
      two{{1, 0.01}, {0.2, 0.1}, {0.01}};
  for (const auto& [alias, fluids, size] : {std::tuple{"allen_cahn<d2q9, 3, double>", three, box{40, 24}},
                                            {"allen_cahn<d3q19, 2, double>", two, box{20, 14, 14}}}) {
    const std::string name = alias;
    const box bounds = size;
    INFO(name);
    wall skin = wetting_wall(fluids, 0.6);
    skin.slip_length = 1e-4, skin.hysteresis = 10;
    std::vector<int> voxels;
    for_each_cell(bounds.whole(), [&, up = bounds.vertical()](const cell_index& cell) {
      voxels.push_back(cell[up] < 3 + 2 * std::sin(0.3 * cell[0]) ? 1 : 0);
    });
    domain tank = mirrored(bounds);
    tank.add(voxel_array(bounds, voxels), {{1, skin}});
    skin.slip_length = 0.5;
    tank.add(sphere{bounds.centre() + point{4}, 3.3}, skin);
    const auto made = [&, &own = fluids](options settings) {
      any_simulation flow(load_model(name), tank, own, settings);
      flow.fill(phase{1}, sphere{bounds.centre() - 4.0 * bounds.up(), 7});
      if (own.phases() == 3) flow.fill(phase{2}, sphere{{31, 4}, 8});
      return flow;
    };
    any_simulation whole = made({.threads = 1});
    const double volume = measure::volume(whole, phase{1});
    whole.step(130);
    CHECK(measure::volume(whole, phase{1}) == close_to(volume, 1e-12));
    const std::vector<std::uint64_t> expected = digest(whole);
    const scratch_folder folder;
    on_ranks(2, [&](const communicator& ranks) {
      any_simulation first =
          made({.threads = 2, .ranks = {std::shared_ptr<void>(), &ranks}, .split = {2, 1, 1}});
      first.step(67);
      write_checkpoint{folder / "part.h5"}(first);
    });
    on_ranks(2, [&](const communicator& ranks) {
      any_simulation second =
          made({.threads = 1, .ranks = {std::shared_ptr<void>(), &ranks}, .split = {1, 2, 1}});
      read_checkpoint(second, folder / "part.h5");
      second.step(63);
      CHECK(digest(second) == expected);
    });
  }
}
#endif
