#include <doctest/doctest.h>

#include <meniscus/measure/measure.hpp>
#include <random>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

constexpr double pi = std::numbers::pi, degree = pi / 180;

/// The shortest way from `centre` to `at` in a periodic box.
point offset(const box& bounds, const point& at, const point& centre) {
  return generate<3>([&](int axis) { return std::remainder(at[axis] - centre[axis], bounds.size(axis)); });
}

analytic_flow periodic_drop(const box& bounds, const point& centre, double radius, double width = 4) {
  return {bounds,
          {[=](const point& at) { return tanh_profile(norm(offset(bounds, at, centre)) - radius, width); }}};
}

/// An ellipsoid whose first axis is turned from x towards up.
analytic_flow tilted_drop(const box& bounds, const point& centre, const point& half_axes, double angle) {
  return {bounds, {[=](const point& at) {
            point r = offset(bounds, at, centre);
            const double x = r[0], up = r[bounds.vertical()];
            r[0] = x * std::cos(angle * degree) + up * std::sin(angle * degree);
            r[bounds.vertical()] = up * std::cos(angle * degree) - x * std::sin(angle * degree);
            return tanh_profile(ellipsoid{{}, half_axes}.distance(r));
          }}};
}

/// Two caps on a rim of `radius`. Each fraction is the softened maximum of a signed distance, so that the
/// three are equal exactly on the rim.
analytic_flow lens_flow(const domain& where, const point& centre, double radius, double upper, double lower) {
  const box bounds = where.bounds();
  const auto fraction = [=](int index) {
    return [=](const point& at) {
      const point r = where.is_periodic(0) ? offset(bounds, at, centre) : at - centre, up = bounds.up();
      const double top = norm(r + radius / std::tan(upper * degree) * up) - radius / std::sin(upper * degree);
      const double bottom =
          norm(r - radius / std::tan(lower * degree) * up) - radius / std::sin(lower * degree);
      const double height = dot(r, up), outside = height > 0 ? top : bottom;
      const point distance{outside, std::max(-top, -height), std::max(-bottom, height)};
      const point weight = generate<3>([&](int i) { return std::exp(-distance[i] / 2); });
      return weight[index] / sum(weight);
    };
  };
  return {where, {fraction(0), fraction(1)}};
}

/// The measurement, which must have the same bits on every rank when the box is cut.
template <class Measure>
void check_same_when_cut(const analytic_flow& flow, const cell_index& pieces, const Measure& measured) {
  const std::string whole = measured(flow);
  flow.on_parts(pieces, [&](const flow_view& part) { CHECK(measured(part) == whole); });
}

}  // namespace

TEST_CASE("totals of a layered flow") {
  analytic_flow flow(with_floor(box{10, 64}), {[](const point& at) { return tanh_profile(at[1] - 32); }});
  flow.mix.density = {3, 1};
  flow.velocity_at = [](const point&) { return point{3e-3, 4e-3}; };
  flow.free_energy_at = [](const point& at) { return at[0]; };
  CHECK(measure::volume(flow, one) == not_far_from{320, 1e-10});
  CHECK(measure::mass(flow, one) == not_far_from{960, 1e-10});
  CHECK(measure::mass(flow) == not_far_from{1280, 1e-10});
  CHECK(measure::kinetic_energy(flow) == not_far_from{640 * 25e-6, 1e-15});
  CHECK(measure::free_energy(flow) == 3200);
  CHECK(measure::max_speed(flow) == not_far_from{5e-3, 1e-17});
  CHECK(measure::saturation(flow, two) == not_far_from{0.5, 1e-14});
  CHECK(norm(measure::flow_direction(flow) - point{0.6, 0.8}) < 1e-15);
  CHECK(measure::interface_area(flow, two, one) == not_far_from{10, 1e-12});
  CHECK(measure::extent(flow)[1] == not_far_from{32, 1e-12});
  CHECK(measure::flux(flow, {0, 3.2}, one) == not_far_from{32 * 3e-3, 1e-14});
  CHECK(measure::flux(flow, {1, 0}) == 0);
  CHECK_THROWS_AS(measure::drop_radius(flow), measurement_error);
  CHECK_THROWS_AS(measure::deformation(flow), measurement_error);
  CHECK_THROWS_AS(measure::permeability(flow, 0, {.force = 1}), measurement_error);
  flow.velocity_at = [](const point& at) { return point{at[1] == 5.5 ? std::nan("") : 0}; };
  CHECK(std::isinf(measure::max_speed(flow)));
}

TEST_CASE("a round drop has its radius, centre and velocity wherever it lies in a periodic box") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  for (int round = 0; round < 24; ++round) {
    const box bounds = round < 21 ? box{48, 41} : box{34, 33, 35};
    const int d = bounds.dimensions();
    const point centre =
        generate<3>([&](int axis) { return axis < d ? bounds.size(axis) * unit(random) : 0; });
    const double radius = 10 + 3 * unit(random);
    analytic_flow flow = periodic_drop(bounds, centre, radius, 2 + 3 * unit(random));
    flow.velocity_at = [=](const point& at) { return (1 + offset(bounds, at, centre)[0]) * bounds.up(); };
    CHECK(measure::drop_count(flow) == 1);
    CHECK(measure::drop_radius(flow) == not_far_from{radius, 0.025});
    CHECK(norm(measure::centre_of_mass(flow) - centre) < 0.002);
    CHECK(measure::rise_velocity(flow) == not_far_from{1, 0.002});
    CHECK(measure::circularity(flow) == not_far_from{1, 0.1 / (radius * radius)});
    CHECK(measure::deformation(flow).deformation < 0.001);
    CHECK(measure::extent(flow)[0] == not_far_from{2 * radius, 0.06});
    CHECK(measure::interface_area(flow, one, two) / (2 * pi * radius * (d == 2 ? 1 : 2 * radius)) ==
          not_far_from{1, 0.005});
    const auto curves = d == 2 ? measure::contour(flow) : measure::contour(flow, one, plane{2, centre[2]});
    REQUIRE(curves.size() == 1);
    CHECK((curves[0].front() == curves[0].back()));
    double area = 0;
    for (std::size_t i = 1; i < curves[0].size(); ++i) area += cross(curves[0][i - 1], curves[0][i])[2] / 2;
    CHECK(std::sqrt(area / pi) == not_far_from{radius, 0.025});
  }
}

TEST_CASE("the radius converges at second order") {
  const auto error = [](int radius) {
    return 1 - measure::drop_radius(periodic_drop({3 * radius, 3 * radius}, {0.3, 7.1}, radius)) / radius;
  };
  CHECK(std::log2(error(16) / error(32)) == not_far_from{2, 0.2});
}

TEST_CASE("an ellipse has its deformation, inclination and circularity") {
  for (const double angle : {-60.0, 0.0, 38.0}) {
    const measure::drop_shape flat =
        measure::deformation(tilted_drop({64, 56}, {60.2, 3.3}, {20, 12}, angle));
    CHECK(flat.deformation == not_far_from{0.25, 0.001});
    CHECK(flat.inclination == not_far_from{angle, 0.05});
  }
  const measure::drop_shape round =
      measure::deformation(tilted_drop({40, 30, 36}, {2, 29.9, 18}, {14, 8, 10}, 30));
  CHECK(round.deformation == not_far_from{1.0 / 6, 0.001});
  CHECK(round.inclination == not_far_from{30, 0.05});
  CHECK(fmt::format("{}", round).starts_with("deformation 0.16"));
  const double perimeter = 4 * 20 * std::comp_ellint_2(0.8);
  CHECK(measure::circularity(tilted_drop({64, 56}, {30, 30}, {20, 12}, 20)) ==
        not_far_from{2 * pi * std::sqrt(240) / perimeter, 5e-4});
}

TEST_CASE("symmetry faces complete a drop, and a cylinder through the box is a disc") {
  domain eighth = box{18, 18, 18};
  for (int axis = 0; axis < 3; ++axis) eighth.set_both(axis, symmetry{});
  const analytic_flow flow(eighth, {round_drop({0, 18, 0}, 12)});
  CHECK(measure::drop_radius(flow) == not_far_from{12, 0.025});
  CHECK(measure::sphericity(flow) == not_far_from{1, 5e-4});
  CHECK((measure::centre_of_mass(flow) == point{0, 18, 0}));
  CHECK(measure::deformation(flow).deformation < 0.001);
  CHECK(measure::extent(flow)[1] == not_far_from{24, 0.06});
  const analytic_flow slab(box{32, 1, 32}, {round_drop({16, 0.5, 16}, 10)});
  CHECK(measure::drop_radius(slab) == not_far_from{10, 0.025});
}

TEST_CASE("of several drops the largest is measured, and of none an error") {
  const analytic_flow flow(box{80, 40}, {[](const point& at) {
                             return round_drop({12, 20}, 6)(at) + round_drop({50, 20}, 14)(at);
                           }});
  CHECK(measure::drop_count(flow) == 2);
  CHECK(measure::contour(flow).size() == 2);
  CHECK(measure::drop_radius(flow) == not_far_from{14, 0.02});
  CHECK(measure::centre_of_mass(flow)[0] == not_far_from{(12 * 36 + 50 * 196) / 232.0, 0.03});
  CHECK_THROWS_WITH_AS(measure::drop_radius(flow, two), doctest::Contains("across the box"),
                       measurement_error);
  CHECK_THROWS_AS(measure::triple_junctions(flow), measurement_error);
  CHECK_THROWS_AS(measure::volume(flow, three), input_error);
  CHECK_THROWS_AS(measure::contour(flow, one, plane{}), input_error);
  CHECK_THROWS_AS(measure::interface_area(flow, one, one), input_error);
  CHECK_THROWS_AS(measure::flow_direction(flow), measurement_error);

  const analytic_flow none(with_floor(box{12, 12}), {[](const point&) { return 0.0; }});
  none.on_parts({2, 1, 1}, [](const flow_view& part) {
    CHECK(measure::drop_count(part) == 0);
    CHECK(measure::contour(part).empty());
    CHECK_THROWS_WITH_AS(measure::drop_radius(part), doctest::Contains("no drop of phase 1"),
                         measurement_error);
    CHECK_THROWS_AS(measure::deformation(part), measurement_error);
    CHECK_THROWS_AS(measure::rise_velocity(part), measurement_error);
    CHECK_THROWS_AS(measure::pressure_jump(part), measurement_error);
    CHECK_THROWS_AS(measure::pressure_jump(part, two), measurement_error);
    CHECK_THROWS_AS(measure::contact_angle(part, one, face::y_min), measurement_error);
    CHECK_THROWS_AS(measure::contact_angle(part, one, face::x_min), input_error);
    CHECK_THROWS_AS(measure::contact_angle(part, one, label{1}), input_error);
  });
}

TEST_CASE("a lens has its angles, heights and triple points") {
  const auto check = [](const domain& where, const point& centre, double radius, double upper, double lower) {
    CAPTURE(upper);
    const measure::lens_shape found = measure::lens(lens_flow(where, centre, radius, upper, lower));
    CHECK(found.upper_angle == not_far_from{upper, 0.3});
    CHECK(found.lower_angle == not_far_from{lower, 0.3});
    CHECK(found.fitted_diameter == not_far_from{2 * radius, 0.2});
    CHECK(found.diameter == not_far_from{2 * radius, 0.6});
    CHECK(found.contour_diameter < found.diameter - 1);
    CHECK(found.upper_height == not_far_from{radius * std::tan(upper * degree / 2), 0.1});
    CHECK(found.lower_height == not_far_from{radius * std::tan(lower * degree / 2), 0.1});
  };
  const domain flat = with_floor(box{100, 96});
  check(flat, {50, 48}, 30, 60, 60);
  check(flat, {95.3, 40.5}, 30, 83.6, 48.2);
  check(flat, {50.5, 50.5}, 20, 30, 120);
  domain quarter = with_floor(box{30, 30, 44});
  check(quarter.set_both(0, symmetry{}).set_both(1, symmetry{}), {0, 0, 20}, 20, 75, 50);

  const analytic_flow flow = lens_flow(flat, {90, 48}, 30, 60, 60);
  const std::vector<measure::junction> tips = measure::triple_junctions(flow);
  REQUIRE(tips.size() == 2);
  CHECK(norm(tips[0].position - point{20, 48}) < 0.3);
  CHECK(norm(tips[1].position - point{60, 48}) < 0.3);
  CHECK(fmt::format("{}", tips).starts_with("[phases 1, 2 and 3 meet at ("));
  CHECK(measure::interface_area(flow, one, two) == not_far_from{2 * pi / 3 * 30 / std::sin(pi / 3), 0.6});
  CHECK(measure::interface_area(flow, two, three) == not_far_from{40, 0.6});

  const analytic_flow apart(flat, {round_drop({50, 70}, 10), round_drop({50, 20}, 10)});
  CHECK(measure::triple_junctions(apart).empty());
  CHECK(measure::interface_area(apart, one, two) == 0);
  CHECK_THROWS_WITH_AS(measure::lens(apart), doctest::Contains("no lens"), measurement_error);
}

TEST_CASE("four phases in quadrants have only the junctions that they show") {
  const auto band = [](int which) {
    return [=](const point& at) {
      const double up = tanh_profile(20 - at[1]), left = tanh_profile(at[0] - (which < 2 ? 15 : 45));
      return (which < 2 ? up : 1 - up) * (which % 2 == 0 ? left : 1 - left);
    };
  };
  const analytic_flow flow(with_floor(box{60, 40}).set_both(0, wall{}), {band(0), band(1), band(2)});
  const std::vector<measure::junction> found = measure::triple_junctions(flow);
  REQUIRE(found.size() == 2);
  CHECK(norm(found[0].position - point{15, 20 + std::log(2)}) < 0.1);
  CHECK((found[1].phases == std::array{two, three, phase{4}}));
}

TEST_CASE("contact angles on flat walls") {
  for (const double angle : {20.0, 30.0, 60.0, 90.0, 120.0, 150.0}) {
    CAPTURE(angle);
    const double theta = angle * degree, radius = 20 * std::sqrt(pi / 2 / (theta - std::sin(2 * theta) / 2));
    const box bounds{140, 48};
    const analytic_flow flow(with_floor(bounds), {[=](const point& at) {
                               const double x = offset(bounds, at, {130.3, 0})[0];
                               return tanh_profile(std::hypot(x, at[1] + radius * std::cos(theta)) - radius);
                             }});
    const measure::cap_shape found = measure::cap(flow, one, face::y_min);
    CHECK(found.angle == not_far_from{angle, 0.2});
    CHECK(found.height == not_far_from{radius * (1 - std::cos(theta)), 0.05});
    CHECK(found.base == not_far_from{2 * radius * std::sin(theta), 0.1});
    CHECK(measure::contact_angle(flow, two, face::y_min) == not_far_from{180 - angle, 0.2});
    if (angle == 90) CHECK(measure::circularity(flow) == not_far_from{pi * std::sqrt(2) / (pi + 2), 0.001});
  }
  const analytic_flow both(with_floor(box{44, 44, 50}), {[](const point& at) {
                             return round_drop({22, 22, -9}, 18)(at) + round_drop({22, 22, 44}, 12)(at);
                           }});
  CHECK(measure::contact_angle(both, one, face::z_min) == not_far_from{60, 0.2});
  CHECK(measure::contact_angle(both, one, face::z_max) == not_far_from{120, 0.2});
}

TEST_CASE("contact angles on a cylinder, on a sphere and in a channel") {
  for (const box& bounds : {box{48, 64}, box{40, 40, 60}})
    for (const double angle : {60.0, 120.0}) {
      const point centre = bounds.centre() - 14 * bounds.up();
      domain where = bounds;
      const label ball = where.add(sphere{centre, 14});
      const double apart = std::sqrt(14 * 14 + 15 * 15 - 2 * 14 * 15 * std::cos(angle * degree));
      const analytic_flow flow(where, {round_drop(centre + apart * bounds.up(), 15)});
      CHECK(measure::contact_angle(flow, one, ball) == not_far_from{angle, 0.2});
      CHECK(measure::contact_angle(flow, one, sphere{centre, 14}) == measure::contact_angle(flow, one, ball));
    }
  const domain channel = with_floor(box{60, 30}).set_both(0, outlet{});
  const analytic_flow hollow(channel, {[](const point& at) { return 1 - round_drop({50, 15}, 30)(at); }});
  CHECK(measure::contact_angle(hollow, one, face::y_min) == not_far_from{60, 0.2});
  CHECK(measure::cap(hollow, one, face::y_max).curvature == not_far_from{-1.0 / 30, 1e-4});
  const analytic_flow plug(channel, {[](const point& at) { return tanh_profile(at[0] - 20.2); }});
  CHECK(measure::contact_angle(plug, one, face::y_min) == not_far_from{90, 1e-6});
  const analytic_flow slug(channel,
                           {[](const point& at) { return tanh_profile(std::abs(at[0] - 30) - 11); }});
  CHECK_THROWS_AS(measure::contact_angle(slug, one, face::y_min), measurement_error);
}

TEST_CASE("each pair of three phases has its own contact angle") {
  const auto first = round_drop({30, -10}, 20);
  const analytic_flow flow(with_floor(box{110, 40}), {first, round_drop({80, 7}, 14)});
  CHECK(measure::contact_angle(flow, one, face::y_min, three) == not_far_from{60, 0.2});
  CHECK(measure::contact_angle(flow, three, face::y_min, two) == not_far_from{60, 0.2});
  CHECK_THROWS_AS(measure::contact_angle(flow, one, face::y_min, two), measurement_error);
}

TEST_CASE("each drop has its volume, also across a periodic face and for any cut") {
  const box bounds{80, 40};
  const analytic_flow flow(
      bounds, {[=](const point& at) {
        return tanh_profile(norm(offset(bounds, at, {2.3, 38})) - 8) + round_drop({40, 20.2}, 14)(at);
      }});
  const std::vector<double> volumes = measure::drop_volumes(flow);
  REQUIRE(volumes.size() == 2);
  CHECK(std::sqrt(volumes[0] / pi) == not_far_from{14, 0.025});
  CHECK(std::sqrt(volumes[1] / pi) == not_far_from{8, 0.025});
  check_same_when_cut(flow, {3, 2, 1},
                      [](const flow_view& part) { return fmt::format("{}", measure::drop_volumes(part)); });
  const analytic_flow none(bounds, {[](const point&) { return 0.0; }});
  CHECK(measure::drop_volumes(none).empty());
  CHECK((measure::drop_volumes(none, two) == std::vector{3200.0}));
}

TEST_CASE("a finger breaks through when it joins inlet and outlet, and a drop ahead of it does not count") {
  const domain channel = with_floor(box{60, 20}).set(face::x_min, inlet{}).set(face::x_max, outlet{});
  for (const double tip : {30.0, 56.0}) {
    const analytic_flow flow(channel, {[=](const point& at) {
                               const double finger =
                                   tanh_profile(std::max(at[0] - tip, std::abs(at[1] - 10) - 4));
                               return std::max(finger, round_drop({58, 10}, 5)(at));
                             }});
    flow.on_parts({3, 2, 1}, [=](const flow_view& part) {
      CHECK(measure::percolates(part, one, 0) == (tip > 53));
      CHECK(!measure::percolates(part, one, 1));
      CHECK(measure::percolates(part, two, 1) == (tip < 53));
    });
    CHECK_THROWS_AS(measure::percolates(flow, one, 2), input_error);
  }
}

TEST_CASE("a profile that is no exact tanh still gives the radius") {
  // Cahn-Hilliard models lift both bulk values, which moves the contour to where the tanh is 0.48.
  const analytic_flow lifted(box{48, 48}, {[](const point& at) {
                               return round_drop({24.3, 24}, 14)(at) + 0.02;
                             }});
  CHECK(measure::drop_radius(lifted) == not_far_from{14 + 2 * std::atanh(0.04), 0.025});
  const analytic_flow sharp(box{48, 48}, {round_drop({24.3, 24}, 14, 1e-6)});
  CHECK(measure::drop_radius(sharp) == not_far_from{14, 0.1});
}

TEST_CASE("the halves of a compound drop on a wall have their own angles") {
  const auto body = [](const point& at) {
    // The two caps are equally high above x = 60, where they meet.
    return at[0] < 60 ? round_drop({60, -20}, 40)(at) : round_drop({60, 20.0 / 3}, 40.0 / 3)(at);
  };
  const analytic_flow flow(with_floor(box{120, 40}),
                           {[=](const point& at) { return body(at) * tanh_profile(at[0] - 60); },
                            [=](const point& at) { return body(at) * tanh_profile(60 - at[0]); }});
  CHECK(measure::contact_angle(flow, one, face::y_min, three) == not_far_from{60, 0.2});
  CHECK(measure::contact_angle(flow, two, face::y_min, three) == not_far_from{120, 0.2});
  CHECK(measure::contact_angle(flow, one, face::y_min, two) == not_far_from{90, 0.2});
}

TEST_CASE("a lens in a box one cell deep is that of two dimensions") {
  const measure::lens_shape found =
      measure::lens(lens_flow(with_floor(box{80, 1, 64}), {40, 0.5, 32}, 24, 70, 50));
  CHECK(found.upper_angle == not_far_from{70, 0.3});
  CHECK(found.lower_angle == not_far_from{50, 0.3});
  CHECK(found.fitted_diameter == not_far_from{48, 0.2});
}

TEST_CASE("measurements have the same bits however the box is cut") {
  for (const box& bounds : {box{44, 36}, box{30, 27, 26}}) {
    const bool flat = bounds.dimensions() == 2;
    const cell_index pieces{3, 2, flat ? 1 : 2};
    const point centre = flat ? point{40.3, 14.2} : point{27.3, 2.1, 12.2};
    domain where = with_floor(bounds);
    where.add(sphere{bounds.centre() + 11 * bounds.up(), 2});
    analytic_flow flow = lens_flow(where, centre, 10, 70, 55);
    flow.pressure_at = [](const point& at) { return std::sin(at[0] * at[1] + at[2]); };
    flow.velocity_at = [](const point& at) {
      return point{std::cos(at[0] * at[1]), std::exp(at[0] - at[2])};
    };
    check_same_when_cut(flow, pieces, [&](const flow_view& part) {
      const measure::drop_shape drop = measure::deformation(part);
      const measure::lens_shape lens = measure::lens(part);
      const auto curves = flat ? measure::contour(part) : measure::contour(part, one, plane{1, 0.2});
      std::vector<point> points{measure::centre_of_mass(part), measure::drop_velocity(part),
                                measure::extent(part)};
      for (const measure::junction& tip : measure::triple_junctions(part)) points.push_back(tip.position);
      const std::vector values{measure::volume(part, two),
                               measure::kinetic_energy(part),
                               measure::max_speed(part),
                               measure::drop_radius(part),
                               measure::circularity(part),
                               measure::pressure_jump(part),
                               measure::interface_area(part, one, three),
                               measure::flux(part, {0, 0.1}, one),
                               measure::mean_pressure(part, {1, 13}),
                               drop.deformation,
                               drop.inclination,
                               lens.diameter,
                               lens.contour_diameter,
                               lens.upper_angle};
      return fmt::format("{} {} {}", values, points, curves);
    });
    const analytic_flow sessile(
        where, {round_drop(bounds.centre() - dot(bounds.centre(), bounds.up()) * bounds.up(), 11)});
    check_same_when_cut(sessile, pieces, [&](const flow_view& part) {
      const measure::cap_shape found = measure::cap(part, one, bounds.bottom());
      return fmt::format("{} {} {}", found.angle, found.base, found.height);
    });
  }
}
