// Files: VTK, pictures, tables and checkpoints.
#include <meniscus/io/png.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/io/zlib.hpp>
#include <meniscus/observers/drop_log.hpp>
#include <meniscus/observers/probe_log.hpp>
#include <meniscus/observers/tracer_files.hpp>

#ifdef MENISCUS_WITH_HDF5
#include <meniscus/io/checkpoint.hpp>
#endif

#include "binding.hpp"

namespace binding {
namespace {

using path = const std::string&;

/// Something that looks at a flow, and may keep a state between calls.
struct action {
  std::function<void(const any_simulation&)> call;
};

template <std::invocable<const any_simulation&> Writer, class... Arguments>
action make_action(const Arguments&... arguments) {
  return {[writer = std::make_shared<Writer>(arguments...)](const any_simulation& flow) { (*writer)(flow); }};
}

void bind_checkpoints([[maybe_unused]] py::module_& core) {
#ifdef MENISCUS_WITH_HDF5
  // These keep the GIL, since HDF5 may be built for one thread at a time.
  core.def("write_checkpoint", [](const any_simulation& flow, path file, const checkpoint_records& records) {
    write_checkpoint{file}(flow, records);
  });
  core.def("read_checkpoint", [](any_simulation& flow, path file, bool allow_changes) {
    return read_checkpoint(flow, file, {allow_changes});
  });
#endif
}

}  // namespace

void bind_output(py::module_& core) {
  py::class_<action>(core, "Action")
      .def(
          "call", [](const action& writer, const any_simulation& flow) { writer.call(flow); }, without_gil());
  core.def("vtk", [](path folder, path name, const py::handle& units) {
    return make_action<write_vtk>(folder, vtk_options{name, scales_from(units), quick_zlib_compression{}});
  });
  core.def("png", [](path folder, path name) { return make_action<write_png>(folder, png_options{name}); });
  core.def("probe_log", [](path file, const std::vector<point>& positions, const py::handle& units) {
    return make_action<probe_log>(file, positions, scales_from(units));
  });
  core.def("drop_log", [](path file, phase fluid, const py::handle& units) {
    return make_action<drop_log>(file, fluid, scales_from(units));
  });
  py::class_<tracers>(core, "Tracers")
      .def(py::init<std::vector<point>>())
      .def("positions", &tracers::positions)
      .def(
          "call", [](tracers& particles, const any_simulation& flow) { particles.update(flow); },
          without_gil())
      .def(
          "writer",
          [](tracers& particles, path folder, const py::handle& units) {
            return action{write_tracers{particles, folder, scales_from(units)}};
          },
          py::keep_alive<0, 1>());
  core.def("colour_of", &detail::colour_of);
  core.attr("solid_colour") = detail::solid_colour;
  bind_checkpoints(core);
}

}  // namespace binding
