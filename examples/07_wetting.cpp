// A drop spreads on a wall that it wets, until it meets the wall at Young's angle.
// The papers' aliases are the schemes as published. For new work, take a recommended alias, such as this one.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  const mixture fluids{.density = {1, 1}, .viscosity = {0.1, 0.1}, .tension = {0.02}};

  // The angle is in degrees, and is measured through phase 1.
  const double angle = 60;
  domain vessel{box{120, 40}};
  vessel.set(face::y_min, wall{.contact_angle = {angle}});
  vessel.set(face::y_max, wall{});

  // The drop starts as a half disc, which meets the wall at 90 degrees.
  simulation<models::free_energy<d2q9>> flow{vessel, fluids};
  flow.fill(phase{1}, sphere{.centre = {60, 0}, .radius = 20});
  flow.saturate(phase{1}, phase{2}, 32);  // For the radius of curvature that it will have.

  // Any function can observe a run. This one adds a row to a table.
  csv_series table{"out/wetting/angle.csv"};
  const auto measured = [&] { return measure::contact_angle(flow, phase{1}, face::y_min); };
  const auto record = [&] { table.write(flow, {{"angle", measured()}}); };
  flow.run(20'000, every(2'000, record), every(10'000, write_png{"out/wetting"}), progress_bar{});

  fmt::print("contact angle: {:.1f} (Young: {:.1f})\n", measured(), angle);
}
