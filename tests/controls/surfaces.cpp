// Hysteresis, angles that vary along a wall, and complete wetting.
#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

any_simulation drop_on(const std::string& alias, const wall& floor, double radius = 22) {
  domain tank{box{128, 32}};
  tank.set(face::y_min, floor).set(face::y_max, symmetry{});
  any_simulation flow = start(alias, tank, alike);
  flow.fill(phase{1}, sphere{{64, 0}, radius});
  flow.saturate(phase{1}, phase{2}, radius);
  return flow;
}

/// The same beside a mirror. The ambient fluid is saturated for a drop of `final_radius`.
any_simulation half_drop_on(const std::string& alias, const wall& floor, double radius, double final_radius) {
  any_simulation flow = start(alias, mirrored(box{40, 36}).set(face::y_min, floor), alike);
  flow.fill(phase{1}, sphere{{}, radius});
  flow.saturate(phase{1}, phase{2}, final_radius);
  return flow;
}

}  // namespace

TEST_CASE("a drop on a slope is pinned below Furmidge's threshold, and slides above it") {
  for (const auto& [advancing, receding] : {std::pair{110.0, 70.0}, {125.0, 95.0}})
    for (const double share : {0.9, 1.1}) {
      const double spread = detail::cosine_of(receding) - detail::cosine_of(advancing);
      INFO("at ", share, " of the threshold for a difference of cosines of ", spread);
      domain slope{box{80, 36}};
      slope.set(face::y_min, with_hysteresis(advancing, receding)).set(face::y_max, symmetry{});
      any_simulation flow =
          start(allen_cahn, slope, {{1, 0.01}, {0.1, 0.1}, {0.02}}, {.reference_density = 0.01});
      flow.fill(phase{1}, sphere{{32, 0}, 24});
      const double threshold = 0.02 * spread / (0.99 * measure::volume(flow, phase{1}));
      flow.control([=](conditions& now,
                       double time) { now.gravity[0] = share * threshold * std::min(time / 4000, 1.0); },
                   100);
      flow.step(20000);
      const double before = measure::centre_of_mass(flow)[0];
      flow.step(5000);
      const double moved = measure::centre_of_mass(flow)[0] - before;
      if (share < 1)
        CHECK(std::abs(moved) < 0.1);
      else
        CHECK(moved > 1);
    }
}

TEST_CASE("a contact line stops at the nearer of its advancing and receding angles") {
  for (const std::string& alias : {allen_cahn, free_energy})
    for (const auto& [advancing, receding, angle] :
         {std::array{70.0, 40.0, 70.0}, {140.0, 110.0, 110.0}, {140.0, 80.0, 90.0}}) {
      INFO(alias);
      any_simulation flow = half_drop_on(alias, with_hysteresis(advancing, receding), 22, 22);
      flow.step(14000);
      CHECK(std::abs(measure::contact_angle(flow, phase{1}, face::y_min) - angle) < 3);
    }
}

TEST_CASE("an angle may be a function of position, or an array") {
  const auto same = [](const point&) { return 60.0; };
  const snapshot uniform = after_steps(drop_on(allen_cahn, {.contact_angle = {60}}), 50);
  CHECK(after_steps(drop_on(allen_cahn, {.contact_angle_at = same}), 50).distance_to(uniform) < 1e-13);
  CHECK(after_steps(drop_on(allen_cahn, {.contact_angle_at = angles_from(field<>(box{128, 32}.whole(), 60))}),
                    50)
            .distance_to(uniform) < 1e-13);

  // A drop on the border of two materials moves on to the one that it wets, and takes its angle.
  any_simulation flow =
      drop_on(allen_cahn, {.contact_angle_at = [](const point& at) { return at[0] < 64 ? 120 : 70; }}, 18);
  flow.step(20000);
  CHECK(measure::centre_of_mass(flow)[0] > 64 + 20);
  CHECK(std::abs(measure::contact_angle(flow, phase{1}, face::y_min) - 70) < 3);

  CHECK(refusal([&] { drop_on(allen_cahn, {.contact_angle = {60}, .contact_angle_at = same}); }) ==
        Contains("one of them"));
  CHECK(refusal([] { drop_on(allen_cahn, {.contact_angle_at = [](const point&) { return NAN; }}); }) ==
        Contains("nan in cell"));
  CHECK(refusal([] { drop_on(allen_cahn, with_hysteresis(60, 80)); }) == Contains("hysteresis"));
}

TEST_CASE("at 0 degrees a drop spreads into a film, and at 180 it leaves the wall") {
  for (const std::string& alias : {allen_cahn, free_energy})
    for (const double angle : {0.0, 180.0}) {
      INFO(alias, " at ", angle);
      any_simulation flow = half_drop_on(alias, {.contact_angle = {angle}}, 20, 14);
      flow.step(60000);
      const std::vector along =
          measure::interpolate(flow, flow.fraction(phase{1}), measure::line({0, 0}, {40, 0}, 41));
      const auto wet = std::ranges::count_if(along, [](double c) { return c > 0.5; });
      if (angle == 0)
        CHECK(wet == 41);
      else
        CHECK(wet <= 4);  // A diffuse drop that just touches the wall covers about a width of it.
    }
}
