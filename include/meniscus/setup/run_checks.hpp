#pragma once
/// What is refused, and what gets a warning, before a simulation takes any memory.

#include <meniscus/core/memory.hpp>
#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/memory/pages.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/lattice/lattices.hpp>
#include <meniscus/models/any_scheme.hpp>
#include <meniscus/setup/wall_survey.hpp>

namespace meniscus::detail {

[[gnu::cold]] inline void require_match(const scheme::facts& model, const domain& geometry,
                                        const mixture& fluids) {
  const box& bounds = geometry.bounds();
  if (geometry.is_axisymmetric() && model.lattice != d2q9_rz::name)
    refuse("the domain is axisymmetric, but the lattice is {}; take the lattice d2q9_rz", model.lattice);
  if (!geometry.is_axisymmetric() && model.lattice == d2q9_rz::name)
    refuse("the lattice d2q9_rz is axisymmetric, but the domain is not; call its make_axisymmetric()");
  if (bounds.dimensions() != model.dimensions)
    refuse("the box is {}, but the lattice {} has {} dimensions", bounds.name(), model.lattice,
           model.dimensions);
  if (fluids.phases() != model.phases)
    refuse("the mixture has {} phases, but the model is compiled for {}", fluids.phases(), model.phases);
}

[[gnu::cold]] inline void require_gravity(const point& gravity, const domain& geometry) {
  for (const double component : gravity) require_finite("gravity", component);
  if (geometry.bounds().dimensions() == 2 && gravity[2] != 0)
    refuse("gravity has a z component of {}, but in two dimensions y points up", gravity[2]);
  if (geometry.is_axisymmetric() && gravity[0] != 0)
    refuse("gravity has an x component of {}, but in an axisymmetric run it must point along the axis, y",
           gravity[0]);
}

/// Counts the state of the fluid cells with the padding of its rows, and the fields that a start needs beside
/// it. All ranks call.
[[gnu::cold]] inline void require_memory(const scheme::facts& model, const box& bounds, const region& part,
                                         const communicator& ranks, double porosity) {
  constexpr double gib = 1 << 30;
  constexpr double copies = 1.1;  // The rows along the edges of tiles are stored twice.
  const double row = part.extent(0) + double(line_bytes) / model.value_bytes;
  const double bytes =
      row * part.extent(1) * part.extent(2) *
      ((copies * porosity * model.stored + model.phases + model.dimensions) * model.value_bytes + 1);
  if (const auto shortage = find_memory_shortage(bytes, ranks))
    refuse(
        "a box of {} cells needs {:.3g} GiB{}, but {} {:.3g} GiB; use a smaller box, single precision or "
        "more machines",
        bounds.name(), shortage->needed / gib, shortage->for_whom(), shortage->limited_by(),
        shortage->limit / gib);
}

/// Above this Mach number, errors of compressibility exceed about a tenth.
inline constexpr double highest_mach = 0.3;

[[gnu::cold]] inline void check_speed(std::string_view what, double speed, const lattice_limits& range,
                                      const warning_handler& warn) {
  const double mach = speed * std::numbers::sqrt3;
  if (mach >= 1)
    refuse("{} is {:.3g}, above the speed of sound, 0.577; take a shorter time step", what, speed);
  if (exceeds(speed, range.max_speed))
    warn(fmt::format(
        "{} is {:.3g}, Mach {:.2f}; this model's stable range ends at {}, so take a shorter time step", what,
        speed, mach, range.max_speed));
}

[[gnu::cold]] inline void check_wall_speeds(const domain& geometry, const lattice_limits& range,
                                            const warning_handler& warn) {
  for_each_surface(geometry, [&](label, const std::string& name, const surface& kind) {
    if (const wall* const skin = std::get_if<wall>(&kind))
      check_speed("the speed of " + name, norm(skin->velocity), range, warn);
  });
}

/// Refuses fluid that is pumped in and cannot leave. `cells` are the labels of this rank's part.
[[gnu::cold]] inline void require_way_out(const domain& geometry, const field<label>& cells,
                                          const communicator& ranks) {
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

/// Above this σ/μ, a drag is warned of at set-up. Below, only a flow that drives an interface gets a warning.
inline constexpr double gross_drag = 0.2;
inline constexpr std::string_view capillary_group =
    "sigma/mu, a tension over the larger dynamic viscosity of its pair,";

/// Empty if the model is accurate for these fluids.
[[gnu::cold]] inline std::optional<std::string> drag_warning(const mixture& fluids,
                                                             const stable_ranges& model) {
  const double speed = mixture_extremes(fluids).most_capillary_speed;
  const std::optional<double> limit = model.drag_limit(fluids);
  if (!limit || !exceeds(speed, *limit)) return std::nullopt;
  return fmt::format(
      "{} is {:.3g}; above {:.3g} the interfaces of this model resist being stretched, and drops move too "
      "slowly; use the allen_cahn model, or a shorter time step",
      capillary_group, speed, *limit);
}

/// Warns of fluids outside the model's stable range, or for which it is known to be inaccurate.
[[gnu::cold]] inline void warn_of_risky_fluids(const mixture& fluids, const stable_ranges& model,
                                               const model_traits& traits, const warning_handler& warn) {
  const mixture_extremes found(fluids);
  const lattice_limits& range = model(fluids);
  const auto outside = [&](const std::string& what, double value, std::string_view side, double limit,
                           std::string_view remedy) {
    warn(fmt::format("{} is {:.3g}, {} this model's stable range, which ends at {}; {}", what, value, side,
                     limit, remedy));
  };
  constexpr std::string_view most_stable =
      "the run may diverge, and allen_cahn with its own collision, collision::deviatoric, has the widest "
      "range";
  for (int i = 0; i < fluids.phases(); ++i) {
    const std::string what = fmt::format("viscosity of phase {}", i + 1);
    if (exceeds(range.min_viscosity, fluids.viscosity[i]))
      outside(what, fluids.viscosity[i], "below", range.min_viscosity, most_stable);
    if (exceeds(fluids.viscosity[i], range.max_viscosity))
      outside(what, fluids.viscosity[i], "above", range.max_viscosity,
              "walls slip and errors grow, so take a shorter time step");
  }
  if (traits.has_one_fluid) return;
  if (exceeds(found.most_tension, range.max_tension))
    outside("a tension over density", found.most_tension, "above", range.max_tension,
            "the run may diverge, so take a shorter time step");
  if (exceeds(found.most_capillary_speed, range.max_capillary_speed))
    outside(std::string(capillary_group), found.most_capillary_speed, "above", range.max_capillary_speed,
            most_stable);
  if (exceeds(found.most_capillary_speed, gross_drag))
    if (const std::optional<std::string> text = drag_warning(fluids, model)) warn(*text);
  if (fluids.interface_width < 3)
    warn(fmt::format(
        "interface width is {:.3g}; below 3 cells the lattice pins interfaces and lowers their tension",
        fluids.interface_width));
}

}  // namespace meniscus::detail
