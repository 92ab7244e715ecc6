// The library's own kernels. Each is compiled when a filter first picks it.
#include <benchmark/benchmark.h>

#include <map>
#include <support/compositions.hpp>

#include "kernels.hpp"

namespace {

/// `type` is C++ in the namespace `meniscus`.
bench::scheme_maker maker(const std::string& type, const std::string& header) {
  return [=] { return examples::load_scheme("meniscus/" + header + ".hpp", type); };
}

/// Names are ALIAS/LATTICE/PHASES/PRECISION/VARIANT/..., and ALIAS/LATTICE/PHASES/against/RIVAL.
void add_alias(const std::string& alias, const std::string& lattice, int phases, bool takes_phases,
               double lightest) {
  const std::string name = fmt::format("{}/{}/{}", alias, lattice, phases), header = "models/" + alias;
  const int dimensions = lattice[1] - '0';
  const auto type_in = [&](const std::string& real) {
    return takes_phases ? fmt::format("models::{}<{}, {}, {}>", alias, lattice, phases, real)
                        : fmt::format("models::{}<{}, {}>", alias, lattice, real);
  };
  const auto add = [&](const std::string& variant, const bench::scheme_maker& make) {
    bench::add(name + "/" + variant, dimensions, make, lightest);
  };
  const std::string type = type_in("double");
  const bench::scheme_maker fused = maker(type, header), single = maker(type_in("float"), header),
                            passes = maker("reference<" + type + ">", header);
  add("double/default", fused);
  add("float/default", single);
  add("double/scalar_passes", passes);
  for (const std::string collision : {"bgk", "trt", "mrt", "regularised"})
    add("double/" + collision,
        maker(fmt::format("{}::with_collision<collision::{}>", type, collision), header));
  add("double/axis_central", maker(type + "::with<stencil::axis_central>", "meniscus"));
  for (const std::string forcing : {"exact_difference", "he"})
    if (lightest == 1)
      add("double/" + forcing, maker(fmt::format("{}::with<forcing::{}>", type, forcing), "meniscus"));

  const auto [small, middling, usual, large] = bench::sides(dimensions);
  const std::map<std::string, bench::set_up> rivals{{"two_threads", {fused, "drop", usual, 2, lightest}},
                                                    {"float", {single, "drop", usual, 1, lightest}},
                                                    {"scalar_passes", {passes, "drop", usual, 1, lightest}},
                                                    {"small", {fused, "drop", small, 1, lightest}},
                                                    {"large", {fused, "drop", large, 1, lightest}},
                                                    {"foam", {fused, "foam", usual, 1, lightest}},
                                                    {"channel", {fused, "channel", usual, 1, lightest}},
                                                    {"pack", {fused, "pack", usual, 1, lightest}}};
  for (const auto& [change, rival] : rivals)
    bench::add(fmt::format("{}/against/{}", name, change), {fused, "drop", usual, 1, lightest}, rival);
  bench::add(name + "/against/scalar", {fused, "drop", usual, 1, lightest},
             bench::set_up{maker(type + R"(::with_extra<extras::scalar<"heat">>)", "meniscus"), "drop", usual,
                           1, lightest});
  if (dimensions == 2 && (alias == "allen_cahn" || alias == "free_energy"))
    bench::add(name + "/against/axisymmetric", {fused, "tube", usual, 1, lightest},
               bench::set_up{maker(fmt::format("models::{}<d2q9_rz, {}, double>", alias, phases), header),
                             "round", usual, 1, lightest});
}

}  // namespace

int main(int argc, char** argv) {
  for (const std::string lattice : {"d2q9", "d3q19", "d3q27"}) {
    add_alias("simonis2023", lattice, 2, false, 1);
    for (const std::string alias : {"fakhari2017", "allen_cahn_lean", "zhao2022"})
      add_alias(alias, lattice, 2, true, 0.1);
    for (const int phases : {2, 3}) {
      add_alias("free_energy", lattice, phases, true, 1);
      for (const std::string alias : {"allen_cahn", "cahn_hilliard", "n_phase"})
        add_alias(alias, lattice, phases, true, 0.1);
      if (lattice != "d3q19") add_alias("entropic", lattice, phases, true, 0.01);
    }
  }
  for (const int phases : {4, 5, 6}) add_alias("n_phase", "d2q9", phases, true, 0.1);
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const std::string filter = benchmark::GetBenchmarkFilter();
  const std::string usual =
      "^(simonis2023|free_energy)/(d2q9|d3q19)/2/double/default/drop/(2048|128)/threads:[12]/";
  return benchmark::RunSpecifiedBenchmarks(filter.empty() || filter == "." ? usual : filter) > 0 ? 0 : 2;
}
