"""The permeability of a rock. Name a scan in which 1 is solid, or take this pack of spheres."""

import sys

import numpy as np

import meniscus as mn

if len(sys.argv) > 1:
    scan = mn.read_scan(sys.argv[1])
else:
    centres = np.random.default_rng(1).uniform(0, 32, (30, 3, 1, 1, 1))
    scan = mn.Scan((np.linalg.norm(np.indices((32, 32, 32)) - centres, axis=1) < 6.5).any(axis=0))

scan = scan.mirrored(0)  # The pores of the two ends then meet, and x can be periodic.
rock = mn.Domain(scan.size)
for axis in range(1, len(scan.size)):
    rock.set_both(axis, mn.Symmetry())
rock.add(scan)
print(f"isolated pores: {rock.remove_isolated_pores(0)}")

force = 1e-5
water = mn.Mixture(density=[1, 1], viscosity=[0.1, 0.1], tension=[0.01])  # The model solves phase 2 alone.
flow = mn.Simulation("single-phase", rock, water, gravity=(force, 0))
flow.run(20_000, until_steady=1e-9)

print(f"porosity: {mn.measure.porosity(flow):.3f}")
print(f"permeability: {mn.measure.permeability(flow, 0, force):.4f} voxels²")
flow.plot("speed").figure.savefig("rock.png")
