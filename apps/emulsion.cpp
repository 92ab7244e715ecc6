// An emulsion or a foam between two sliding walls. Its drops do not merge.
#include <meniscus/measure/drop_tracks.hpp>
#include <meniscus/measure/emulsions.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "emulsion",
    .summary = "Many drops of phase 1 that stay apart, between walls at top and bottom that slide along x.",
    .options =
        {{"radius", "The mean, a; default a fourteenth of the box", apps::takes::number, quantity::length},
         {"fraction", "Of the volume that the drops fill; default 0.7, in 3D 0.4"},
         {"spread", "The standard deviation of the radii over their mean; default 0.15"},
         {"seed", "Of the packing; default 1", apps::takes::integer},
         {"centred", "One drop in the middle, in place of a packing", apps::takes::nothing},
         {.name = "ca", .help = "Capillary number rate a mu / sigma; default 0.05", .excludes = "tension"},
         {.name = "re", .help = "Reynolds number rate a^2 / nu; default 0.25"},
         {.name = "viscosity-ratio",
          .help = "Dynamic, drop over ambient; default 1",
          .excludes = "viscosity"},
         {.name = "strain", .help = "Stop at this rate times time; default 3", .excludes = "steps"},
         {"angle", "At the walls, in degrees through phase 1; default 180"},
         {"merge-after", "The strain after which drops that touch merge; default never"}},
    .extras = {"separate_drops<1>"}};

/// The largest relative change of a drop that is still there. `first` holds the volumes by number, from 1.
double volume_change(const std::vector<measure::tracked_drop>& drops, const std::vector<double>& first) {
  double most = 0;
  for (const measure::tracked_drop& drop : drops)
    if (drop.number >= 1 && drop.number <= std::ssize(first))
      most = std::max(most, std::abs(drop.volume / first[drop.number - 1] - 1));
  return most;
}

void emulsion(apps::app& setup) {
  mixture fluids = setup.fluids(2, {.viscosity = {1.0 / 6, 1.0 / 6}});
  const auto start = setup.central_drop({.radius = 12, .wide = 14, .high = 14});
  const box& bounds = start.bounds;
  const bool flat = bounds.dimensions() == 2;
  const shear_groups groups = setup.drop_in_shear(
      fluids, {.reynolds = 0.25, .capillary = 0.05, .peclet = 1, .radius = start.drop.radius});
  const double rate = groups.shear_rate(), height = bounds.size(bounds.vertical());
  const double steps = setup.positive("strain", 3) / rate;
  std::optional<packing> drops;
  if (!setup.flag("centred"))
    drops = {setup.positive("fraction", flat ? 0.7 : 0.4), start.drop.radius, setup.number("spread", 0.15),
             std::uint64_t(setup.integer("seed", 1, 0))};
  const std::optional<double> lifetime =
      setup.has("merge-after") ? std::optional(setup.number("merge-after", 0) / rate) : std::nullopt;

  const std::vector<double> angle{setup.number("angle", 180)};
  domain cell{bounds};
  cell.set(bounds.top(), wall{.contact_angle = angle, .velocity = {rate * height / 2}});
  cell.set(bounds.bottom(), wall{.contact_angle = angle, .velocity = {-rate * height / 2}});

  any_simulation flow = setup.simulate(cell, fluids);
  drops ? void(flow.fill(phase{1}, *drops)) : flow.fill(phase{1}, start.drop);
  flow.set_velocity([&](const point& at) { return point{rate * (at[bounds.vertical()] - height / 2)}; });
  if (lifetime) flow.merge_drops_after(*lifetime);
  std::vector<double> first;
  for (const measure::tracked_drop& drop : measure::drop_tracker().update(flow)) first.push_back(drop.volume);
  const double share = std::accumulate(first.begin(), first.end(), 0.0) / double(bounds.cells());

  // Stresses are in units of that of phase 2 alone. Their means are over the second half of the run.
  const double plain = fluids.density[1] * fluids.viscosity[1] * rate, ratio = groups.viscosity_ratio;
  const auto stresses = [&] {
    const measure::bulk_stress found = measure::mean_stress(flow);
    const double on_walls = (flow.force_on(bounds.bottom()) - flow.force_on(bounds.top()))[0] / 2 * height /
                            double(bounds.cells());
    return vec<double, 5>{found.total.shear(), found.interfacial.shear(), on_walls,
                          found.total.first_normal_difference(), found.total.second_normal_difference()} /
           plain;
  };
  std::vector<double> sums(6);  // Of those, and the count of their terms.
  double largest_change = 0;
  setup.keep("sums", &sums), setup.keep("volume_change", &largest_change);
  const double end = setup.has("steps") ? setup.number("steps", 0) : steps;
  setup.each(std::max<std::int64_t>(1, std::llround(0.05 / rate)), [&] {
    largest_change = std::max(largest_change, volume_change(measure::drop_tracker().update(flow), first));
    if (double(flow.steps_done()) < end / 2) return;
    std::ranges::transform(stresses(), sums, sums.begin(), std::plus{}), ++sums.back();
  });

  setup.run(flow, {.steps = steps}, [&](apps::figures& found) {
    const auto mean =
        sums.back() > 0 ? generate<5>([&](int k) { return sums[k] / sums.back(); }) : stresses();
    const measure::size_distribution sizes = measure::drop_sizes(flow);
    const double taylor = 1 + share * (1 + (flat ? 2 : 2.5) * ratio) / (1 + ratio);
    found = {{"strain", rate * double(flow.steps_done())},
             {"drops", double(sizes.radii.size()), double(first.size())},
             {"volume_change", largest_change},
             {"mean_radius", sizes.mean, std::nullopt, quantity::length},
             {"spread", sizes.spread},
             {"viscosity", mean[0], share < 0.05 ? std::optional(taylor) : std::nullopt},
             {"interfacial_viscosity", mean[1]},
             {"wall_viscosity", mean[2]},
             {"first_normal_difference", mean[3]}};
    if (!flat) found.push_back({"second_normal_difference", mean[4]});
    const std::vector<film> films = flow.separate_drops().films;
    found.push_back({"neighbours", 2 * double(films.size()) / double(sizes.radii.size())});
    if (!films.empty())
      found.push_back({"thinnest_film", std::ranges::min(films, {}, &film::thickness).thickness, std::nullopt,
                       quantity::length});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, emulsion); }
