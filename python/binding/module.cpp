// The module, its exceptions, models and units.
#include <catalogue/catalogue.hpp>
#include <meniscus/measure/results.hpp>
#include <meniscus/setup/named_fluids.hpp>
#include <meniscus/setup/units.hpp>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef MENISCUS_WITH_MPI
#include <meniscus/simulation/mpi.hpp>
#endif

#include "binding.hpp"

namespace binding {

box box_from(const std::vector<int>& size) {
  if (size.size() != 2 && size.size() != 3) refuse("the size has {} numbers; give two or three", size.size());
  return size.size() == 2 ? box{size[0], size[1]} : box{size[0], size[1], size[2]};
}

mixture mixture_from(const py::handle& fluids) {
  using each = std::vector<double>;
  return {member<each>(fluids, "density"), member<each>(fluids, "viscosity"), member<each>(fluids, "tension"),
          member<double>(fluids, "interface_width"), member<std::optional<double>>(fluids, "mobility")};
}

scales scales_from(const py::handle& units) {
  if (units.is_none()) return {};
  const scales result{member<double>(units, "length"), member<double>(units, "time"),
                      member<double>(units, "density"), member<double>(units, "inertia")};
  result.validate();
  return result;
}

namespace {

void translate(std::exception_ptr fault) {  // NOLINT(performance-*): pybind11 asks for this signature
  const auto raise = [](const char* name, const error& cause) {
    PyErr_SetObject(py::module_::import("meniscus._errors").attr(name).ptr(),
                    py::bytes(cause.what()).attr("decode")("utf-8", "replace").ptr());
  };
  try {
    if (fault) std::rethrow_exception(fault);
  } catch (const measurement_error& cause) {
    raise("MeasurementError", cause);
  } catch (const input_error& cause) {
    raise("InputError", cause);
  } catch (const divergence_error& cause) {
    raise("DivergenceError", cause);
  } catch (const file_error& cause) {
    raise("FileError", cause);
  } catch (const error& cause) {
    raise("Error", cause);
  }
}

/// `handle` is that of an MPI communicator in Fortran; empty for one rank.
std::shared_ptr<communicator> ranks_of(std::optional<int> handle) {
  if (!handle) return std::make_shared<communicator>();
#ifdef MENISCUS_WITH_MPI
  if (!detail::has_mpi_begun() || detail::has_mpi_ended())
    refuse("MPI is not running; import mpi4py.MPI first");
  return std::const_pointer_cast<communicator>(mpi_ranks(MPI_Comm_f2c(*handle)));
#else
  refuse("ranks need MPI, and this package was built without; install it, and build again");
#endif
}

void bind_models(py::module_& core) {
  py::class_<communicator, std::shared_ptr<communicator>>(core, "Ranks")
      .def(py::init(&ranks_of))
      .def_property_readonly("rank", &communicator::rank);
  core.def("use_models", [](const std::string& models, const std::string& common) {
    catalogue::model_folder() = models, catalogue::folders().common = common;
  });
  core.def("use_cache", [](const std::string& cache) { catalogue::folders().cache = cache; });
  core.def("model_names", &catalogue::model_names);
  const py::class_<scheme, std::shared_ptr<scheme>> schemes(core, "Scheme");
  core.def("load_scheme", [](const py::handle& model, int dimensions, int phases, bool is_axisymmetric,
                             const communicator& ranks) {
    using names = std::vector<std::string>;
    const auto name_or_empty = [&](const char* key) {
      return member<std::optional<std::string>>(model, key).value_or("");
    };
    const catalogue::composition chosen =
        catalogue::model_entry(member<std::string>(model, "name"))
            .compose({dimensions, phases, is_axisymmetric, member<bool>(model, "as_published"),
                      name_or_empty("lattice"), member<std::string>(model, "precision"),
                      name_or_empty("collision"), member<names>(model, "policies"),
                      member<names>(model, "extras")});
    try {
      const py::gil_scoped_release others_go_on;
      return std::const_pointer_cast<scheme>(catalogue::load(chosen, ranks));
    } catch (const error&) {  // Ctrl-C has also ended the compiler.
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      throw;
    }
  });
}

void bind_fluids(py::module_& core) {
  core.def("validate_mixture", [](const py::handle& fluids) { mixture_from(fluids).validate(); });
  core.def("mixture_of", [](const std::vector<std::string>& names, const std::vector<double>& tension) {
    const mixture fluids = mixture_of(names, tension);
    return std::tuple{fluids.density, fluids.viscosity, fluids.tension};
  });
  core.def("contact_angles", [](const py::handle& fluids, phase first, phase second, double degrees) {
    return contact_angles(mixture_from(fluids), first, second, degrees);
  });
  core.def("scale_of", [](const py::handle& units, int kind) {
    return unit_converter(scales_from(units)).to_si(quantity(kind), 1.0);
  });
  core.def("choose_units", [](const py::handle& fluids, double cell_size, double speed, const scheme& model) {
    const scales base =
        choose_units({mixture_from(fluids), cell_size, speed}, model.about().stable_range).base();
    return std::tuple{base.length, base.time, base.density};
  });
}

}  // namespace
}  // namespace binding

PYBIND11_MODULE(_core, core) {
  pybind11::register_local_exception_translator(binding::translate);
  core.def("release_threads", [] {
#ifdef _OPENMP
    omp_pause_resource_all(omp_pause_soft);
#endif
  });
  binding::bind_models(core);
  binding::bind_fluids(core);
  binding::bind_geometry(core);
  binding::bind_simulation(core);
  binding::bind_measurements(core);
  binding::bind_output(core);
  binding::bind_drops(core);
  binding::bind_rock(core);
}
