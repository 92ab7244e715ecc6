#include <doctest/doctest.h>

#include <meniscus/geometry/combinations.hpp>
#include <numbers>
#include <random>

#include <meniscus/testing/thread_ranks.hpp>
#include "helpers.hpp"
#include "support/refusal.hpp"

using namespace meniscus;
using doctest::Contains;
using namespace meniscus::testing;
using doctest::Approx;

namespace {

constexpr double pi = std::numbers::pi;

/// Seeded points in a cube about the origin.
std::vector<point> scattered(int number, double half_edge) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(-half_edge, half_edge);
  std::vector<point> points(number);
  for (point& position : points) position = {uniform(random), uniform(random), uniform(random)};
  return points;
}

}  // namespace

TEST_CASE("shapes and their combinations cover their analytic volumes") {
  const box bounds{48, 48, 48};
  const auto volume = [&](const auto& body) { return static_cast<double>(count(labels_of(bounds, body))); };
  const auto near = [](double value) { return Approx(value).epsilon(0.01); };
  const point middle{24.2, 23.9, 24.3};
  CHECK(volume(sphere{middle, 16}) == near(4 * pi / 3 * 4096));
  CHECK(volume(ellipsoid{middle, {20, 12, 9}}) == near(4 * pi / 3 * 20 * 12 * 9));
  CHECK(volume(cylinder{middle, {3, 0, 0}, 15}) == near(pi * 225 * 48));
  CHECK(volume(cuboid{{1, 2, 3}, {5, 8, 10}}) == 4 * 6 * 7);
  CHECK(volume(half_space{{0, 0, 7}, {0, 0, 5}}) == 48 * 48 * 7);

  // Two balls of radius r whose centres are r apart share 5 pi r^3 / 12.
  const sphere left{middle - point{7}, 14}, right{middle + point{7}, 14};
  const double whole = 4 * pi / 3 * 2744, lens = 5 * pi / 12 * 2744;
  CHECK(volume(left & right) == near(lens));
  CHECK(volume(left | right) == near(2 * whole - lens));
  CHECK(volume(left - right) == near(whole - lens));
  CHECK(volume(~left) + volume(left) == 48 * 48 * 48);

  CHECK(count(labels_of(box{9, 9}, cuboid{{1, 2}, {5, 8}})) == 24);
  CHECK(count(labels_of(box{64, 64}, ellipsoid{{32, 32}, {30, 17}})) == near(pi * 30 * 17));
}

TEST_CASE("a step of the distance against its gradient ends on the surface") {
  const auto check = [](const auto& body) {
    for (const point& position : scattered(200, 12)) {
      const point slope = generate<3>([&](int axis) {
        point step{};
        step[axis] = 1e-6;
        return (body.distance(position + step) - body.distance(position - step)) / 2e-6;
      });
      CHECK(norm(slope) == Approx(1).epsilon(1e-6));
      CHECK(std::abs(body.distance(position - slope * body.distance(position))) < 1e-6);
    }
  };
  check(sphere{{1, 2, 3}, 7});
  check(cylinder{{1, 2, 3}, {1, -2, 2}, 5});
  check(half_space{{1, 2, 3}, {1, -2, 2}});
  check(cuboid{{-5, -7, -3}, {6, 2, 9}});
  check(ellipsoid{{1, 0, -1}, {11, 4, 7}});
  check(ellipsoid{{1, 0}, {3, 9}});
  CHECK(ellipsoid{{}, {11, 4, 7}}.distance({}) == Approx(-4));
}

TEST_CASE("a pack of spheres has the distance of its nearest grain") {
  std::vector<sphere> grains;
  for (const point& centre : scattered(150, 20)) grains.push_back({centre, 1 + std::abs(centre[0]) / 5});
  const union_of pack(grains);
  for (const point& position : scattered(2000, 27)) {
    double least = 1e9;
    for (const sphere& grain : grains) least = std::min(least, grain.distance(position));
    CHECK(pack.distance(position) == Approx(least).epsilon(1e-12));
    CHECK((pack.side(position) < 0) == (least < 0));
  }
}

TEST_CASE("shapes that make no sense are refused, also inside a combination") {
  domain geometry(box{8, 8});
  const auto refusal_of = [&](const auto& body) { return refusal([&] { geometry.add(body); }); };
  CHECK(refusal_of(sphere{{}, -1}) == Contains("radius of a sphere is -1"));
  CHECK(refusal_of(everywhere - sphere{{NAN}, 1}) == Contains("centre of a sphere"));
  CHECK(refusal_of(~half_space{}) == Contains("normal of a half space"));
  CHECK(refusal_of(cuboid{{3, 0}, {1, 2}}) == Contains("from 3 to 1 along x"));
  CHECK(refusal_of(implicit_shape{}) == Contains("no function"));
  CHECK(geometry.solids() == 0);
  for (int i = 0; i < 249; ++i) geometry.add(everywhere);
  CHECK(refusal_of(everywhere) == Contains("at most 249"));
}

TEST_CASE("each solid keeps its own wall, and a later one covers an earlier one") {
  domain geometry(box{10, 4});
  const label first = geometry.add(cuboid{{0, 0}, {6, 4}}, {.contact_angle = {60}});
  const label second = geometry.add(cuboid{{4, 0}, {7, 4}}, {.contact_angle = {120}});
  CHECK(count(labels_of(geometry), first) == 16);
  CHECK(count(labels_of(geometry), second) == 12);
  CHECK(std::get<wall>(geometry.at(first)).contact_angle[0] == 60);
  CHECK(std::get<wall>(geometry.at(second)).contact_angle[0] == 120);
  CHECK(geometry.distance_to(second)({9, 2}) == 2);
}

TEST_CASE("labels outside the box follow the faces") {
  const auto row = [](const surface& low, const surface& high) {
    domain geometry(box{3, 1});
    geometry.set(face::x_min, low).set(face::x_max, high);
    geometry.add(cuboid{{0, 0}, {1, 1}});
    const field<label> cells = geometry.labels({{-4, 0, 0}, {7, 1, 1}});
    std::string text;
    for (const label which : cells.values()) text += which < 2 ? ".#"[which] : "LH"[which - 250];
    return text;
  };
  CHECK(row(periodic{}, periodic{}) == ".#..#..#..#");
  CHECK(row(symmetry{}, symmetry{}) == "...##....##");
  CHECK(row(wall{}, wall{}) == "LLLL#..HHHH");
  CHECK(row(symmetry{}, wall{}) == "H..##..HHHH");
  CHECK(row(outlet{}, outlet{}) == "#####..HHHH");
}

TEST_CASE("faces and walls that make no sense are refused") {
  const auto refusal_of = [](const surface& low, const surface& high = wall{}) {
    return refusal([&] { domain(box{4, 4}).set(face::y_min, low).set(face::y_max, high).validate(); });
  };
  CHECK(refusal_of(wall{}, periodic{}) == Contains("only one of the faces y_min and y_max"));
  CHECK(refusal_of(wall{.contact_angle = {181}}) == Contains("contact angle of the wall at y_min is 181"));
  CHECK(refusal_of(wall{.velocity = {0, 0.1}}) == Contains("along its normal"));
  CHECK(refusal_of(wall{.velocity = {0, 0, 0.1}}) == Contains("in two dimensions"));
  CHECK(refusal_of(inlet{.composition = {1, 0}}) == Contains("exactly one"));
  CHECK(refusal_of(inlet{.composition = {1, 1}, .speed = 0.01}) == Contains("sums to 2"));
  CHECK(refusal([] { domain(box{4, 4}).set(face::z_min, wall{}); }) == Contains("no face z_min"));
}

TEST_CASE("a geometry without fluid or without a path is refused, on every rank") {
  const box bounds{9, 6, 6};
  domain duct(bounds), plugged(bounds), full(bounds);
  duct.add(~cylinder{{0, 3, 3}, {1, 0, 0}, 2});
  plugged.add(cuboid{{7, 0, 0}, {8, 6, 6}});
  full.add(everywhere);
  for (const int size : {1, 3}) {
    std::vector<std::vector<doctest::String>> heard(size);
    on_ranks(size, [&](const communicator& ranks) {
      const region part{{9 * ranks.rank() / size, 0, 0}, {9 * (ranks.rank() + 1) / size, 6, 6}};
      require_path(duct, duct.labels(part), 0, ranks);
      heard[ranks.rank()] = {refusal([&] { require_path(duct, duct.labels(part), 2, ranks); }),
                             refusal([&] { require_path(plugged, plugged.labels(part), 0, ranks); }),
                             refusal([&] { require_fluid(full, full.labels(part), ranks); })};
    });
    for (const auto& own : heard) {
      CHECK(own[0] == Contains("there is a path along x"));
      CHECK(own[1] == Contains("no path leads through the fluid along x"));
      CHECK(own[2] == Contains("all 9 x 6 x 6 cells are solid"));
    }
  }
}

TEST_CASE("a cube on cell faces keeps its 4096 cells at every right angle") {
  const box bounds{24, 24, 24};
  const triangle_mesh cube(block({4, 4, 4}, {20, 20, 20}));
  const field<label> expected = labels_of(bounds, cuboid{{4, 4, 4}, {20, 20, 20}});
  REQUIRE(count(expected) == 4096);
  for (const point& axis : {point{1, 0, 0}, point{0, 1, 0}, point{0, 0, 1}})
    for (const double degrees : {0, 90, 180}) {
      CHECK(labels_of(bounds, cube.rotated(axis, degrees)) == expected);
      // Now every face, edge and corner runs through the centres of cells.
      CHECK(count(labels_of(bounds, cube.translated({0.5, 0.5, 0.5}).rotated(axis, degrees))) == 4096);
    }
}

TEST_CASE("a meshed sphere of radius 16 has 17157 cells, whichever way its triangles face") {
  const box bounds{36, 36, 36};
  std::vector<triangle> triangles = ball(bounds.centre(), 16, 4);
  const field<label> cells = labels_of(bounds, triangle_mesh(triangles));
  CHECK(std::abs(count(cells) - 17157) < 171);
  for (const std::size_t stride : {1, 3}) {
    for (std::size_t i = 0; i < triangles.size(); i += stride) std::swap(triangles[i][0], triangles[i][1]);
    CHECK(labels_of(bounds, triangle_mesh(triangles)) == cells);
  }
  const triangle_mesh unit(ball({5, -3, 9}, 1, 4));
  CHECK(count(labels_of(box{40, 64}, unit.fitted(box{40, 64}))) == Approx(pi * 400).epsilon(0.015));
}

TEST_CASE("a meshed block has the distance of a cuboid, after scaling, turning and coating") {
  const triangle_mesh mesh = triangle_mesh(block({-1, -2, -3}, {1, 2, 3})).scaled(2);
  const cuboid exact{{-2, -4, -6}, {2, 4, 6}};
  const triangle_mesh turned = mesh.rotated({0, 0, 1}, 30), coated = mesh.thickened(1.5);
  const double c = std::sqrt(0.75), s = 0.5;
  for (const point& p : scattered(1000, 9)) {
    CHECK(turned.distance({c * p[0] - s * p[1], s * p[0] + c * p[1], p[2]}) ==
          Approx(exact.distance(p)).epsilon(1e-6));
    CHECK(coated.distance(p) == Approx(exact.distance(p) - 1.5).epsilon(1e-9));
    CHECK((coated.side(p) < 0) == (exact.distance(p) < 1.5));
  }
}

TEST_CASE("the bodies of one mesh may overlap, touch, and have cavities") {
  const auto cells = [](const std::vector<triangle>& triangles) {
    return count(labels_of(box{8, 8, 8}, triangle_mesh(triangles)));
  };
  CHECK(cells(block({0, 0, 0}, {4, 4, 4}, block({2, 2, 2}, {6, 6, 6}))) == 64 + 64 - 8);
  CHECK(cells(block({0, 0, 0}, {4, 4, 4}, block({4, 0, 0}, {8, 4, 4}))) == 128);
  std::vector<triangle> cavity = block({2, 2, 2}, {4, 4, 4});
  for (triangle& corners : cavity) std::swap(corners[0], corners[1]);
  CHECK(cells(block({0, 0, 0}, {6, 6, 6}, cavity)) == 216 - 8);
}

TEST_CASE("a solid or a part of a mesh that covers no cell warns, and a coat mends it") {
  const std::vector<triangle> body = block({1, 1, 1}, {6, 6, 6});
  const triangle_mesh finned(block({5, 1, 3.1}, {20, 6, 3.3}, body));
  const auto heard = [](const auto& solid) {
    domain geometry(box{24, 8, 8});
    geometry.add(solid);
    return warnings_of(geometry);
  };
  CHECK(heard(triangle_mesh(body)).empty());
  CHECK(heard(finned).at(0).starts_with("a part of the mesh covers no cell"));
  CHECK(heard(finned | sphere{{22, 4, 4}, 1}).size() == 1);
  CHECK(heard(finned.thickened(0.71)).empty());
  CHECK(heard(sphere{{4, 4, 4}, 0.3}).at(0).starts_with("solid 1 covers no cell"));
}
