// Flow through a scanned rock or a CAD part: its permeability, or the drainage of one fluid by another.
#include <meniscus/measure/measure.hpp>

#include "support/example.hpp"
#include "support/sample_file.hpp"

using namespace meniscus;

const examples::description about{
    .name = "porous_flow",
    .summary =
        "A pressure drop drives phase 2 through a sample with sealed sides. In a drainage phase 1 pushes it "
        "out.",
    .options = {
        {"geometry", "A PNG or STL file, or --size voxels, raw or as text; default a lattice of balls",
         examples::takes::file},
        {"thickness", "Of the wall that an open STL surface stands for", examples::takes::number,
         quantity::length},
        {"solid", "The voxel values that are solid; default 1", examples::takes::integers},
        {"pore", "The voxel values that are fluid; default the one of 0 and 1 that is not solid",
         examples::takes::integers},
        {"voxel", "uint8, uint16 or uint16-big-endian", examples::takes::word},
        {"axis", "Of the flow: x, y or z", examples::takes::word},
        {"pressure", "The drop from inlet to outlet", examples::takes::number, quantity::pressure},
        {"drainage", "Feed phase 1 until it breaks through", examples::takes::nothing},
        {"angle", "In a drainage, in degrees through phase 1; default 135"}}};

domain sample_of(examples::example& setup, const wall& skin) {
  if (setup.has("geometry")) return examples::read_sample(setup, setup.word("geometry", ""), skin);
  domain sample{setup.size({192, 96})};
  sample.add(implicit_shape{[](const point& at) {
               const double x = std::remainder(at[0], 48), y = std::remainder(at[1], 48),
                            z = std::remainder(at[2], 48);
               return std::min(std::hypot(x, y, z), std::hypot(24 - std::abs(x), 24 - std::abs(y), z)) - 11;
             }},
             skin);
  return sample;
}

void porous_flow(examples::example& setup) {
  // With TRT a steady flow depends on the magic number alone, and at 1/8 the flux through a slit of any width
  // is exact. BGK has that magic number at just this viscosity.
  const double usual = std::sqrt(2) / 12;
  const mixture fluids = setup.fluids(2, {.viscosity = {usual, usual}});
  const bool drainage = setup.flag("drainage");
  if (!drainage) setup.prefer_collision("trt", {{"trt_magic", {0.125}}});
  // A thin fluid is driven more gently, so that the Reynolds number stays low, and takes longer to settle.
  const double slowness = std::max(1.0, usual / fluids.viscosity[1]);
  domain sample =
      sample_of(setup, {.contact_angle = contact_angles(fluids, phase{1}, phase{2},
                                                        drainage ? setup.number("angle", 135) : 90)});
  const box bounds = sample.bounds();
  const int axis = setup.choice("axis", {"x", "y", "z"})[0] - 'x';
  const double length = bounds.size(axis),
               drop = setup.positive("pressure", drainage ? fluids.tension[0]
                                                          : 1e-4 * fluids.density[1] / (slowness * slowness));

  std::vector<double> entering(fluids.phases());
  entering[drainage ? 0 : 1] = 1;
  for (int across = 0; across < bounds.dimensions(); ++across) sample.set_both(across, symmetry{});
  sample.set(face_of(axis, false), inlet{.composition = entering, .pressure = drop});
  // Unlike an outlet, an inlet lets the fluid flow as if the sample went on in its mirror image.
  sample.set(face_of(axis, true),
             drainage ? surface{outlet{}} : inlet{.composition = entering, .pressure = 0});

  any_simulation flow = setup.simulate(sample, fluids);
  flow.fill(phase{2}, everywhere);
  if (drainage)
    flow.set_fraction(phase{1}, [&](const point& at) {
      return 0.5 - 0.5 * std::tanh(2 * at[axis] / fluids.interface_width - 3);
    });
  flow.set_pressure([&](const point& at) { return drop * (1 - at[axis] / length); });

  double last = 0, last_change = 0;
  const auto permeability = [&] { return measure::permeability(flow, axis, {.force = drop / length}); };
  const auto settled = [&] {
    // Changes fall off geometrically, so their ratio tells how much is still to come.
    const double before = std::exchange(last, permeability()), change = std::abs(last - before);
    const double ratio = std::min(change / (std::exchange(last_change, change) + 1e-300), 0.99);
    return before != 0 && change < 5e-4 * (1 - ratio) * last;
  };
  if (!drainage)
    return setup.run(flow, {.steps = 100'000 * slowness, .when = settled}, [&](examples::figures& found) {
      found.push_back({"porosity", measure::porosity(flow)});
      found.push_back({"permeability", permeability(), std::nullopt, quantity::permeability});
    });
  const auto through = [&] { return measure::percolates(flow, phase{1}, axis); };
  setup.run(flow, {.steps = 200'000, .when = through}, [&](examples::figures& found) {
    found.push_back({"porosity", measure::porosity(flow)});
    found.push_back({"saturation", measure::saturation(flow, phase{1})});
    found.push_back({"breakthrough", through() ? 1 : 0});
    found.push_back({"capillary_pressure", measure::capillary_pressure(flow, phase{1}, phase{2}),
                     std::nullopt, quantity::pressure});
  });
}

int main(int argc, char** argv) { return examples::main(argc, argv, about, porous_flow); }
