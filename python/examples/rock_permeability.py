"""The permeability of a rock. Name a scan in which 1 is solid, or take this pack of spheres."""

import sys

import numpy as np

import meniscus as mn

if len(sys.argv) > 1:
    scan = mn.read_scan(sys.argv[1])
else:
    centres = np.random.default_rng(1).uniform(0, 32, (30, 3, 1, 1, 1))
    scan = mn.Scan((np.linalg.norm(np.indices((32, 32, 32)) - centres, axis=1) < 6.5).any(axis=0))

found = mn.rock.permeability(mn.rock.Sample(scan, axis=0))
print(f"isolated pores: {found.isolated_pores}")
print(f"porosity: {found.porosity:.3f}")
print(f"permeability: {found.permeability:.4g} {'m²' if scan.voxel_size else 'voxels²'}")

pores = mn.Domain(scan.size)
pores.add(scan)
mn.Simulation("single-phase", pores, mn.Mixture([1, 1], [0.1, 0.1], [0.01])).plot().figure.savefig("rock.png")
