// The functions of meniscus::measure.
#include <meniscus/measure/measure.hpp>
#include <meniscus/measure/points.hpp>
#include <meniscus/measure/pore_space.hpp>

#include "binding.hpp"

namespace binding {
namespace {

using flow_in = const any_simulation&;
using maybe_phase = std::optional<phase>;

/// Adds a measurement under its own name.
template <class Result, class... Arguments>
void add(py::module_& core, const char* name, Result (*function)(const flow_view&, Arguments...)) {
  core.def(
      name, [function](flow_in flow, Arguments... arguments) { return function(flow, arguments...); },
      without_gil());
}

/// A face by its name, a solid by its label, or a shape.
using ground = std::variant<face, label, any_shape>;

void bind_shapes_of_drops(py::module_& core) {
  core.def(
      "cap",
      [](flow_in flow, phase fluid, const ground& where, maybe_phase against) {
        const auto found = measure::cap(
            flow, fluid, std::visit([](const auto& it) { return measure::substrate(it); }, where), against);
        return std::tuple{found.angle, found.height, found.base, found.curvature, found.residual};
      },
      without_gil());
  core.def(
      "deformation",
      [](flow_in flow, phase fluid, std::optional<int> across) {
        const auto found = measure::deformation(flow, fluid, across);
        return std::tuple{found.deformation, found.inclination, found.longest, found.shortest};
      },
      without_gil());
  core.def(
      "lens",
      [](flow_in flow, phase drop, phase above, phase below) {
        const auto found = measure::lens(flow, {drop, above, below});
        return std::tuple{found.fitted_diameter, found.upper_height, found.lower_height, found.upper_angle,
                          found.lower_angle};
      },
      without_gil());
}

void bind_interfaces(py::module_& core) {
  core.def(
      "wetted_area",
      [](flow_in flow, phase fluid, const std::variant<face, label>& where) {
        return std::visit([&](auto it) { return measure::wetted_area(flow, fluid, it); }, where);
      },
      without_gil());
  core.def(
      "film_thickness",
      [](flow_in flow, phase drop, const ground& where, const std::optional<point>& at) {
        return measure::film_thickness(
            flow, drop, std::visit([](const auto& it) { return measure::substrate(it); }, where), at);
      },
      without_gil());
  core.def(
      "contour",
      [](flow_in flow, phase fluid, const std::optional<std::pair<int, double>>& cut) {
        return measure::contour(flow, fluid,
                                cut ? std::optional(plane{cut->first, cut->second}) : std::nullopt);
      },
      without_gil());
  using measure::drop_gauge;
  py::class_<drop_gauge>(core, "DropGauge")
      .def(py::init([](int axis, double position, phase fluid) {
        return drop_gauge({axis, position}, fluid);
      }))
      .def(
          "call", [](drop_gauge& gauge, flow_in flow) { gauge(flow); }, without_gil())
      .def("length", &drop_gauge::length)
      .def("frequency", &drop_gauge::frequency)
      .def("passages", [](const drop_gauge& gauge) {
        std::vector<std::array<double, 3>> rows;
        for (const auto& [time, length, speed] : gauge.passages()) rows.push_back({time, length, speed});
        return rows;
      });
}

void bind_pores(py::module_& core) {
  add(core, "porosity", &measure::porosity);
  add(core, "saturation", &measure::saturation);
  add(core, "superficial_velocity", &measure::superficial_velocity);
  add(core, "capillary_pressure", &measure::capillary_pressure);
  add(core, "pressure_drop", &measure::pressure_drop);
  add(core, "percolates", &measure::percolates);
  add(core, "euler_number", &measure::euler_number);
  core.def(
      "flux",
      [](flow_in flow, int axis, double position, maybe_phase fluid) {
        return measure::flux(flow, {axis, position}, fluid);
      },
      without_gil());
  core.def(
      "permeability",
      [](flow_in flow, int axis, std::optional<double> force, maybe_phase fluid) {
        return measure::permeability(flow, axis, {force, fluid});
      },
      without_gil());
  core.def(
      "trapped",
      [](flow_in flow, phase fluid, int axis) {
        const auto found = measure::trapped(flow, fluid, axis);
        return std::pair{found.clusters, found.saturation};
      },
      without_gil());
  core.def("widest_pores", [](flow_in flow, double saturation) {
    return array_of<double>(measure::widest_pores(flow, saturation));
  });
}

}  // namespace

void bind_measurements(py::module_& core) {
  add(core, "volume", &measure::volume);
  add(core, "kinetic_energy", &measure::kinetic_energy);
  add(core, "free_energy", &measure::free_energy);
  add(core, "max_speed", &measure::max_speed);
  add<int, phase>(core, "drop_count", &measure::drop_count);
  add(core, "drop_volumes", &measure::drop_volumes);
  add(core, "drop_radius", &measure::drop_radius);
  add(core, "circularity", &measure::circularity);
  add(core, "centre_of_mass", &measure::centre_of_mass);
  add(core, "drop_velocity", &measure::drop_velocity);
  add(core, "extent", &measure::extent);
  add(core, "interface_area", &measure::interface_area);
  add(core, "pressure_jump", &measure::pressure_jump);
  core.def(
      "force_on",
      [](flow_in flow, const std::variant<face, label>& where) {
        return std::visit([&](auto it) { return flow.force_on(it); }, where);
      },
      without_gil());
  core.def(
      "values_at",
      [](flow_in flow, const std::vector<point>& positions) {
        std::vector<std::tuple<std::vector<double>, double, double, point>> rows;
        for (const auto& here : measure::values_at(flow, positions))
          rows.emplace_back(here.fraction, here.density, here.pressure, here.velocity);
        return rows;
      },
      without_gil());
  bind_shapes_of_drops(core);
  bind_interfaces(core);
  bind_pores(core);
}

}  // namespace binding
