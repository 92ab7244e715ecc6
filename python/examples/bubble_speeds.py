"""The speed of an air bubble in oil over its size, in SI, beside the law of Hadamard and Rybczynski."""

import matplotlib.pyplot as plt

import meniscus as mn

air_and_oil = mn.Mixture(density=[1.2, 950], viscosity=[1.5e-5, 5e-5], tension=[0.02])
radius, gravity = 12, 9.81  # in cells, and in m/s²
diameters, speeds, laws = [0.6e-3, 0.8e-3, 1e-3], [], []

for diameter in diameters:
    # The last factor is the drag of the tube, which is five radii wide (Haberman and Sayre 1958).
    laws.append(gravity * diameter**2 / (12 * 5e-5) * (1 - 1.4035 / 5))
    units = mn.choose_units(air_and_oil, cell_size=diameter / (2 * radius), speed=2 * laws[-1])
    tube = mn.Domain((5 * radius, 14 * radius), axisymmetric=True).set("x_max", mn.Wall()).set_both(1, mn.Wall())
    pull = units.to_lattice("acceleration", gravity)
    flow = mn.Simulation("allen-cahn", tube, units.mixture(air_and_oil), gravity=(0, -pull), reference_density=1)
    flow.fill(1, mn.Sphere((0, 6 * radius), radius))

    flow.run(6_000)
    before = mn.measure.centre_of_mass(flow)[1]
    flow.run(4_000)
    speeds.append(units.to_si("velocity", (mn.measure.centre_of_mass(flow)[1] - before) / 4_000))
    print(f"{diameter * 1e3:.1f} mm: {speeds[-1]:.5f} m/s (the law: {laws[-1]:.5f})")

plt.plot(diameters, laws, "-", diameters, speeds, "o")
plt.gca().set(xticks=diameters, xlabel="diameter, m", ylabel="speed, m/s")
plt.savefig("bubble_speeds.png")
