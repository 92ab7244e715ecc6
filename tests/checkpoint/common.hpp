#pragma once

#include <meniscus/io/checkpoint.hpp>
#include <support/displacement.hpp>
#include <support/refusal.hpp>
#include <support/scratch_folder.hpp>

namespace meniscus::testing::checkpoints {

inline constexpr cell_index small{14, 10, 6};

inline options run_on(const communicator& ranks, const cell_index& split = {}, int threads = 1) {
  return {.threads = threads, .ranks = {std::shared_ptr<void>(), &ranks}, .split = split};
}

/// A small flow after a few steps, and its checkpoint.
struct saved_flow {
  saved_flow() {
    flow.step(5);
    write_checkpoint{file, "a test"}(flow, {{"peak", {1.5, -2}}, {"none yet", {}}});
  }

  model_case model = model_cases()[0];
  any_simulation flow = displacement(model, {}, small);
  scratch_folder folder;
  std::filesystem::path file = folder / "new folder é" / "checkpoint.h5";

  doctest::String refusal_by(any_simulation other) const {
    return refusal([&] { read_checkpoint(other, file); });
  }

  bool python(const std::string& job) const {
    return std::system(fmt::format(MENISCUS_PYTHON " '" MENISCUS_TEST_DIR "/checkpoint/with_h5py.py' '{}' {}",
                                   file.string(), job)
                           .c_str()) == 0;
  }
};

/// Oil carries water along a shallow channel in SI. The step grows, inertia is added, and the box moves.
inline any_simulation chip_in_si(const options& settings = {}) {
  domain chip{{240e-6, 120e-6}, {.cell_size = 5e-6, .depth = 200e-6}};
  chip.set_both(1, wall{.contact_angle = {120}}).set(face::x_max, outlet{});
  chip.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.02});
  chip.add_inlet(face::x_min, sphere{{0, 60e-6}, 20e-6}, {.composition = {0, 1}, .speed = 0.03});
  any_simulation flow{load_model("allen_cahn<d2q9, 2, double>"),
                      chip,
                      {.density = {998, 900}, .tension = {2e-3}, .dynamic_viscosity = {5e-3, 0.05}},
                      settings};
  flow.fill(phase{1}, sphere{{120e-6, 20e-6}, 45e-6});
  flow.follow(phase{1});
  return flow;
}
}  // namespace meniscus::testing::checkpoints
