// The models of the catalogue. Each is compiled when a filter first picks it.
#include <benchmark/benchmark.h>

#include <catalogue/catalogue.hpp>
#include <map>

#include "kernels.hpp"

namespace {

using namespace meniscus::catalogue;

bench::scheme_maker maker(const composition& model) {
  return [=] { return load(model); };
}

/// Names are ALIAS/LATTICE/PHASES/PRECISION/VARIANT/..., and ALIAS/LATTICE/PHASES/against/RIVAL.
void add_model(const model_entry& model, const choices& chosen, double lightest) {
  const std::string name =
      fmt::format("{}/{}/{}", model.alias(chosen.phases, chosen.as_published), chosen.lattice, chosen.phases);
  const int dimensions = chosen.dimensions;
  const auto add = [&](const std::string& variant, const bench::scheme_maker& make) {
    bench::add(name + "/" + variant, dimensions, make, lightest);
  };
  const auto with = [&]<class Value>(Value choices::*member, const std::type_identity_t<Value>& value) {
    choices changed = chosen;
    changed.*member = value;
    return maker(model.compose(changed));
  };
  const std::string type = model.compose(chosen).type;
  const bench::scheme_maker fused = maker({type}), single = with(&choices::precision, "single"),
                            passes = maker({"reference<" + type + ">"});
  add("double/default", fused);
  add("float/default", single);
  add("double/scalar_passes", passes);
  for (const std::string& collision : collision_names())
    add("double/" + collision, with(&choices::collision, collision));
  add("double/axis_central", maker({type + "::with<stencil::axis_central>"}));
  for (const std::string forcing : {"exact_difference", "he"})
    if (lightest == 1) add("double/" + forcing, maker({fmt::format("{}::with<forcing::{}>", type, forcing)}));

  const auto [small, middling, usual, large] = bench::sides(dimensions);
  const std::map<std::string, bench::set_up> rivals{{"two_threads", {fused, "drop", usual, 2, lightest}},
                                                    {"float", {single, "drop", usual, 1, lightest}},
                                                    {"scalar_passes", {passes, "drop", usual, 1, lightest}},
                                                    {"small", {fused, "drop", small, 1, lightest}},
                                                    {"large", {fused, "drop", large, 1, lightest}},
                                                    {"bubble", {fused, "bubble", usual, 1, lightest}},
                                                    {"foam", {fused, "foam", usual, 1, lightest}},
                                                    {"channel", {fused, "channel", usual, 1, lightest}},
                                                    {"pack", {fused, "pack", usual, 1, lightest}}};
  for (const auto& [change, rival] : rivals)
    bench::add(fmt::format("{}/against/{}", name, change), {fused, "drop", usual, 1, lightest}, rival);
  bench::add(name + "/against/scalar", {fused, "drop", usual, 1, lightest},
             bench::set_up{with(&choices::extras, {R"(scalar<"heat">)"}), "drop", usual, 1, lightest});
  if (dimensions == 3)
    bench::add(name + "/against/narrow", {fused, "drop", usual, 1, lightest},
               bench::set_up{fused, "narrow", usual, 1, lightest});
  if (dimensions == 2 && model.has_axisymmetric_form())
    bench::add(name + "/against/axisymmetric", {fused, "tube", usual, 1, lightest},
               bench::set_up{with(&choices::is_axisymmetric, true), "round", usual, 1, lightest});
}

void add_model(const model_entry& model, double lightest) {
  for (const int dimensions : {2, 3})
    for (const std::string& lattice : model.lattices(dimensions))
      for (const int phases : model.phases())
        for (const bool as_published : {false, true})
          if (!model.alias(phases, as_published).empty())
            add_model(model,
                      {.dimensions = dimensions,
                       .phases = phases,
                       .as_published = as_published,
                       .lattice = lattice},
                      lightest);
}

}  // namespace

int main(int argc, char** argv) {
  for (const std::string& name : model_names()) {
    const model_entry model(name);
    if (const std::optional<double> lightest = model.number("benchmark-density")) add_model(model, *lightest);
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const std::string filter = benchmark::GetBenchmarkFilter();
  const std::string usual =
      "^(simonis2023|free_energy)/(d2q9|d3q19)/2/double/default/drop/(2048|128)/threads:[12]/";
  return benchmark::RunSpecifiedBenchmarks(filter.empty() || filter == "." ? usual : filter) > 0 ? 0 : 2;
}
