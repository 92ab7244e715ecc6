// The jobs of the rock workflow.
#include <meniscus/rock/capillary_pressure.hpp>
#include <meniscus/rock/permeability.hpp>
#include <meniscus/rock/relative_permeability.hpp>

#ifdef MENISCUS_WITH_HDF5
#include <meniscus/rock/checkpoints.hpp>
#endif

#include "binding.hpp"
#include "python_call.hpp"

namespace binding {
namespace {

/// From the dataclass `Sample`, with its walls and scans made ready.
rock::sample sample_from(const py::handle& stated) {
  rock::sample result{
      member<scan>(stated, "image"), member<int>(stated, "axis"), {}, member<std::set<int>>(stated, "pores")};
  for (const auto& [value, angle] : member<std::map<int, double>>(stated, "solids"))
    result.solids[value] = wall{.contact_angle = {angle}};
  result.is_rough = member<bool>(stated, "rough");
  return result;
}

/// HDF5 may be built for one thread at a time, so it is called with the GIL.
rock::keeper keeper_from([[maybe_unused]] const std::string& file) {
#ifdef MENISCUS_WITH_HDF5
  rock::keeper store = rock::kept_in(file);
  for (std::function<void(rock::job&)>* const action : {&store.resume, &store.save})
    *action = [plain = *action](rock::job& work) {
      const py::gil_scoped_acquire gil;
      plain(work);
    };
  return store;
#else
  throw error("checkpoints need HDF5, and this package was built without; install it, and build again");
#endif
}

rock::settings settings_from(const py::handle& chosen) {
  rock::settings result{member<std::optional<double>>(chosen, "tolerance"),
                        member<std::int64_t>(chosen, "stage_steps")};
  result.run.threads = member<int>(chosen, "threads");
  result.run.ranks = member<std::shared_ptr<communicator>>(chosen, "ranks");
  result.run.warn = [box = member<std::shared_ptr<warning_box>>(chosen, "warnings")](
                        const std::string& text) { box->put(text); };
  if (const auto file = member<std::optional<std::string>>(chosen, "checkpoint"))
    result.checkpoints = keeper_from(*file);
  if (const auto call = member<std::function<void(const rock::job*)>>(chosen, "after_stage"))
    result.after_stage = [call](const rock::job& work) { call(&work); };
  return result;
}

/// Binds `Job::of`, whose last argument is the settings.
template <std::derived_from<rock::job> Job, class... Values>
auto job_with_fluids() {
  return [](const std::shared_ptr<scheme>& model, const py::handle& sample, const py::handle& chosen,
            const py::handle& fluids, Values... values) {
    return Job::of(model, sample_from(sample), mixture_from(fluids), values..., settings_from(chosen));
  };
}

}  // namespace

void bind_rock(py::module_& core) {
  using stages = std::vector<double>;
  py::class_<rock::result>(core, "RockResult")
      .def_readonly("columns", &rock::result::columns)
      .def_readonly("rows", &rock::result::rows)
      .def_readonly("porosity", &rock::result::porosity)
      .def_readonly("isolated_pores", &rock::result::isolated_pores)
      .def_readonly("throats", &rock::result::throats)
      .def_readonly("unresolved_throats", &rock::result::unresolved_throats)
      .def_readonly("permeability", &rock::result::permeability);
  py::class_<rock::job>(core, "RockJob")
      .def("found", &rock::job::found)
      .def("cells", [](const rock::job& work) { return work.flow().bounds().cells(); })
      .def("fraction",
           [](const rock::job& work) {
             const field<> whole = work.flow().fraction(rock::non_wetting);
             field<> own(overlap(whole.part(), work.sample().own_cells()));
             for_each_cell(own.part(), [&](const cell_index& cell) { own[cell] = whole[cell]; });
             return array_of<double>(std::move(own));
           })
      .def("run", [](rock::job& work, std::int64_t pace, const py::handle& tick) {
        std::exception_ptr fault;
        {
          const py::gil_scoped_release others_may_run;
          work.run(python_ticks{{tick, fault}, pace});
        }
        if (fault) std::rethrow_exception(fault);
      });
  core.def("permeability_job",
           [](const std::shared_ptr<scheme>& model, const py::handle& sample, const py::handle& chosen) {
             return rock::permeability_job::of(model, sample_from(sample), settings_from(chosen));
           });
  core.def("capillary_pressure_job", job_with_fluids<rock::capillary_pressure_job, stages>());
  core.def("relative_permeability_job", job_with_fluids<rock::relative_permeability_job, stages, double>());
}

}  // namespace binding
