// The rock workflow in C++. tests/python/test_rock.py holds its curves to theory.
#include <doctest/doctest.h>

#include <meniscus/measure/pore_paths.hpp>
#include <meniscus/rock/rock.hpp>
#include <meniscus/testing/thread_ranks.hpp>
#include <random>

using namespace meniscus;

namespace {

/// Overlapping grains at seeded places, with an open lane along x.
voxel_array seeded_grains(const box& size, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<sphere> grains(5);
  for (sphere& grain : grains)
    grain = {size.position(generate<3>([&](int axis) { return int(random() % unsigned(size.size(axis))); })),
             3.0 + double(random() % 7)};
  std::vector<int> voxels;
  for_each_cell(size.whole(), [&](const cell_index& cell) {
    const auto covers = [&](const sphere& grain) { return grain.distance(size.position(cell)) < 0; };
    voxels.push_back(cell[1] >= 5 && std::ranges::any_of(grains, covers) ? 1 : 0);
  });
  return {size, voxels};
}

}  // namespace

TEST_CASE("the room of a cell is its distance from the nearest solid one, less half a cell") {
  for (const unsigned seed : {1U, 2U, 3U}) {
    const box size{20, 17, 12};
    const rock::core ready = rock::core_of({scan(seeded_grains(size, seed))}, {}, {});
    const any_simulation flow(scheme_of<models::single_phase<d3q19>>(), ready.geometry,
                              {{1, 1}, {0.1, 0.1}, {0.01}});
    const field<label> solid = flow.solid();
    std::vector<cell_index> grains;
    for_each_cell(size.whole(), [&](const cell_index& cell) {
      if (solid[cell] != fluid_label) grains.push_back(cell);
    });
    const field<> room = detail::pore_paths(flow).room();
    for (std::size_t k = 0; k < 200; ++k) {
      const cell_index cell{int(k * 7 % 20), int(k * 5 % 17), int(k % 11)};
      int least = std::numeric_limits<int>::max();
      for (const cell_index& grain : grains) least = std::min(least, int(dot(grain - cell, grain - cell)));
      CHECK(room[cell] == doctest::Approx(std::sqrt(least) - 0.5));
    }
  }
}

TEST_CASE("the curves of a rock have the same bits on any ranks") {
  const rock::sample sample{scan(seeded_grains({60, 36}, 4)).with_voxel_size(2e-6)};
  const mixture fluids{.density = {800, 1000}, .tension = {0.03}, .dynamic_viscosity = {2e-3, 1e-3}};
  const auto curves = [&](const communicator& ranks) {
    const rock::settings brief{.stage_steps = 2000,
                               .run = {.threads = 1, .ranks = {std::shared_ptr<void>(), &ranks}, .warn = {}}};
    return std::array{rock::capillary_pressure_curve<d2q9>(sample, fluids, {1000, 4000, 500}, brief),
                      rock::relative_permeabilities<d2q9>(sample, fluids, {0.5}, 1e-4, brief)};
  };
  const std::array alone = curves(communicator{});
  CHECK(alone[0]["saturation"][1] > 0.5);
  CHECK(alone[0].throats > 0);
  testing::on_ranks(3, [&](const communicator& ranks) {
    const std::array shared = curves(ranks);
    for (std::size_t k = 0; k < 2 && ranks.rank() == 0; ++k) {
      CHECK(shared[k].rows == alone[k].rows);
      CHECK(shared[k].throats == alone[k].throats);
    }
  });
}

TEST_CASE("one call gives the permeability of a slit") {
  const box size{2, 10, 2};
  std::vector<int> voxels;
  for_each_cell(size.whole(),
                [&](const cell_index& cell) { voxels.push_back(cell[1] == 0 || cell[1] == 9 ? 1 : 0); });
  const rock::result found = rock::permeability({scan(voxel_array{size, voxels}).with_voxel_size(1e-6)});
  CHECK(found.permeability.value() * 1e12 == doctest::Approx(8.0 * 8 * 8 / 12 / 10).epsilon(1e-3));
}
