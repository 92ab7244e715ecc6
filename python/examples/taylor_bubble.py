"""Oil pushes a long air bubble through a tube. The film round it follows the law of Aussillous and Quéré (2000)."""

import meniscus as mn

radius, speed, cell = 0.5e-3, 0.03, 20e-6  # m, m/s, m
fluids = mn.Mixture.of("air", "silicone-oil-100")
tube = mn.Domain((radius, 12 * radius), cell_size=cell, axisymmetric=True).set("x_max", mn.Wall(contact_angle=170))
tube.set("y_min", mn.Inlet([0, 1], speed=speed)).set("y_max", mn.Outlet())

flow = mn.Simulation("allen-cahn", tube, fluids)
flow.fill(1, mn.Ellipsoid((0, 6 * radius), (0.85 * radius, 3.5 * radius)))
flow.follow(1)
flow.run(seconds=0.08)
start = mn.measure.centre_of_mass(flow)[1]
flow.run(seconds=0.02)

bubble_speed = (mn.measure.centre_of_mass(flow)[1] - start) / 0.02
capillary = fluids.dynamic_viscosity[1] * bubble_speed / fluids.tension[0]
law = radius * 1.34 * capillary ** (2 / 3) / (1 + 3.35 * capillary ** (2 / 3))
film = mn.measure.film_thickness(flow, 1, "x_max")
print(f"film: {film * 1e6:.1f} µm (Aussillous and Quéré: {law * 1e6:.1f} µm) at Ca = {capillary:.3f}")
flow.plot().figure.savefig("taylor_bubble.png")
