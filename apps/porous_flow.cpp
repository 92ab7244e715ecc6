// Flow through a scanned rock or a CAD part: its permeability, relative permeabilities, and displacements.
#include "porous_flow/displacement.hpp"
#include "porous_flow/permeability.hpp"

using namespace meniscus;

/// Allen-Cahn blobs do not dissolve. A permeability needs no interface, unless an option speaks of one.
std::string model_for(const apps::settings& given) {
  const auto has_any = [&](std::initializer_list<const char*> names) {
    return std::ranges::any_of(names, [&](const char* name) { return given.has(name); });
  };
  if (has_any({"relative-permeability", "capillary-pressure", "inject"})) return "allen-cahn";
  return has_any({"drainage", "mobility", "policy", "set", "as-published"}) || given.lists_three_phases()
             ? ""
             : "single-phase";
}

const apps::description about{
    .name = "porous_flow",
    .summary =
        "A pressure drop drives phase 2 through a sample with sealed sides, by default a lattice of balls. "
        "Other jobs add phase 1, which does not wet it.",
    .options = apps::with_sample_options(
        {{"axis", "Of the flow: x, y or z; for a permeability also all", apps::takes::word},
         {"pressure", "The drop from inlet to outlet", apps::takes::number, quantity::pressure},
         {"remove-isolated", "Make the pores solid that do not lead through; jobs in stages always do",
          apps::takes::nothing},
         {"angle",
          "In degrees through phase 1, for all solids or each value of --solid; default 135",
          apps::takes::numbers,
          {},
          "angles"},
         {"drainage", "Feed phase 1 until it breaks through", apps::takes::nothing},
         {"capillary-pressure", "A stage for each of these pressures of phase 1 over phase 2",
          apps::takes::numbers, quantity::pressure},
         {"no-membrane", "For capillary pressures: let phase 1 flow out once it has broken through",
          apps::takes::nothing},
         {"smooth-walls", "For capillary pressures: no crevices drain the water that is cut off",
          apps::takes::nothing},
         {"fluids", "Phases 1 and 2 by name, for a job in SI; default decane water", apps::takes::words},
         {"relative-permeability", "A steady stage for each of these saturations of phase 1",
          apps::takes::numbers},
         {"capillary-number", "For relative permeabilities; default 1e-5", apps::takes::number, {}, "force"},
         {"force", "In its place: a fixed force on each cell of volume, in lattice units"},
         {"inject", "A stage for each of these phases, which is fed under --pressure", apps::takes::integers},
         {"tolerance",
          "A stage has settled when its figures have less than this still to come; default 0.001, and 0.005 "
          "for capillary pressures"},
         {"stage-steps", "The most steps of a stage; default 100000", apps::takes::integer}}),
    .original_model = "free-energy",
    .model_for = model_for};

void porous_flow(apps::app& setup) {
  if (setup.has("relative-permeability")) return porous::relative_permeability(setup);
  if (setup.has("capillary-pressure")) return porous::capillary_pressure_curve(setup);
  if (setup.has("inject")) return porous::injections(setup);
  if (setup.flag("drainage")) return porous::drainage(setup);
  const bool all_axes = setup.choice("axis", {"x", "y", "z", "all"}) == "all";
  if (all_axes) return porous::permeability_on_all_axes(setup);
  porous::absolute_permeability(setup);
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, porous_flow); }
