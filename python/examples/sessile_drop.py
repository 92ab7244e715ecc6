"""A drop of water settles on a wall under oil, at its contact angle."""

import meniscus as mn

tank = mn.Domain((480e-6, 320e-6), cell_size=5e-6).set_both(1, mn.Wall(contact_angle=60))
flow = mn.Simulation("allen-cahn", tank, mn.Mixture.of("water", "hexadecane"))
flow.fill(1, mn.Sphere((240e-6, 0), 100e-6))
flow.run(seconds=0.01)

print(f"contact angle: {mn.measure.contact_angle(flow, 1, 'y_min'):.1f} (the wall's: 60)")
flow.plot().figure.savefig("sessile_drop.png")
