// This file is compiled with -O0.
#include <doctest/doctest.h>

#include <meniscus/models/scheme.hpp>
#include <meniscus/models/simonis2023.hpp>
#include <meniscus/simulation/any_simulation.hpp>

using namespace meniscus;

TEST_CASE("a kernel without optimisation warns once, and the reference executor never") {
  using model = models::simonis2023<d2q9>;
  std::vector<std::string> warnings;
  const auto start = [&](const std::shared_ptr<const scheme>& compiled) {
    const any_simulation flow(compiled, box{8, 8}, {{1, 1}, {0.1, 0.1}, {0.01}},
                              {.warn = [&](const std::string& text) { warnings.push_back(text); }});
  };
  start(scheme_of<reference<model>>());
  CHECK(warnings.empty());
  start(scheme_of<model>());
  start(scheme_of<model>());
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].find("without optimisation") != std::string::npos);
}
