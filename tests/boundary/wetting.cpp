// Contact angles of three fluids on one wall, in every model.
#include <support/drops.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("two drops on one wall each find their contact angle in a third fluid") {
  struct row {
    std::string alias;
    double ambient, tension, tolerance;
  };
  for (const row& model : {row{"free_energy<d2q9, 3, double>", 1, 0.01, 3},
                           {"allen_cahn<d2q9, 3, double>", 0.001, 0.005, 3},
                           {"cahn_hilliard<d2q9, 3, double>", 0.001, 0.005, 3},
                           {"n_phase<d2q9, 3, double>", 0.01, 0.005, 3},
                           {"entropic<d2q9, 3, double>", 0.001, 0.06, 5}}) {
    INFO(model.alias);
    const mixture fluids =
        three_fluids({1, 1, model.ambient}, 0.1, {1.1 * model.tension, model.tension, model.tension});
    domain tank = mirrored({64, 30});
    tank.set(face::y_min, wall{.contact_angle = {std::acos(1 / 1.1) * 180 / std::numbers::pi, 60, 120}});
    any_simulation flow = start(model.alias, tank, fluids);
    flow.fill(phase{1}, sphere{{}, 18});
    flow.fill(phase{2}, sphere{{64}, 18});
    const double volume = measure::volume(flow, phase{1});
    flow.step(12'000);
    CHECK(std::abs(measure::contact_angle(flow, phase{1}, face::y_min) - 60) < model.tolerance);
    CHECK(std::abs(measure::contact_angle(flow, phase{2}, face::y_min) - 120) < model.tolerance);
    CHECK(std::abs(measure::volume(flow, phase{1}) / volume - 1) < 1e-11);
  }
}
