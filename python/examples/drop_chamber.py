"""A T-junction makes drops of water in oil with a surfactant. They pack against a sieve, and do not merge."""

import meniscus as mn

width, depth, cell, rate = 80e-6, 30e-6, 5e-6, 3e-12  # m, and m³/s
fluids = mn.Mixture(density=[998, 900], dynamic_viscosity=[1e-3, 20e-3], tension=[5e-3])

wall = mn.Wall(contact_angle=180)
main = mn.Cuboid((-1, 4 * width), (6 * width, 5 * width))
branch = mn.Cuboid((width, -1), (1.5 * width, 4.5 * width))
chamber = mn.Cuboid((4.5 * width, cell), (11.5 * width, 1))
sieve = mn.Union(mn.Cuboid((11 * width, (k + 0.25) * width / 2), (1, (k + 0.75) * width / 2)) for k in range(18))
chip = mn.Domain((12 * width, 9 * width), cell_size=cell, depth=depth).set("y_max", wall).set("x_max", mn.Outlet())
chip.add(~(main | branch | chamber | sieve), wall)
chip.set("x_min", mn.Inlet([0, 1], flow_rate=rate)).set("y_min", mn.Inlet([1, 0], flow_rate=rate))

flow = mn.Simulation(mn.Model("allen-cahn", extras=[mn.extras.separate_drops()]), chip, fluids)
flow.fill(1, mn.HalfSpace((0, 4 * width), (0, 1)) & branch)
flow.run(mn.Every(0.02, mn.DropLog("drops.csv")), seconds=2.2)

volumes = [1e15 * drop.volume for drop in mn.measure.drops(flow) if drop.centre[0] > 5 * width]
print(f"{len(volumes)} drops of {min(volumes):.0f} to {max(volumes):.0f} pL; {len(mn.measure.films(flow))} films")
flow.plot().figure.savefig("drop_chamber.png")
