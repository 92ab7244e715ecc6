// Meshes as programs really write them: with reversed, repeated or split triangles, slivers, and open sheets.
#include <doctest/doctest.h>

#include <ctime>
#include <numbers>

#include "helpers.hpp"
#include "support/refusal.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

long cells_in(const std::vector<triangle>& triangles) {
  return count(labels_of(box{12, 12, 12}, triangle_mesh(triangles)));
}

/// With the triangles from `first` up to `last` facing the other way.
std::vector<triangle> reversed(std::vector<triangle> triangles, int first, int last) {
  for (int i = first; i < last; ++i) std::swap(triangles[i][0], triangles[i][1]);
  return triangles;
}

/// A cylinder as CAD programs write it: each of `facets` runs its whole length, and each end is a fan.
std::vector<triangle> rod(const point& from, const point& to, double radius, int facets) {
  const point along = (to - from) / norm(to - from), side = cross(along, point{0, 0, 1});
  const point first = side / norm(side), second = cross(along, first);
  const auto spoke = [&](int i) {
    const double angle = 2 * std::numbers::pi * (i % facets) / facets;
    return radius * (std::cos(angle) * first + std::sin(angle) * second);
  };
  std::vector<triangle> result;
  for (int i = 0; i < facets; ++i) {
    const point a = spoke(i), b = spoke(i + 1);
    result.insert(result.end(), {{from + a, from + b, to + b},
                                 {from + a, to + b, to + a},
                                 {from, from + b, from + a},
                                 {to, to + a, to + b}});
  }
  return result;
}

}  // namespace

TEST_CASE("overlapping bodies stay solid with any triangle, either body or both reversed") {
  const std::vector<triangle> pair = block({4, 2, 2}, {10, 5, 5}, block({0, 0, 0}, {7, 7, 7}));
  constexpr long both = 343 + 54 - 27;
  for (int i = 0; i < 24; ++i) CHECK(cells_in(reversed(pair, i, i + 1)) == both);
  CHECK(cells_in(reversed(pair, 0, 12)) == both);
  CHECK(cells_in(reversed(pair, 12, 24)) == both);
  CHECK(cells_in(reversed(pair, 0, 24)) == both);
}

TEST_CASE("a cavity and the island in it outlast reversed triangles") {
  const std::vector<triangle> nested = reversed(
      block({5, 5, 5}, {7, 7, 7}, block({3, 3, 3}, {9, 9, 9}, block({1, 1, 1}, {11, 11, 11}))), 12, 24);
  constexpr long solid = 1000 - 216 + 8;
  CHECK(cells_in(nested) == solid);
  CHECK(cells_in(reversed(nested, 0, 36)) == solid);
  for (int i = 0; i < 36; ++i) CHECK(cells_in(reversed(nested, i, i + 1)) == solid);
  // A program that gives no thought to the order of corners.
  for (const int start : {0, 1}) {
    std::vector<triangle> mixed = nested;
    for (int i = start; i < 36; i += 2) mixed = reversed(mixed, i, i + 1);
    CHECK(cells_in(mixed) == solid);
  }
}

TEST_CASE("bodies that share a face with a reversed triangle warn") {
  domain geometry(box{12, 12, 12});
  geometry.add(triangle_mesh(reversed(block({4, 0, 0}, {8, 4, 4}, block({0, 0, 0}, {4, 4, 4})), 2, 3)));
  CHECK(count(labels_of(geometry)) == 128);
  CHECK(warnings_of(geometry).at(0).starts_with("triangles of the mesh disagree"));
}

TEST_CASE("a repeated triangle and a corner on a neighbour's edge leave a mesh closed") {
  const triangle_mesh whole = triangle_mesh(block({2, 3, 3}, {10, 9, 8})).rotated({1, 2, 3}, 25);
  const long expected = cells_in(whole.triangles());
  for (std::size_t i = 0; i < 12; ++i) {
    std::vector<triangle> repeated = whole.triangles(), split = whole.triangles();
    const triangle old = split[i];
    repeated.push_back({old[1], old[2], old[0]});
    CHECK(cells_in(repeated) == expected);
    const auto at = [&](double share) {  // Rounded, as in a text file.
      return generate<3>(
          [&](int k) { return std::round(1e5 * std::lerp(old[0][k], old[1][k], share)) / 1e5; });
    };
    split[i] = {old[0], at(0.3), old[2]};
    split.insert(split.end(), {{at(0.3), at(0.8), old[2]}, {at(0.8), old[1], old[2]}});
    CHECK(cells_in(split) == expected);
    split.pop_back();
    CHECK(refusal([&] { cells_in(split); }) == Contains("the mesh is open"));
  }
}

TEST_CASE("an open surface is a wall of the given thickness, beside bodies that stay solid") {
  const std::vector<triangle> plate{{point{-20, -20, 2}, point{40, -20, 2}, point{40, 40, 2}},
                                    {point{-20, -20, 2}, point{40, 40, 2}, point{-20, 40, 2}}};
  const box bounds{12, 12, 12};
  CHECK(refusal([&] { cells_in(plate); }) == Contains("give it a thickness"));
  CHECK(refusal([&] { triangle_mesh::sheet(plate, 0); }) == Contains("thickness of a sheet is 0"));
  CHECK(count(labels_of(bounds, triangle_mesh::sheet(plate, 2))) == 2 * 144);
  CHECK(triangle_mesh::sheet(plate, 3).scaled(2).distance({1, 1, 9}) == doctest::Approx(3.5));
  CHECK(count(labels_of(bounds, triangle_mesh::sheet(block({2, 2, 6}, {8, 8, 10}, plate), 0.2))) ==
        6 * 6 * 4);
  // A cup holds fluid.
  std::vector<triangle> cup = block({2, 2, 2}, {10, 10, 10});
  cup.erase(cup.begin() + 2, cup.begin() + 4);
  CHECK(triangle_mesh::sheet(cup, 2).distance({6, 6, 6}) == doctest::Approx(3));
}

TEST_CASE("a slanted rod of long facets is a cylinder, and costs about as much as a ball") {
  const box bounds{32, 32, 32};
  const point from{4.2, 4.1, 4.3}, to{28.2, 27.9, 28.1}, along = (to - from) / norm(to - from);
  const cylinder endless{from, along, 4.5};
  const auto seconds_for = [&](const std::vector<triangle>& triangles) {
    const std::clock_t start = std::clock();
    domain geometry(bounds);
    geometry.add(triangle_mesh(triangles));
    CHECK(warnings_of(geometry).empty());
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  };
  const std::vector<triangle> facets = rod(from, to, endless.radius, 10'000);
  CHECK(seconds_for(facets) < 10 * seconds_for(ball(bounds.centre(), 15, 6)));

  const triangle_mesh mesh(facets);
  const field<label> cells = labels_of(bounds, mesh);
  long wrong = 0;
  for_each_cell(bounds.whole(), [&](const cell_index& cell) {
    const point at = bounds.position(cell);
    const double beyond = std::max(dot(from - at, along), dot(at - to, along)), beside = endless.distance(at);
    wrong += (cells[cell] == 1) != (std::max(beyond, beside) < 0) ? 1 : 0;
    if (beyond < -4.5 && beside < 6 && sum(cell) % 7 == 0 && std::abs(mesh.distance(at) - beside) > 1e-5)
      ++wrong;
  });
  CHECK(wrong == 0);
}

TEST_CASE("a solid may move only within its own surface") {
  const box bounds{48, 40};
  const sphere disc{{24, 20}, 11};
  const auto refusal_of = [&](const auto& body, const wall& skin, const box& size) {
    domain geometry(size);
    geometry.add(body, skin);
    return refusal([&] { geometry.validate(); });
  };
  const wall spinning{.spin = {0, 0, 1e-3}, .pivot = disc.centre}, moving{.velocity = {0.02, 0}};
  const Contains across("solid 1 moves across its own surface");
  CHECK(refusal_of(disc, moving, bounds) == across);
  CHECK(refusal_of(disc, {.spin = spinning.spin}, bounds) == across);
  CHECK(refusal_of(cuboid{{16, 12}, {32, 28}}, spinning, bounds) == across);
  CHECK(refusal_of(half_space{{0, 5}, {1, 3}}, moving, bounds) == across);
  CHECK(refusal_of(sphere{{9, 9, 9}, 2}, {.velocity = {0, 0, 1e-6}}, box{60, 60, 60}) == across);
  CHECK(refusal_of(disc, spinning, bounds) == "");
  CHECK(refusal_of(cuboid{{0, 0}, {48, 4}}, moving, bounds) == "");
  CHECK(refusal_of(half_space{{0, 5}, {1, 3}}, {.velocity = {0.03, -0.01}}, bounds) == "");
  CHECK(refusal_of(triangle_mesh(rod({-1, 8, 8}, {17, 8, 8}, 5, 24)),
                   {.velocity = {0.01}, .spin = {1e-3}, .pivot = {0, 8, 8}}, box{16, 16, 16}) == "");

  const field<label> cells = labels_of(bounds, disc);
  const voxel_array image(bounds, std::vector(cells.values().begin(), cells.values().end()));
  for (const bool spins : {false, true}) {
    domain geometry(bounds);
    geometry.add(image, {{1, spins ? spinning : moving}});
    CHECK((refusal([&] { geometry.validate(); }) == across) != spins);
  }
}
