"""A drop settles on a wall at its contact angle."""

import meniscus as mn

fluids = mn.Mixture(density=[1, 0.1], viscosity=[0.1, 0.1], tension=[0.01])
tank = mn.Domain((96, 64))
tank.set_both(1, mn.Wall(contact_angle=60))
flow = mn.Simulation("allen-cahn", tank, fluids)
flow.fill(1, mn.Sphere((48, 0), 20))
flow.run(20_000)

print(f"contact angle: {mn.measure.contact_angle(flow, 1, 'y_min'):.1f} (the wall's: 60)")
flow.plot().figure.savefig("sessile_drop.png")
