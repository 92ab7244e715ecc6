#pragma once
/// What is refused, and what gets a warning, before a simulation takes any memory.

#include <meniscus/core/memory.hpp>
#include <meniscus/engine/pages.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/models/any_scheme.hpp>
#include <meniscus/setup/contact_angles.hpp>

namespace meniscus::detail {

inline void require_match(const scheme::facts& model, const box& bounds, const mixture& fluids) {
  if (bounds.dimensions() != model.dimensions)
    refuse("the box is {}, but the lattice {} has {} dimensions", bounds.name(), model.lattice,
           model.dimensions);
  if (fluids.phases() != model.phases)
    refuse("the mixture has {} phases, but the model is compiled for {}", fluids.phases(), model.phases);
}

/// Counts the state with the padding of its rows, and the fields that a start needs beside it. All ranks
/// call.
inline void require_memory(const scheme::facts& model, const box& bounds, const region& part,
                           const communicator& ranks) {
  constexpr double gib = 1 << 30;
  const double row = part.extent(0) + double(line_bytes) / model.value_bytes;
  const double bytes =
      row * part.extent(1) * part.extent(2) *
      ((model.populations + model.kept + model.phases + model.dimensions) * model.value_bytes + 1);
  if (const auto shortage = find_memory_shortage(bytes, ranks))
    refuse(
        "a box of {} cells needs {:.3g} GiB{}, but {} {:.3g} GiB; use a smaller box, single precision or "
        "more machines",
        bounds.name(), shortage->needed / gib, shortage->for_whom(), shortage->limited_by(),
        shortage->limit / gib);
}

inline void check_speed(std::string_view what, double speed, const warning_handler& warn) {
  const double mach = speed * std::numbers::sqrt3;
  if (mach >= 1)
    refuse("{} is {:.3g}, above the speed of sound, 0.577; take a shorter time step", what, speed);
  if (mach > 0.3)
    warn(fmt::format("{} is {:.3g}, Mach {:.2f}; errors of compressibility grow above Mach 0.3", what, speed,
                     mach));
}

inline void check_wall_speeds(const domain& geometry, const warning_handler& warn) {
  for_each_surface(geometry, [&](label, const std::string& name, const surface& kind) {
    if (const wall* const skin = std::get_if<wall>(&kind))
      check_speed("the speed of " + name, norm(skin->velocity), warn);
  });
}

/// Refuses fluid that is pumped in and cannot leave. `cells` are the labels of this rank's part.
inline void require_way_out(const domain& geometry, const field<label>& cells, const communicator& ranks) {
  std::vector<face> open;
  bool pumped = false, vented = false;
  for (int side = 0; side < 2 * geometry.bounds().dimensions(); ++side) {
    const inlet* const in = std::get_if<inlet>(&geometry.at(face(side)));
    if (in == nullptr && !geometry.is<outlet>(face(side))) continue;
    open.push_back(face(side));
    (in != nullptr && !in->pressure ? pumped : vented) = true;
  }
  if (pumped && !vented)
    refuse("fluid enters through {} and has no way out; make another face an outlet", name_of(open[0]));
  if (geometry.solids() > 0 && open.size() == 2 && axis_of(open[0]) == axis_of(open[1]))
    require_path(geometry, cells, axis_of(open[0]), ranks);
}

inline void warn_of_risky_fluids(const mixture& fluids, const warning_handler& warn) {
  for (int i = 0; i < fluids.phases(); ++i)
    if (const double tau = 3 * fluids.viscosity[i] + 0.5; tau < 0.51 || tau > 5)
      warn(fmt::format("viscosity of phase {} is {:.3g}, a relaxation time of {:.4g}; {}", i + 1,
                       fluids.viscosity[i], tau,
                       tau < 1 ? "so near 0.5 a run may diverge, least with the mrt collision"
                               : "above 5 walls slip and errors grow"));
  if (fluids.interface_width < 3)
    warn(fmt::format(
        "interface width is {:.3g}; below 3 cells the lattice pins interfaces and lowers their tension",
        fluids.interface_width));
}

}  // namespace meniscus::detail
