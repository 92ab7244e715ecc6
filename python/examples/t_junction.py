"""Oil cuts a stream of water into drops at a T-junction. Their length follows the law of Garstecki et al. (2006)."""

import meniscus as mn

width, branch, depth, cell = 100e-6, 50e-6, 33e-6, 5e-6  # m
oil, water = 4e-12, 4e-12  # m³/s
fluids = mn.Mixture(density=[998, 900], dynamic_viscosity=[1e-3, 20e-3], tension=[5e-3])

wall = mn.Wall(contact_angle=170)
chip = mn.Domain((8 * width, 2 * width), cell_size=cell, depth=depth).set("y_min", wall).set("x_max", mn.Outlet())
chip.add(mn.HalfSpace((0, width), (0, -1)) - mn.Cuboid((width, 0), (width + branch, 1)), wall)
chip.set("x_min", mn.Inlet([0, 1], flow_rate=oil)).set("y_max", mn.Inlet([1, 0], flow_rate=water))

flow = mn.Simulation("allen-cahn", chip, fluids)
flow.fill(1, mn.HalfSpace((0, width), (0, -1)))
gauge = mn.DropGauge(0, 5 * width)
flow.run(mn.Every(0.005, gauge), mn.Every(0.005, lambda _: len(gauge.passages) < 3), seconds=5)

law = width * (1 + water / oil)
print(f"length: {gauge.length * 1e6:.0f} µm (Garstecki: {law * 1e6:.0f} µm); {gauge.frequency:.2f} drops a second")
flow.plot().figure.savefig("t_junction.png")
