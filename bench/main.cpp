// The library's own kernels. Each is compiled when a filter first picks it.
#include <benchmark/benchmark.h>

#include <support/compositions.hpp>

#include "kernels.hpp"

namespace {

/// `type` is C++ in the namespace `meniscus`.
void add_type(const std::string& name, const std::string& type, const std::string& header,
              double lightest = 1) {
  bench::add(
      name, name.find("d2q") != std::string::npos ? 2 : 3,
      [=] { return examples::load_scheme(header, type); }, lightest);
}

/// Names are ALIAS/LATTICE/PHASES/PRECISION/VARIANT.
void add_alias(const std::string& alias, const std::string& lattice, int phases, bool takes_phases,
               double lightest) {
  for (const std::string real : {"double", "float"}) {
    const std::string name = fmt::format("{}/{}/{}/{}", alias, lattice, phases, real);
    const std::string type = takes_phases
                                 ? fmt::format("models::{}<{}, {}, {}>", alias, lattice, phases, real)
                                 : fmt::format("models::{}<{}, {}>", alias, lattice, real);
    const std::string header = "meniscus/models/" + alias + ".hpp";
    add_type(name + "/default", type, header, lightest);
    if (real == "float") continue;
    add_type(name + "/scalar_passes", "reference<" + type + ">", header, lightest);
    for (const std::string collision : {"bgk", "trt", "mrt", "regularised"})
      add_type(name + "/" + collision, type + "::with_collision<collision::" + collision + ">", header,
               lightest);
    add_type(name + "/axis_central", type + "::with<stencil::axis_central>", "meniscus/meniscus.hpp",
             lightest);
    for (const std::string forcing : {"exact_difference", "he"})
      if (lightest == 1)
        add_type(name + "/" + forcing, type + "::with<forcing::" + forcing + ">", "meniscus/meniscus.hpp");
  }
}

}  // namespace

int main(int argc, char** argv) {
  for (const std::string lattice : {"d2q9", "d3q19", "d3q27"}) {
    add_alias("simonis2023", lattice, 2, false, 1);
    add_alias("fakhari2017", lattice, 2, true, 0.1);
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
