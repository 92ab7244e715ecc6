// A concentrated emulsion is sheared. Its drops slide past each other, and do not merge.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

using emulsion = models::allen_cahn<d2q9>::with_extra<extras::separate_drops<>>;

int main() {
  const mixture fluids{.density = {1, 1}, .viscosity = {0.2, 0.2}, .tension = {0.02}};
  const double size = 112, speed = 0.03, rate = 2 * speed / size;
  domain cell{box{int(size), int(size)}};
  cell.set(face::y_min, wall{.contact_angle = {180}, .velocity = {-speed}});
  cell.set(face::y_max, wall{.contact_angle = {180}, .velocity = {speed}});

  simulation<emulsion> flow{cell, fluids};
  const int drops =
      flow.fill(phase{1}, packing{.volume_fraction = 0.7, .radius = 12, .spread = 0.15, .seed = 1});
  flow.run(4'000);

  // The stress rises and falls as drops change neighbours. On average it is the one that the walls feel.
  double bulk = 0, on_walls = 0, looks = 0;
  const auto add_stress = [&](const any_simulation& now) {
    bulk += measure::mean_stress(now).viscosity(rate), ++looks;
    on_walls += (now.force_on(face::y_min) - now.force_on(face::y_max))[0] / (2 * size * rate);
  };
  flow.run(12'000, every(100, add_stress), every(500, drop_log{"out/emulsion/drops.csv"}),
           every(4'000, write_png{"out/emulsion"}));

  fmt::print("drops: {} (at the start: {})\n", measure::drop_count(flow), drops);
  fmt::print("viscosity: {:.3g} (from the walls: {:.3g})\n", bulk / looks, on_walls / looks);
}
