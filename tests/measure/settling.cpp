#include <doctest/doctest.h>

#include <meniscus/measure/settling.hpp>
#include <vector>

namespace {

double left_after(int count, double time, double drift) {
  std::vector<double> samples(count);
  for (int k = 0; k < count; ++k) samples[k] = std::exp(-k / time) + drift * k;
  return meniscus::measure::still_to_come(samples, 1e-12);
}

}  // namespace

TEST_CASE("what is still to come is the rest of an exponential, and has no end for a drift") {
  for (const double time : {20.0, 300.0, 5000.0})
    CHECK(left_after(12, time, 0) == doctest::Approx(std::exp(-11 / time)).epsilon(1e-5));
  CHECK(left_after(40, 2, 0) < 1e-5);
  CHECK(left_after(3, 0.1, 0) > 1);
  CHECK(left_after(40, 2, -1e-6) > 1e-3);
}

TEST_CASE("a figure that fluctuates settles at its mean, unless it drifts") {
  const auto trend = [](double drift, double horizon) {
    std::vector<double> samples(40);
    for (int k = 0; k < 40; ++k) samples[k] = 0.3 + 0.05 * std::sin(2.4 * k) + drift * k;
    return meniscus::measure::settling_of(samples, {1e-3, 0.02, horizon});
  };
  CHECK(trend(0, 0).has_settled);
  CHECK(trend(0, 0).value == doctest::Approx(0.3).epsilon(0.003));
  CHECK(!trend(0.005, 0).has_settled);
  CHECK(trend(0.001, 0).has_settled);
  CHECK(!trend(0.001, 1000).has_settled);
}
