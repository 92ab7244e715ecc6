// Many drops: their packing, their films and their stress.
#include <meniscus/io/picture.hpp>
#include <meniscus/measure/drop_tracks.hpp>
#include <meniscus/measure/emulsions.hpp>

#include "binding.hpp"

namespace binding {
namespace {

auto tuple_of(const film& each) {
  return std::tuple{each.drops, each.volumes, each.area, each.thickness, each.age};
}

auto rows_of(const measure::stress_tensor& stress) {
  return std::vector(stress.components.begin(), stress.components.end());
}

}  // namespace

void bind_drops(py::module_& core) {
  using flow_in = const any_simulation&;
  core.def("colour_of_drop", &detail::colour_of_drop);
  core.def(
      "pack",
      [](any_simulation& flow, phase fluid, double fraction, double radius, double spread,
         std::uint64_t seed) {
        return flow.fill(fluid, packing{fraction, radius, spread, seed});
      },
      without_gil());
  core.def("merge_drops_after", [](any_simulation& flow, double time) { flow.merge_drops_after(time); });
  core.def("merge_drops_by",
           [](any_simulation& flow, const std::function<double(decltype(tuple_of({})))>& lifetime) {
             flow.merge_drops_after([lifetime](const film& each) { return lifetime(tuple_of(each)); });
           });
  core.def("separate_phase", [](flow_in flow) { return flow.separate_phase().value_or(phase{0}).number; });
  core.def("separate_drops", [](flow_in flow) {
    separate_drops_view drops = flow.separate_drops();
    return std::pair{array_of<double>(std::move(drops.fraction)), array_of<int>(std::move(drops.owners))};
  });
  core.def(
      "films",
      [](flow_in flow) {
        std::vector<decltype(tuple_of({}))> rows;
        for (const film& each : flow.separate_drops().films) rows.push_back(tuple_of(each));
        return rows;
      },
      without_gil());
  core.def(
      "drops",
      [](flow_in flow, phase fluid) {
        std::vector<std::tuple<int, double, point, point, std::vector<int>>> rows;
        for (const auto& drop : measure::drop_tracker(fluid).update(flow))
          rows.emplace_back(drop.number, drop.volume, drop.centre, drop.velocity, drop.neighbours);
        return rows;
      },
      without_gil());
  core.def(
      "drop_sizes",
      [](flow_in flow, phase fluid) {
        const auto found = measure::drop_sizes(flow, fluid);
        return std::tuple{found.radii, found.mean, found.spread, found.sauter};
      },
      without_gil());
  core.def(
      "mean_stress",
      [](flow_in flow) {
        const auto found = measure::mean_stress(flow);
        return std::pair{rows_of(found.total), rows_of(found.interfacial)};
      },
      without_gil());
}

}  // namespace binding
