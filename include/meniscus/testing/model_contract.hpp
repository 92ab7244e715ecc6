#pragma once
/// What every model must hold, whatever its physics: the same answer from both executors, and from any number
/// of threads and ranks, on random states in awkward boxes.

#include <doctest/doctest.h>
#include <meniscus/core/noise.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/testing/thread_ranks.hpp>
#include <mutex>
#include <random>

namespace meniscus::testing {

/// A wall with angles that obey Young's relation: each phase has its own energy on it.
inline wall wetting_wall(const mixture& fluids, double strength) {
  const double least = *std::min_element(fluids.tension.begin(), fluids.tension.end());
  wall skin;
  for (int i = 0; i < fluids.phases(); ++i)
    for (int j = i + 1; j < fluids.phases(); ++j)
      skin.contact_angle.push_back(
          std::acos(strength * least * (j - i) / fluids.phases() / fluids.tension_between(i, j)) * 180 /
          std::numbers::pi);
  return skin;
}

/// A box of a random size with random faces, single solid cells and a spinning ball. With `open`, it has an
/// inlet and an outlet.
inline domain awkward_domain(int dimensions, const mixture& fluids, unsigned seed, bool open, int least = 1) {
  std::mt19937 random(seed);
  const auto pick = [&](int low, int high) { return low + int(random() % unsigned(high - low + 1)); };
  const int nx = pick(least, 23), ny = pick(least, dimensions == 2 ? 27 : 13);
  domain geometry = dimensions == 2 ? box{nx, ny} : box{nx, ny, pick(least, 13)};
  const int through = open ? pick(0, dimensions - 1) : -1;
  for (int axis = 0; axis < dimensions; ++axis) {
    if (axis == through) {
      inlet in{.composition = std::vector<double>(fluids.phases(), 1.0 / fluids.phases())};
      (pick(0, 1) == 0 ? in.speed : in.pressure) = 1e-4;
      geometry.set(face_of(axis, false), in).set(face_of(axis, true), outlet{});
    } else if (pick(0, 2) > 0) {
      for (const bool high : {false, true}) {
        wall skin = wetting_wall(fluids, high ? 0.5 : -0.3);
        skin.velocity[(axis + 1) % dimensions] = pick(0, 1) * 0.01;
        geometry.set(face_of(axis, high), pick(0, 1) == 0 ? surface{symmetry{}} : skin);
      }
    }
  }
  const box bounds = geometry.bounds();
  if (seed % 3 == 0 || std::min(nx, ny) < 3) return geometry;
  for (int k = 0; k < 3; ++k) {
    const cell_index cell = generate<3>([&](int axis) { return pick(0, bounds.size(axis) - 1); });
    geometry.add(sphere{bounds.position(cell), 0.4}, wetting_wall(fluids, 0.2 * k));
  }
  if (std::min(nx, ny) > 7)
    geometry.add(sphere{bounds.centre(), 2.3},
                 {.spin = {0, 0, 0.003}, .pivot = bounds.centre(), .interpolated = true});
  return geometry;
}

/// Mixed fluids with noise in every field.
inline any_simulation random_flow(const std::shared_ptr<const scheme>& model, const domain& geometry,
                                  const mixture& fluids, unsigned seed, options settings = {}) {
  settings.warn = nullptr;
  settings.gravity = {1e-6, -2e-6};
  any_simulation flow(model, geometry, fluids, settings);
  for (int i = 1; i < fluids.phases(); ++i) flow.set_fraction(phase{i}, 1.0 / fluids.phases());
  for (int i = 1; i < fluids.phases(); ++i) flow.add_noise(phase{i}, 0.03, seed);
  const auto noise = [&](double size, std::uint64_t stream) {
    return [=, d = geometry.bounds().dimensions()](const point& at) {
      const auto place = std::uint64_t(dot(at, point{2, 2e3, 2e6}));
      return generate<3>(
          [&](int axis) { return axis < d ? size * detail::noise_at(seed, stream + axis, place) : 0; });
    };
  };
  flow.set_velocity(noise(0.003, 10));
  flow.set_body_force(noise(1e-6, 20));
  return flow;
}

/// Fractions, pressure and velocity of the whole box. Each rank fills in its own cells.
struct snapshot {
  std::map<std::size_t, std::vector<double>> cells;

  void take(const flow_view& flow) {
    std::vector<field<>> scalars{flow.pressure()};
    for (int i = 1; i <= flow.fluids().phases(); ++i) scalars.push_back(flow.fraction(phase{i}));
    const field<point> velocity = flow.velocity();
    static std::mutex guard;
    const std::lock_guard lock(guard);
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      std::vector<double>& values = cells[flow.bounds().whole().offset(cell)];
      values.assign(velocity[cell].begin(), velocity[cell].end());
      for (const field<>& scalar : scalars) values.push_back(scalar[cell]);
    });
  }

  /// Infinite if any value is not finite.
  double distance_to(const snapshot& other) const {
    double most = cells.size() == other.cells.size() ? 0 : INFINITY;
    for (const auto& [place, values] : cells)
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double difference = std::abs(values[i] - other.cells.at(place).at(i));
        most = std::isfinite(difference) ? std::max(most, difference) : INFINITY;
      }
    return most;
  }
};

inline snapshot after_steps(any_simulation flow, int steps) {
  flow.step(steps);
  snapshot result;
  result.take(flow);
  return result;
}

inline void check_matches_reference(const std::shared_ptr<const scheme>& fused,
                                    const std::shared_ptr<const scheme>& plain, const mixture& fluids,
                                    unsigned seeds = 24) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    const domain geometry = awkward_domain(fused->about().dimensions, fluids, seed, seed % 4 == 1);
    INFO("seed ", seed, ", box ", geometry.bounds().name());
    const int steps = 6 + int(seed % 2);
    CHECK(after_steps(random_flow(fused, geometry, fluids, seed, {.threads = 2}), steps)
              .distance_to(after_steps(random_flow(plain, geometry, fluids, seed), steps)) < 1e-12);
  }
}

/// Bitwise, on 1 to 3 threads, and on 2 to 4 ranks cut along each axis and along two.
inline void check_same_bits(const std::shared_ptr<const scheme>& model, const mixture& fluids,
                            unsigned seeds = 6) {
  const int d = model->about().dimensions;
  for (unsigned seed = 100; seed < 100 + seeds; ++seed) {
    const domain geometry = awkward_domain(d, fluids, seed, seed % 2 == 1, 4);
    INFO("seed ", seed, ", box ", geometry.bounds().name());
    const snapshot alone = after_steps(random_flow(model, geometry, fluids, seed, {.threads = 1}), 7);
    for (const int threads : {2, 3})
      CHECK(after_steps(random_flow(model, geometry, fluids, seed, {.threads = threads}), 7)
                .distance_to(alone) == 0);
    for (int axis = 0; axis <= d; ++axis) {
      cell_index split{1, 1, 1};
      if (axis < d) split[axis] = 2 + int(seed + axis) % 3;
      if (axis == d) split[seed % d] = split[(seed + 1) % d] = 2;
      INFO("split ", split[0], " x ", split[1], " x ", split[2]);
      snapshot shared;
      on_ranks(split[0] * split[1] * split[2], [&](const communicator& ranks) {
        any_simulation flow = random_flow(
            model, geometry, fluids, seed,
            {.threads = 1 + int(seed % 2), .ranks = {std::shared_ptr<void>(), &ranks}, .split = split});
        flow.step(7);
        shared.take(flow);
      });
      CHECK(shared.distance_to(alone) == 0);
    }
  }
}

/// The volume of each phase, for each cell of the box, with moving and wetting walls.
inline void check_conserves_phases(const std::shared_ptr<const scheme>& model, const mixture& fluids,
                                   double tolerance, unsigned seeds = 6) {
  for (unsigned seed = 200; seed < 200 + seeds; ++seed) {
    any_simulation flow = random_flow(model, awkward_domain(model->about().dimensions, fluids, seed, false),
                                      fluids, seed, {.threads = 1});
    INFO("seed ", seed, ", box ", flow.bounds().name());
    std::vector<double> before;
    for (int i = 1; i <= fluids.phases(); ++i) before.push_back(measure::volume(flow, phase{i}));
    flow.step(200);
    for (int i = 1; i <= fluids.phases(); ++i)
      CHECK(std::abs(measure::volume(flow, phase{i}) - before[i - 1]) <
            tolerance * double(flow.bounds().cells()));
  }
}

}  // namespace meniscus::testing
