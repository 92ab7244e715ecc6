"""Silicone oil climbs a glass tube, up to Jurin's height."""

import math

import meniscus as mn

radius, angle, gravity, cell = 0.5e-3, 40, 9.81, 50e-6  # m, degrees, m/s², m
fluids = mn.Mixture.of("silicone-oil-10", "air")
oil, air = fluids.density

# The foot of the tube is level with the bath, and both ends have the pressure of the air round the tube.
tube = mn.Domain((radius, 8e-3), cell_size=cell, axisymmetric=True).set("x_max", mn.Wall(contact_angle=angle))
tube.set("y_min", mn.Inlet([1, 0], pressure=0)).set("y_max", mn.Outlet())

flow = mn.Simulation("allen-cahn", tube, fluids, gravity=(0, -gravity), reference_density=air)
flow.fill(1, mn.HalfSpace((0, 5e-3), (0, 1)))
flow.run(seconds=1.5)

height = mn.measure.volume(flow, 1) / (math.pi * radius**2)
law = 2 * fluids.tension[0] * math.cos(math.radians(angle)) / ((oil - air) * gravity * radius)
print(f"mean height: {height * 1e3:.3f} mm (Jurin: {law * 1e3:.3f} mm)")
flow.plot().figure.savefig("capillary_rise.png")
