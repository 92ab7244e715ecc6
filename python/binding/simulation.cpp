// A simulation: its fields, its conditions and its runs. The package lets one thread at a time call it.
#include "binding.hpp"
#include "python_call.hpp"

namespace binding {
namespace {

std::unique_ptr<any_simulation> simulate(const std::shared_ptr<scheme>& model, const domain& space,
                                         const py::handle& fluids, const py::handle& chosen,
                                         const std::shared_ptr<communicator>& ranks,
                                         const std::shared_ptr<warning_box>& warnings) {
  const mixture stated = mixture_from(fluids);
  const options settings{.gravity = member<point>(chosen, "gravity"),
                         .reference_density = member<std::optional<double>>(chosen, "reference_density"),
                         .coefficients = member<coefficient_map>(chosen, "coefficients"),
                         .remainder = member<std::optional<phase>>(chosen, "remainder"),
                         .threads = member<int>(chosen, "threads"),
                         .ranks = ranks,
                         .warn = [warnings](const std::string& text) { warnings->put(text); },
                         .added_inertia = member<bool>(chosen, "added_inertia"),
                         .max_time_step = member<std::optional<double>>(chosen, "max_time_step")};
  const py::gil_scoped_release others_may_run;
  return std::make_unique<any_simulation>(model, space, stated, settings);
}

/// A getter that lets other threads run, and gives an array.
template <class Number, class... Arguments>
auto getter(const auto& member_function) {
  return [=](const any_simulation& flow, Arguments... arguments) {
    return array_of<Number>([&] {
      const py::gil_scoped_release others_may_run;
      return std::invoke(member_function, flow, arguments...);
    }());
  };
}

/// Reads an array over this rank's cells where it lies, with any strides. It is indexed [z, y, x, component].
template <class Value>
auto in_place(const any_simulation& flow, const py::array_t<double>& array) {
  const region part = flow.part();
  const int components = std::same_as<Value, point> ? flow.bounds().dimensions() : 1;
  const std::array<py::ssize_t, 4> shape{part.extent(2), part.extent(1), part.extent(0), components};
  if (!std::ranges::equal(shape, std::span(array.shape(), array.ndim())))
    refuse("the array does not cover the cells");
  return [part, values = array.unchecked<4>(), corner = flow.origin(),
          dx = flow.geometry().cell_size()](const point& position) {
    const point at = (position - corner) / dx;
    const auto cell =
        generate<3>([&](int a) { return std::clamp(int(at[a]) - part.begin[a], 0, part.extent(a) - 1); });
    const auto entry = [&](int k) {
      return k < values.shape(3) ? values(cell[2], cell[1], cell[0], k) : 0.0;
    };
    if constexpr (std::same_as<Value, point>)
      return generate<3>(entry);
    else
      return entry(0);
  };
}

/// `set(flow, arguments..., source)` gets the array as a function of the position.
template <class Value, class... Arguments>
auto setter(const auto& set) {
  return [=](any_simulation& flow, Arguments... arguments, const py::array_t<double>& array) {
    const auto source = in_place<Value>(flow, array);
    const py::gil_scoped_release others_may_run;
    set(flow, arguments..., source);
  };
}

void assign(conditions& now, const py::handle& stated, const domain& space) {
  for (const auto& [side, kind] : member<std::map<face, py::object>>(stated, "faces"))
    now.faces[int(side)] = surface_from(kind, space);
  for (const auto& [which, skin] : member<std::map<label, py::object>>(stated, "solids"))
    now.wall_at(which) = wall_from(skin, space);
  now.gravity = member<point>(stated, "gravity");
  now.tension = member<std::vector<double>>(stated, "tension");
  now.viscosity = member<std::vector<double>>(stated, "viscosity");
}

struct python_observers : python_call {
  const std::vector<double>& intervals;
  double next_time(double time) const {
    double next = detail::run_mark{}.time;
    for (const double each : intervals) next = std::min(next, detail::next_multiple(time, each));
    return next;
  }
};

/// Calls `tick` every `pace` steps, and `look` at the multiples of `intervals`. Tells whether the flow became
/// steady.
bool run(any_simulation& flow, std::optional<std::int64_t> steps, std::optional<double> seconds,
         std::optional<double> tolerance, std::int64_t pace, const py::handle& tick,
         const std::vector<double>& intervals, const py::handle& look) {
  std::exception_ptr fault;
  bool is_steady = false;
  {
    const py::gil_scoped_release others_may_run;
    const python_ticks ticks{{tick, fault}, pace};
    const python_observers observers{{look, fault}, intervals};
    if (tolerance)
      is_steady = flow.run(until_steady{.tolerance = *tolerance,
                                        .most_steps = steps.value_or(until_steady{}.most_steps),
                                        .most_seconds = seconds},
                           ticks, observers);
    else if (seconds)
      flow.run(time_span{*seconds}, ticks, observers);
    else
      flow.run(steps.value_or(0), ticks, observers);
  }
  if (fault) std::rethrow_exception(fault);
  return is_steady;
}

void bind_fields(py::class_<any_simulation>& flows) {
  using text = const std::string&;
  flows.def("fraction", getter<double, phase>(&any_simulation::fraction))
      .def("density", getter<double>(&any_simulation::density))
      .def("pressure", getter<double>(&any_simulation::pressure))
      .def("velocity", getter<double>(&any_simulation::velocity))
      .def("solid", getter<label>(&any_simulation::solid))
      .def("scalar", getter<double, text>(&any_simulation::scalar))
      .def("named", getter<double, text, int>(&any_simulation::named))
      .def("set_fraction",
           setter<double, phase>([](auto& flow, phase fluid, auto& c) { flow.set_fraction(fluid, c); }))
      .def("set_pressure", setter<double>([](auto& flow, auto& p) { flow.set_pressure(p); }))
      .def("set_velocity", setter<point>([](auto& flow, auto& u) { flow.set_velocity(u); }))
      .def("set_body_force", setter<point>([](auto& flow, auto& force) { flow.set_body_force(force); }))
      .def("set_scalar",
           setter<double, text>([](auto& flow, text name, auto& values) { flow.set_scalar(name, values); }))
      .def(
          "fill",
          [](any_simulation& flow, phase fluid, const any_shape& body, const std::optional<point>& velocity) {
            const auto fill = [&](const auto& own) {
              velocity ? flow.fill(fluid, own, *velocity) : flow.fill(fluid, own);
            };
            body.ball ? fill(*body.ball) : fill(body);
          },
          without_gil())
      .def("add_noise", &any_simulation::add_noise, without_gil())
      .def("saturate", &any_simulation::saturate, without_gil());
}

}  // namespace

void bind_simulation(py::module_& core) {
  py::class_<warning_box, std::shared_ptr<warning_box>>(core, "Warnings")
      .def(py::init())
      .def("take", &warning_box::take);
  py::class_<any_simulation> flows(core, "Simulation");
  bind_fields(flows);
  flows.def(py::init(&simulate))
      .def("run", &run)
      .def("step", &any_simulation::step, without_gil())
      .def("steps_done", &any_simulation::steps_done)
      .def("time", &any_simulation::time)
      .def("time_covered", &detail::time_covered)
      .def("set_passing", [](const any_simulation& flow,
                             bool is_passing) { detail::notes_of(flow).is_passing = is_passing; })
      .def("origin", &any_simulation::origin)
      .def("units",
           [](const any_simulation& flow) {
             const scales now = flow.units();
             return std::tuple{now.length, now.time, now.density, now.inertia};
           })
      .def("text", &any_simulation::text, without_gil())
      .def("follow", &any_simulation::follow, without_gil())
      .def("mlups", &any_simulation::mlups)
      .def("coefficients", &any_simulation::coefficients)
      .def("scalar_names", &any_simulation::scalar_names)
      .def("part",
           [](const any_simulation& flow) {
             const auto [begin, end] = flow.part();
             return std::pair{std::array{begin[0], begin[1], begin[2]}, std::array{end[0], end[1], end[2]}};
           })
      .def("change",
           [](any_simulation& flow, const py::handle& stated) {
             flow.change([&](conditions& now) { assign(now, stated, flow.geometry()); });
           })
      .def("control", [](any_simulation& flow, const std::function<py::object(double)>& course,
                         std::optional<double> interval) {
        flow.control(
            [course, &space = flow.geometry()](conditions& now, double time) {
              const py::gil_scoped_acquire gil;
              assign(now, course(time), space);
            },
            interval);
      });
}

}  // namespace binding
