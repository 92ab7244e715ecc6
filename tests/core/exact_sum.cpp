#include <doctest/doctest.h>

#include <meniscus/core/exact_sum.hpp>
#include <random>
#include <vector>

using meniscus::detail::exact_sum;

namespace {

double sum_of(const std::vector<double>& terms) {
  exact_sum sum;
  sum.add(terms);
  return sum.value();
}

}  // namespace

TEST_CASE("a row of terms adds up exactly") {
  const double almost_two = std::nextafter(2.0, 0.0), tiny = std::numeric_limits<double>::denorm_min();
  CHECK(sum_of({}) == 0);
  CHECK(sum_of(std::vector(4096, almost_two)) == 4096 * almost_two);
  CHECK(sum_of(std::vector(4096, -almost_two)) == -4096 * almost_two);
  CHECK(sum_of({1e300, 1e300, tiny, tiny, 0.0, -0.0, -1e300, -1e300}) == 2 * tiny);
  CHECK(std::isnan(sum_of({1, std::numeric_limits<double>::infinity()})));
}

TEST_CASE("a row of terms cancels the same terms taken one by one") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> value(-1, 4);
  std::vector<double> terms(10'000);
  for (double& term : terms) term = value(random);
  exact_sum sum;
  sum.add(terms);
  for (const double term : terms) sum += -term;
  CHECK(sum.value() == 0);
}
