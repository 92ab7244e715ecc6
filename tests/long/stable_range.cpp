// Seeded trials near the corners of each model's stable range, with seeds that the ranges were not taken
// from.
#include <support/drops.hpp>
#include <support/stability.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("no run diverges inside the stable range of its model") {
  struct row {
    std::string alias;
    double least_ratio, most_ratio;
  };
  for (const row& each :
       {row{"free_energy<d2q9, 2, double>", 1, 1}, row{"allen_cahn<d2q9, 2, double>", 1, 10},
        row{"allen_cahn<d2q9, 2, double>", 10.1, 1000}, row{"cahn_hilliard<d2q9, 2, double>", 1, 10},
        row{"cahn_hilliard<d2q9, 2, double>", 10.1, 1000}, row{"n_phase<d2q9, 2, double>", 1, 10},
        row{"n_phase<d2q9, 2, double>", 10.1, 100}}) {
    const std::shared_ptr<const scheme> model = load_model(each.alias);
    const stable_ranges& ranges = model->about().stable_range;
    for (unsigned seed = 1000; seed < 1008; ++seed) {
      INFO(each.alias, ", seed ", seed);
      const trial drawn = trial::draw(seed, each.most_ratio > 10 ? ranges.unlike : ranges.alike,
                                      each.least_ratio, each.most_ratio, 3);
      CHECK(drawn.survives(model));
    }
  }
}

TEST_CASE("no run of three or four stirred fluids diverges") {
  for (const auto& [alias, ratio] : {std::pair{"free_energy<d2q9, 3, double>", 1.0},
                                     {"allen_cahn<d2q9, 3, double>", 10.0},
                                     {"cahn_hilliard<d2q9, 3, double>", 10.0},
                                     {"n_phase<d2q9, 4, double>", 10.0}})
    for (unsigned seed = 1000; seed < 1016; ++seed) {
      const std::string name = alias;
      INFO(name, ", seed ", seed);
      CHECK(survives_stirring(load_model(name), seed, ratio));
    }
}
