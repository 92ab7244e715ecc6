#include "kernels.hpp"

#include <chrono>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <thread>

#include "roofline.hpp"

namespace bench {
namespace {

using namespace meniscus;

/// One drop in a periodic box; one bubble of the last phase; a drop in every block of 32 cells; one drop
/// between two walls; or one drop in a pack of solid spheres of radius 14.4, one in every block of 32 cells.
/// Rivals also have a `narrow` box, a `round` tube, and its planar section, `tube`.
constexpr std::array scenes{"drop", "bubble", "foam", "channel", "pack"};

/// A ball in the middle of each block of side `period`, which starts at `shift` along each axis.
auto balls(const box& bounds, double period, double radius, double shift = 0) {
  return implicit_shape{[=](const point& at) {
    return norm(generate<3>([&](int axis) {
             return axis < bounds.dimensions() ? std::remainder(at[axis] - shift - period / 2, period) : 0.0;
           })) -
           radius;
  }};
}

any_simulation started(const set_up& wanted) {
  const std::shared_ptr<const scheme> model = wanted.make();
  const std::string& scene = wanted.scene;
  const int side = wanted.side;
  const int phases = model->about().phases;
  mixture fluids{.density = std::vector(phases, 1.0),
                 .viscosity = std::vector(phases, 0.1),
                 .tension = std::vector(pairs_of(phases), 0.01),
                 .interface_width = 4};
  fluids.density.back() = wanted.lightest;
  if (wanted.lightest < 0.05)
    fluids.tension.assign(pairs_of(phases), 0.045);  // A liquid and its vapour cannot have less.
  const bool is_flat = model->about().dimensions == 2;
  const box cube = is_flat ? box{side, side} : box{side, side, side};
  const box bounds = scene == "narrow" ? box{side / 4, 2 * side, 2 * side} : cube;
  domain geometry{bounds};
  if (scene == "channel") geometry.set_both(bounds.vertical(), wall{});
  if (scene == "tube") geometry.set(face::x_min, symmetry{}).set(face::x_max, wall{});
  if (scene == "round") geometry.set(face::x_max, wall{}).make_axisymmetric();
  if (scene == "pack") geometry.add(balls(bounds, 32, 14.4));
  any_simulation flow(model, geometry, fluids, {.threads = wanted.threads});
  for (int i = phases - 1; i >= 1; --i)
    if (scene == "foam")
      flow.fill(phase{i}, balls(bounds, 32, 8, 16.0 * (i - 1)));
    else
      flow.fill(phase{i}, sphere{bounds.centre() + point{0.25 * side * (i - 1)}, side / 4.0});
  if (scene == "bubble") {
    flow.fill(phase{1}, everywhere);
    flow.fill(phase{phases}, sphere{bounds.centre(), side / 4.0});
  }
  if (geometry.is_periodic(0) && geometry.solids() == 0) flow.set_velocity(point{0.01});
  // A drop that has moved has left a trail, so fewer cells sleep. The scalar executor is too slow to wait
  // for.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(30);
  while (flow.steps_done() < 200 && std::chrono::steady_clock::now() < deadline) flow.step(1);
  return flow;
}

void run(benchmark::State& state, const set_up& own, const std::optional<set_up>& rival) {
  own.make();  // Loading the model's code is no part of its memory.
  const double before = resident_bytes();
  any_simulation flow = started(own);
  const scheme::facts& about = flow.about();
  const auto cells = double(flow.bounds().cells());
  state.counters["memory_ratio"] = (resident_bytes() - before) / (cells * about.stored * about.value_bytes);
  const field<label> solid = flow.solid();
  workload work{cells, double(std::count(solid.values().begin(), solid.values().end(), fluid_label)),
                2 * about.stored * about.value_bytes, own.threads,
                [&](std::int64_t steps) { flow.step(steps); }};
  if (!rival) return measure(state, work);
  any_simulation other = started(*rival);
  work.rival = [&](std::int64_t steps) { other.step(steps); };
  work.rival_cells = double(other.bounds().cells());
  measure(state, work);
}

}  // namespace

void add(const std::string& name, const set_up& own, const std::optional<set_up>& rival) {
  enrol(name, [=](benchmark::State& state) {
    try {
      run(state, own, rival);
    } catch (const error& fault) {
      state.SkipWithError(fault.what());
    }
  });
}

bool add(const std::string& name, int dimensions, const scheme_maker& make, double lightest) {
  const auto cores = static_cast<int>(std::max(2U, std::thread::hardware_concurrency()));
  for (const std::string scene : scenes)
    for (const int side : sides(dimensions))
      for (int threads = 1; threads <= cores; threads *= 2)
        add(fmt::format("{}/{}/{}/threads:{}", name, scene, side, threads),
            {make, scene, side, threads, lightest});
  return true;
}

}  // namespace bench
