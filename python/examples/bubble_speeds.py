"""The speed of an air bubble in oil over its size, beside the law of Hadamard and Rybczynski."""

import matplotlib.pyplot as plt

import meniscus as mn

air_and_oil = mn.Mixture(density=[1.2, 950], viscosity=[1.5e-5, 5e-5], tension=[0.02])
diameters, gravity = [0.6e-3, 0.8e-3, 1e-3], 9.81  # m, m/s²
speeds, laws = [], []

for diameter in diameters:
    tube = mn.Domain((2.5 * diameter, 7 * diameter), cell_size=diameter / 24, axisymmetric=True)
    tube.set("x_max", mn.Wall()).set_both(1, mn.Wall())
    flow = mn.Simulation("allen-cahn", tube, air_and_oil, gravity=(0, -gravity))
    flow.fill(1, mn.Sphere((0, 3 * diameter), diameter / 2))

    flow.run(seconds=0.03)
    before = mn.measure.centre_of_mass(flow)[1]
    flow.run(seconds=0.02)
    speeds.append((mn.measure.centre_of_mass(flow)[1] - before) / 0.02)
    # The last factor is the drag of the tube, which is five diameters wide (Haberman and Sayre 1958).
    laws.append(gravity * diameter**2 / (12 * 5e-5) * (1 - 1.4035 / 5))
    print(f"{diameter * 1e3:.1f} mm: {speeds[-1]:.5f} m/s (the law: {laws[-1]:.5f})")

plt.plot(diameters, laws, "-", diameters, speeds, "o")
plt.gca().set(xticks=diameters, xlabel="diameter, m", ylabel="speed, m/s")
plt.savefig("bubble_speeds.png")
