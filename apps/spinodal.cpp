// Spinodal decomposition. Noise grows in an even mixture until the phases part; then their domains coarsen.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/interfaces.hpp>
#include <meniscus/measure/totals.hpp>
#include <numeric>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "spinodal",
    .summary = "A mixture with seeded noise separates in a periodic box.",
    .options = {{"fraction", "Of each phase but the last; default equal shares", apps::takes::numbers},
                {"noise", "The amplitude of the noise on each fraction; default 0.05"},
                {"seed", "Of the noise; default 1", apps::takes::integer}},
    .model = "free-energy"};  // The Allen-Cahn model has no free energy that would drive the separation.

void spinodal(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  const box bounds = setup.size({128, 128});
  const int phases = fluids.phases();
  const std::vector<double> shares = setup.numbers("fraction", std::vector(phases - 1, 1.0 / phases));
  if (std::ssize(shares) != phases - 1 || std::ranges::min(shares) <= 0 ||
      std::reduce(shares.begin(), shares.end()) >= 1)
    throw input_error(fmt::format("fraction is {}; give {} positive value(s) that add up to less than 1",
                                  fmt::join(shares, " "), phases - 1));
  const double noise = setup.not_negative("noise", 0.05);
  const auto seed = setup.integer("seed", 1, 0);

  any_simulation flow = setup.simulate(bounds, fluids);
  // Each phase thins those that are there, so it starts at its share of what the later ones leave.
  double room = 1 - std::reduce(shares.begin(), shares.end());
  for (int i = 0; i < phases - 1; ++i) flow.set_fraction(phase{i + 1}, shares[i] / (room += shares[i]));
  for (int i = 0; i < phases - 1; ++i) flow.add_noise(phase{i + 1}, noise, seed);

  setup.run(flow, {.steps = 20'000}, [&](apps::figures& found) {
    const auto cells = static_cast<double>(bounds.cells());
    found.push_back({"free_energy", measure::free_energy(flow) / cells, std::nullopt, quantity::pressure});
    found.push_back({"largest_fraction", apps::largest(flow, flow.fraction(phase{1})), 1});
    found.push_back({"drops", measure::drop_count(flow)});
    double area = 0;
    for (int i = 1; i <= phases; ++i)
      for (int j = i + 1; j <= phases; ++j) area += measure::interface_area(flow, phase{i}, phase{j});
    found.push_back({"domain_size", cells / area, std::nullopt, quantity::length});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, spinodal); }
