"""A T-junction, drawn as a NumPy mask, cuts a stream into drops."""

import numpy as np

import meniscus as mn

width, length = 20, 320
solid = np.ones((3 * width, length), dtype=bool)  # indexed [y, x]
solid[1 : width + 1, :] = False  # the main channel
solid[1:, 2 * width : 3 * width] = False  # the branch

chip = mn.Domain((length, 3 * width))
chip.add(solid, mn.Wall(contact_angle=170))
chip.set("x_min", mn.Inlet([0, 1], speed=0.006)).set("y_max", mn.Inlet([1, 0], speed=0.003))
chip.set("x_max", mn.Outlet()).set("y_min", mn.Wall())

flow = mn.Simulation("allen-cahn", chip, mn.Mixture(density=[1, 1], viscosity=[0.02, 0.03], tension=[0.02]))
flow.fill(1, mn.HalfSpace((0, 1.5 * width), (0, -1)))
flow.run(31_000, mn.Every(500, mn.DropLog("t_junction.csv")))

print(f"drops: {mn.measure.drop_count(flow) - 1}")  # One region is the stream in the branch.
flow.plot().figure.savefig("t_junction.png")
