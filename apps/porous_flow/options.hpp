#pragma once
/// From the options of porous_flow to the sample, the fluids and the settings of a job.

#include <meniscus/rock/job.hpp>
#include <meniscus/setup/named_fluids.hpp>

#include "../support/sample_file.hpp"

namespace porous {

using namespace meniscus;

/// The value of an option in the checkpoint of `--restart`; empty without one.
inline std::optional<double> begun_with(apps::app& setup, const std::string& name) {
  return setup.has("restart") ? apps::restarts::option_in(setup.word("restart", ""), name) : std::nullopt;
}

/// The jobs choose their fluids for the Allen-Cahn models, which also have the membrane.
inline bool is_allen_cahn(const apps::app& setup) { return setup.model().name().starts_with("allen-cahn"); }

inline bool is_in_si(const apps::app& setup) { return setup.has("fluids") || setup.has("voxel-size"); }

/// In SI those of `--fluids`, and otherwise lattice values with these defaults. A run that is continued keeps
/// the viscosity that it has begun with.
inline mixture fluids_of(apps::app& setup, apps::suggestion on_lattice) {
  if (!is_in_si(setup)) {
    if (setup.has("restart") && !setup.has("viscosity"))
      if (const auto stored = apps::restarts::first_viscosity_in(setup.word("restart", "")))
        on_lattice.viscosity.assign(2, *stored);
    return setup.fluids(2, on_lattice);
  }
  if (setup.has("gravity")) detail::refuse("a job in SI leaves out the weight of the fluids; drop --gravity");
  if (setup.units())
    detail::refuse(
        "with --fluids or --voxel-size the job chooses its own step; leave them out, or the table [units]");
  const std::vector<std::string> names =
      setup.has("fluids") ? setup.words("fluids") : std::vector<std::string>{"decane", "water"};
  if (names.size() != 2)
    detail::refuse("fluids has {} name(s); give the one that does not wet the rock, and the one that does",
                   names.size());
  const mixture named = mixture_of(names, setup.numbers("tension", {}));
  return setup.fluids(2, {named.density, named.viscosity, named.tension});
}

/// The walls of `--angle`, which is through phase 1 against phase 2.
inline std::vector<wall> wetting_skins(apps::app& setup, const mixture& fluids) {
  if (setup.has("angles")) return {wall{}};
  std::vector<wall> skins;
  for (const double angle : setup.numbers("angle", {135}))
    skins.push_back({.contact_angle = contact_angles(fluids, phase{1}, phase{2}, angle)});
  return skins;
}

/// A run that is continued keeps the reservoirs that it has begun with.
inline int usual_reservoirs(apps::app& setup, const mixture& fluids) {
  return int(std::clamp(begun_with(setup, "reservoirs").value_or(rock::reservoir_layers(fluids)), 0.0,
                        1.0 * box::longest_side));
}

struct loaded_sample {
  rock::core ready;
  std::optional<double> cell_size;  ///< In m, from `--voxel-size` or from the file.

  /// Empty unless the job is in SI.
  std::optional<double> size_in_si(const apps::app& setup) const {
    if (is_in_si(setup) && !cell_size)
      detail::refuse(
          "--fluids are in SI, but the sample does not tell the size of a voxel; give --voxel-size");
    return is_in_si(setup) ? cell_size : std::nullopt;
  }
};

inline domain lattice_of_balls(apps::app& setup, const std::vector<wall>& skins) {
  if (skins.size() > 1 || setup.has("angles"))
    throw input_error("the lattice of balls is one solid; give one --angle");
  domain pack{setup.size({192, 96})};
  pack.add(implicit_shape{[](const point& at) {
             const double x = std::remainder(at[0], 48), y = std::remainder(at[1], 48),
                          z = std::remainder(at[2], 48);
             return std::min(std::hypot(x, y, z), std::hypot(24 - std::abs(x), 24 - std::abs(y), z)) - 11;
           }},
           skins[0]);
  return pack;
}

/// `laid` holds the defaults of `--mirror` and `--reservoirs`, which only a scan has. With a membrane, the
/// sample has no reservoir behind it.
inline loaded_sample sample_of(apps::app& setup, const std::vector<wall>& skins, rock::layout laid,
                               bool has_membrane = false) {
  const int axis = setup.choice("axis", {"x", "y", "z"})[0] - 'x';
  std::variant<domain, rock::sample> solid =
      setup.has("geometry") ? apps::read_sample(setup, setup.word("geometry", ""), skins, axis)
                            : lattice_of_balls(setup, skins);
  std::optional<double> cell_size;
  if (const auto* const scanned = std::get_if<rock::sample>(&solid)) {
    cell_size = scanned->image.voxel_size();
    laid.is_mirrored = setup.flag("mirror") || laid.is_mirrored;
    laid.before = int(setup.integer("reservoirs", laid.before, 0, box::longest_side));
    laid.behind = has_membrane ? 0 : laid.before;
    solid = rock::laid_out(*scanned, laid);
  } else {
    if (setup.has("voxel-size")) cell_size = setup.positive("voxel-size", 0);
    laid = {.is_periodic = laid.is_periodic};
  }
  if (cell_size) setup.record("cell-size-of-scan", *cell_size);
  setup.require_room_for(std::get<domain>(solid).bounds());
  loaded_sample loaded{{std::get<domain>(std::move(solid)), axis, laid, *apps::ranks()}, cell_size};
  if (setup.flag("remove-isolated")) loaded.ready.fill_isolated();
  return loaded;
}

/// Lets the output be in SI, if the job has chosen its fluids or a config file has a table [units].
inline rock::numerics shown(apps::app& setup, rock::numerics lattice) {
  if (is_in_si(setup)) setup.show_in(lattice.units);
  if (setup.units()) lattice.units = setup.units()->base();
  return lattice;
}

inline rock::flow_maker flows_of(apps::app& setup) {
  return [&setup](const domain& geometry, const mixture& fluids) { return setup.simulate(geometry, fluids); };
}

inline rock::settings stage_settings(apps::app& setup, rock::settings usual = {}) {
  if (setup.has("tolerance")) usual.tolerance = setup.positive("tolerance", 0);
  usual.stage_steps = setup.integer("stage-steps", usual.stage_steps, rock::job::interval);
  return usual;
}

}  // namespace porous
