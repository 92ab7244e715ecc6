"""The package of this build, whatever its pybind11, under conda-forge's NumPy 2."""

import os
import subprocess

from programs import BUILD, ROOT, ExampleTest

JOB = """
import numpy as np, meniscus as mn
assert int(np.__version__.split(".")[0]) >= 2
mask = np.random.default_rng(1).uniform(size=(12, 16)) < 0.2
space = mn.Domain((16, 12))
space.add(mask)
flow = mn.Simulation("allen-cahn", space, mn.Mixture([1, 1], [0.1, 0.1], [0.01]))
assert np.array_equal(flow.solid(), mask) and np.array_equal(mn.Scan(mask).labels(), mask)
flow.set_velocity(lambda x, y: (1e-3 * y, 0))
assert np.allclose(flow.velocity()[..., 0], 1e-3 * flow.coordinates()[1] * ~mask)
"""


class NumPy2(ExampleTest):
    def test_masks_and_fields_cross_over(self):
        tools = ROOT / "build-tools/numpy"
        install = 'source "$0/cmake/packages.sh" && install_from_conda_forge "$1" python=3.11 "numpy>=2"'
        subprocess.run(["bash", "-c", install, ROOT, tools], check=True)
        subprocess.run([ROOT / "run", "python", "-c", ""], check=True)
        paths = os.pathsep.join(map(str, (BUILD / "python", tools / "lib/python3.11/site-packages")))
        subprocess.run(["/usr/bin/python3", "-B", "-c", JOB], env=os.environ | {"PYTHONPATH": paths}, check=True)
