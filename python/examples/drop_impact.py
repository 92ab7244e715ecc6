"""A water drop hits a hydrophobic plate, spreads and bounces off."""

import meniscus as mn

radius, speed, cell = 0.5e-3, 1.0, 20e-6  # m, m/s, m
fluids = mn.Mixture.of("water", "air")
room = mn.Domain((3 * radius, 6 * radius), cell_size=cell, axisymmetric=True)
room.set("y_min", mn.Wall(contact_angle=165)).set("y_max", mn.Outlet())

flow = mn.Simulation("allen-cahn", room, fluids, gravity=(0, -9.81))
flow.fill(1, mn.Sphere((0, 1.2 * radius), radius), velocity=(0, -speed))
touches = []  # the time and the width of the drop, while it is within two cells of the plate

def watch(flow: mn.Simulation) -> None:
    if mn.measure.contour(flow)[0][:, 1].min() < 2 * cell:
        touches.append((flow.time, mn.measure.extent(flow)[0]))

flow.run(mn.Every(2e-5, watch), seconds=5e-3)

times, widths = zip(*touches, strict=True)
density, tension = fluids.density[0], fluids.tension[0]
contact, weber = 2.6 * (density * radius**3 / tension) ** 0.5, density * speed**2 * 2 * radius / tension
print(f"contact time: {(times[-1] - times[0]) * 1e3:.2f} ms (Richard, Clanet and Quéré: {contact * 1e3:.2f} ms)")
print(f"spread: {max(widths) / (2 * radius):.2f} diameters (Clanet et al.: {0.9 * weber**0.25:.2f})")
flow.plot().figure.savefig("drop_impact.png")
