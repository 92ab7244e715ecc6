// Measurements and writers on a real simulation, in a box that is large enough to be shared among threads.
#include <doctest/doctest.h>

#include <catalogue/cache.hpp>
#include <meniscus/io/png.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/io/zlib.hpp>
#include <meniscus/measure/measure.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/testing/thread_ranks.hpp>
#include <random>
#include <support/scratch_folder.hpp>

using namespace meniscus;

namespace {

/// A drop that reaches across a periodic face, beside a solid, between a mirror and a wall.
any_simulation drop_beside_solid(const options& settings) {
  domain geometry{box{37, 30, 33}};
  geometry.set(face::z_min, symmetry{}).set(face::z_max, wall{});
  geometry.add(sphere{{20, 15, 12}, 4});
  any_simulation flow(catalogue::load({"models::allen_cahn<d3q19, 2, double>"}), geometry,
                      {{1, 0.5}, {0.1, 0.1}, {0.005}}, settings);
  flow.fill(phase{1}, sphere{{7, 14, 13}, 10});
  flow.fill(phase{1}, sphere{{44, 14, 13}, 10});
  flow.step(3);
  return flow;
}

std::vector<double> figures_of(const flow_view& flow) {
  return {measure::volume(flow, phase{1}), measure::kinetic_energy(flow), measure::max_speed(flow),
          measure::pressure_jump(flow),    measure::drop_radius(flow),    measure::drop_velocity(flow)[0],
          measure::centre_of_mass(flow)[0]};
}

/// The VTK file and the picture.
std::string output_of(const flow_view& flow) {
  const testing::scratch_folder folder;
  write_vtk{folder.path(), {.compression = quick_zlib_compression{}}}(flow);
  write_png{folder.path(), {.pixels = 200}}(flow);
  return detail::content_of(folder / "fields_00000003.vti") +
         detail::content_of(folder / "phases_00000003.png");
}

}  // namespace

TEST_CASE("figures and files have the same bits on any threads and ranks") {
  const any_simulation alone = drop_beside_solid({.threads = 1}),
                       threaded = drop_beside_solid({.threads = 3});
  const std::vector<double> expected = figures_of(alone);
  CHECK(figures_of(threaded) == expected);
  const std::string output = output_of(alone);
  CHECK(output.size() > alone.bounds().cells());
  CHECK(bool(output_of(threaded) == output));

  std::vector<std::vector<double>> found(4);
  testing::on_ranks(4, [&](const communicator& ranks) {
    found[ranks.rank()] = figures_of(
        drop_beside_solid({.threads = 2, .ranks = {std::shared_ptr<void>(), &ranks}, .split = {2, 1, 2}}));
  });
  for (const std::vector<double>& figures : found) CHECK(figures == expected);
}

TEST_CASE("a halo holds the images of the cells inside") {
  const any_simulation flow = drop_beside_solid({.threads = 3});
  const field<> values = flow.pressure(), padded = flow.with_halo(values);
  int wrong = 0;
  for_each_cell(flow.part().grown(1, 3), [&](const cell_index& cell) {
    const auto image =
        generate<3>([&](int axis) { return flow.geometry().fold(axis, cell[axis]).coordinate; });
    wrong += padded[cell] != values[image] ? 1 : 0;
  });
  CHECK(wrong == 0);
}

TEST_CASE("fractions that have been read follow a step and a fill") {
  any_simulation watched = drop_beside_solid({.threads = 1}), unseen = drop_beside_solid({.threads = 1});
  const field<> before = watched.fraction(phase{1});
  watched.step(), unseen.step();
  CHECK(bool(watched.fraction(phase{1}) != before));
  CHECK(bool(watched.fraction(phase{1}) == unseen.fraction(phase{1})));
  watched.fill(phase{2}, everywhere);
  CHECK(measure::volume(watched, phase{1}) < 1e-9);
}

TEST_CASE("quick compression shrinks zeros, stores noise, and loses neither") {
  const std::string zeros(100'000, '\0');
  std::string noise = zeros;
  std::mt19937 random(1);
  for (char& byte : noise) byte = static_cast<char>(random() % 16);  // zlib would halve it.
  CHECK(quick_zlib_compression{}(zeros).size() < zeros.size() / 50);
  CHECK(quick_zlib_compression{}(noise).size() >= noise.size());
  for (const std::string& bytes : {zeros, noise, std::string("short")}) {
    const std::string packed = quick_zlib_compression{}(bytes);
    std::string unpacked(bytes.size(), 'x');
    uLongf size = unpacked.size();
    REQUIRE(uncompress(reinterpret_cast<Bytef*>(unpacked.data()), &size,
                       reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK);
    CHECK(bool(unpacked == bytes));
  }
}
