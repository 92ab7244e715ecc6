#include <meniscus/collision/entropic.hpp>
#include <meniscus/eos/carnahan_starling.hpp>
#include <meniscus/eos/maxwell.hpp>
#include <meniscus/eos/peng_robinson.hpp>
#include <meniscus/eos/van_der_waals.hpp>
#include <meniscus/forcing/guo.hpp>
#include <meniscus/lattice/product.hpp>
#include <meniscus/testing/policy_contracts.hpp>
#include <support/drops.hpp>
#include <support/refusal.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Approx, doctest::Contains;

namespace {

const std::string one_liquid = "entropic<d2q9, 2, double>", two_liquids = "entropic<d2q9, 3, double>";
constexpr double viscosity = 1.0 / 6;

template <lattice L>
double h_function(const populations<double, L>& f) {
  double total = 0;
  for (int i = 0; i < L::size; ++i) total += f[i] * std::log(f[i] / L::weight[i]);
  return total;
}

}  // namespace

TEST_CASE("the entropic collision holds the contract of a collision") {
  check_collision<collision::entropic, d2q9>();
  check_collision<collision::entropic, d3q27>();
}

TEST_CASE_TEMPLATE("the closed form of alpha is, to third order, the root of H(f + alpha (eq - f)) = H(f)", L,
                   d2q9, d3q27) {
  random_values random;
  for (const double size : {0.02, 0.1, 0.4})
    for (int trial = 0; trial < 200; ++trial) {
      auto f = generate<L::size>([&](int i) { return L::weight[i] * (1 + random.one(size)); });
      const double density = zeroth_moment<L>(f);
      const collision::towards plain{product_equilibrium<L>(density, 1 / density * first_moment<L>(f))};
      const auto equilibrium = expand<L>(density, plain.equilibrium()), away = equilibrium - f;
      double largest = 0;
      for (int i = 0; i < L::size; ++i) largest = std::max(largest, std::abs(away[i] / equilibrium[i]));
      double low = 1.2, high = 2.6;
      while (high - low > 1e-10) {
        const double middle = (low + high) / 2;
        (h_function<L>(f + middle * away) < h_function<L>(f) ? low : high) = middle;
      }
      const collision::whole<std::remove_const_t<decltype(plain)>> target{plain};
      CHECK(std::abs(collision::entropic::alpha<L, double>(shared_slots<L>{f}, target) - low) <
            0.1 * std::pow(largest, 3));
    }
}

TEST_CASE_TEMPLATE("Maxwell's construction has one pressure, and cuts equal areas off the isotherm", Eos,
                   eos::carnahan_starling, eos::peng_robinson, eos::van_der_waals) {
  for (const double temperature : {0.95, 0.8, 0.65}) {
    const Eos fluid(temperature);
    const eos::coexistence both = eos::maxwell<Eos>(temperature);
    CHECK(both.liquid > 2 * both.vapour);
    CHECK(fluid.pressure(both.liquid) == Approx(fluid.pressure(both.vapour)).epsilon(1e-7).scale(0));
    constexpr int pieces = 20'000;
    const double span = std::log(both.liquid / both.vapour);
    double work = 0;
    for (int k = 0; k < pieces; ++k) {
      const double density = both.vapour * std::exp(span * (k + 0.5) / pieces);
      work += fluid.pressure(density) / density * span / pieces;
    }
    CHECK(work == Approx(both.pressure * (1 / both.vapour - 1 / both.liquid)).epsilon(1e-6).scale(0));
  }
}

TEST_CASE("van der Waals's fluid has its textbook densities at 0.9 of the critical temperature") {
  constexpr double critical = 3.5;  // 1 / (3 b).
  const eos::coexistence both = eos::maxwell<eos::van_der_waals>(0.9);
  CHECK(both.liquid / critical == Approx(1.6573).epsilon(1e-4).scale(0));
  CHECK(both.vapour / critical == Approx(0.42574).epsilon(1e-4).scale(0));
}

TEST_CASE("the entropic model holds the contract of a model") {
  const mixture three{{1, 1, 0.01}, {0.2, 0.1, 0.15}, {0.04, 0.045, 0.045}};
  check_matches_reference(load_model(two_liquids), load_model(two_liquids, true), three, 12);
  check_same_bits(load_model(two_liquids), three, 2);
  check_conserves_phases(load_model(two_liquids), three, 1e-13, 3);
}

TEST_CASE("a flat interface keeps the density ratio that was asked for") {
  for (const auto& [ratio, tension] : {std::pair{5.0, 0.04}, {100, 0.08}, {1000, 0.12}}) {
    any_simulation flow =
        start(one_liquid, mirrored({64, 1}), {{2, 2 / ratio}, {viscosity, viscosity}, {tension}});
    flow.fill(phase{1}, half_space{{32}, {1}});
    flow.step(30'000);
    CHECK(flow.density()[{0}] == Approx(2).epsilon(0.002));
    CHECK(flow.density()[{63}] == Approx(2 / ratio).epsilon(0.05).scale(0));
  }
}

TEST_CASE("each pair of two liquids and their vapour has the tension that was asked for") {
  const mixture fluids = three_fluids({1, 1, 0.01}, viscosity, {0.035, 0.045, 0.055});
  for (const auto& [inner, outer] : {std::pair{1, 2}, {1, 3}, {2, 3}}) {
    any_simulation flow = start(two_liquids, mirrored({48, 48}), fluids);
    flow.fill(phase{outer}, everywhere);
    flow.fill(phase{inner}, sphere{{}, 24});
    flow.step(8000);
    CHECK(measure::pressure_jump(flow, phase{inner}, phase{outer}) *
              measure::drop_radius(flow, phase{inner}) ==
          Approx(fluids.tension_between(inner - 1, outer - 1)).epsilon(0.04).scale(0));
  }
}

TEST_CASE("the entropic model names its limits, and the model that would serve") {
  const auto refused = [](const std::vector<double>& density, double tension,
                          const coefficient_map& native = {}) {
    return refusal([&] {
      start(two_liquids, box{8, 8}, three_fluids(density, viscosity, std::vector(3, tension)),
            {.coefficients = native});
    });
  };
  CHECK(refused({1, 0.8, 0.01}, 0.04) == Contains("one density for both"));
  CHECK(refused({1, 1, 1e-4}, 0.04) == Contains("reaches 2 to 2000. Use the Allen-Cahn model"));
  CHECK(refused({1, 1, 0.01}, 0.001) == Contains("needs at least"));
  CHECK(refused({1, 1, 0.01}, 0.04, {{"temperature", {1}}}) == Contains("critical"));
  CHECK(refused({1, 1, 0.01}, 0.04,
                {{"temperature", {0.65}}, {"lambda", {3, 3, 0.6}}, {"kappa", {3, 3, 0.01}}}) ==
        Contains("stability limit"));
}
