"""Whole jobs, against theory and against the C++ programs."""

import csv
import re
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import tifffile
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

import meniscus as mn

ROOT = Path(__file__).resolve().parents[2]


def arrays_in(file):
    found = {}
    with h5py.File(file) as stored:
        stored.visititems(lambda name, it: found.update({name: it[()]}) if getattr(it, "ndim", 0) > 1 else None)
    assert found
    return found


def assert_same_state(first, second):
    np.testing.assert_equal(arrays_in(first), arrays_in(second))


def slit(fluids, **options):
    return mn.Simulation("allen-cahn", mn.Domain((4, 16)).set_both(1, mn.Wall()), fluids, **options)


@pytest.mark.parametrize("model", ["allen-cahn", "free-energy"])
def test_the_bits_are_those_of_cpp_and_each_opens_the_checkpoints_of_the_other(model, build, fluids):
    def cpp(words):
        case = f"--model {model} --size 48 40 --radius 10 --viscosity 0.1 0.1 --checkpoint-every 100"
        subprocess.run([build / "examples/drop", *case.split(), *words.split()], check=True)

    flow, resumed = (mn.Simulation(model, (48, 40), fluids) for _ in range(2))
    flow.fill(2, mn.everywhere)
    flow.fill(1, mn.Sphere((24, 20), 10))
    flow.saturate(1, 2, 10)
    flow.run(100)
    flow.write_checkpoint("100.h5")
    cpp("--steps 100 --out first")
    assert_same_state("100.h5", "first/checkpoint.h5")

    resumed.read_checkpoint("first/checkpoint.h5")
    resumed.run(100)
    resumed.write_checkpoint("200.h5", {"mine": 3})
    cpp("--steps 200 --restart 100.h5 --out second")
    assert_same_state("200.h5", "second/checkpoint.h5")
    assert flow.read_checkpoint("200.h5") == {"mine": [3]}


def test_two_ranks_have_the_bits_of_one(build):
    Path("job.py").write_text("""
import sys, numpy as np, meniscus as mn
from mpi4py import MPI
flow = mn.Simulation("allen-cahn", (40, 48), mn.Mixture([1, 0.1], [0.1, 0.1], [0.01]), ranks=MPI.COMM_WORLD)
assert flow.fraction(1).size * MPI.COMM_WORLD.size == 40 * 48
flow.set_fraction(1, np.random.default_rng(1).uniform(0.4, 0.6, (48, 40)))
flow.set_velocity(lambda x, y: (1e-4 * y, 0))
flow.run(90, mn.Every(30, lambda it: MPI.COMM_WORLD.rank != 0 or it.steps_done < 60))
assert flow.steps_done == 60
flow.write_checkpoint(sys.argv[1])
""")
    launcher = re.search(r"^MPIEXEC_EXECUTABLE:\w+=(.*)", (build / "CMakeCache.txt").read_text(), re.MULTILINE)[1]
    for count in "12":
        command = [ROOT / "cmake/mpirun.sh", launcher, count, sys.executable, "-B", "job.py", f"{count}.h5"]
        subprocess.run(command, check=True, timeout=300)
    assert_same_state("1.h5", "2.h5")


def test_arrays_are_indexed_z_y_x_and_vectors_start_with_x(fluids):
    flow = mn.Simulation("allen-cahn", (8, 6, 4), fluids)
    flow.set_velocity(lambda x, y, z: (1e-3 * x, 1e-3 * y, 1e-3 * z))
    assert flow.velocity().shape == (4, 6, 8, 3)
    np.testing.assert_allclose(flow.velocity()[3, 1, 5], [5.5e-3, 1.5e-3, 3.5e-3])
    np.testing.assert_allclose(mn.measure.values_at(flow, [(5, 2, 3)]).velocity, [[5e-3, 2e-3, 3e-3]])
    assert flow.plot("speed").images[0].get_array().shape == (4, 8)


def test_changes_and_controls_act_on_the_flow(fluids):
    flow, y = slit(fluids), np.arange(16) + 0.5
    with flow.change() as now:
        now.faces["y_max"].velocity = (0.01, 0)
    flow.run(until_steady=1e-12)
    np.testing.assert_allclose(flow.velocity()[:, 0, 0], 0.01 * y / 16, rtol=1e-4)

    free = mn.Simulation("allen-cahn", (8, 8), fluids)
    free.control(lambda now, step: setattr(now, "gravity", (1e-8 * step, 0)))
    free.run(1000)
    assert free.velocity()[0, 0, 0] == pytest.approx(1e-8 * 1000**2 / 2, rel=3e-3)


def test_an_inlet_has_its_profile_and_a_wall_its_pattern(fluids):
    y = np.arange(12)[:, None] + 0.5
    pipe = mn.Domain((30, 12)).set_both(1, mn.Wall(contact_angle_at=np.full((12, 30), 70))).set("x_max", mn.Outlet())
    pipe.set("x_min", mn.Inlet([0, 1], speed=0.005, profile=y * (12 - y)))
    flow = mn.Simulation("allen-cahn", pipe, fluids)
    flow.run(8000)
    assert mn.measure.flux(flow, 0, 15) == pytest.approx(0.06, rel=0.005)
    assert flow.velocity()[6, 1, 0] == pytest.approx(0.0075, rel=0.03)


def test_a_scalar_conducts_between_walls(fluids):
    model = mn.Model("allen-cahn", extras=[mn.extras.scalar("temperature", "tension")])
    tube = mn.Domain((4, 16), axisymmetric=True)
    tube.set("y_min", mn.Wall(values={"temperature": 0})).set("y_max", mn.Wall(values={"temperature": 16}))
    flow = mn.Simulation(model, tube, fluids, coefficients={"temperature.diffusivity": [0.2, 0.2]})
    flow.set_scalar("temperature", 8)
    flow.run(3000)
    np.testing.assert_allclose(flow.scalar("temperature")[:, 2], np.arange(16) + 0.5, atol=1e-3)


def test_shapes_masks_and_files_make_the_same_solid(fluids):
    y, x = np.indices((20, 30)) + 0.5
    mask = ((np.hypot(x - 10, y - 9) < 7) & ~(y < 8)) | ((x > 20) & (x < 25) & (y > 3) & (y < 6))
    tifffile.imwrite("grey.tif", (mask * 200).astype(np.uint8))
    shape = (mn.Sphere((10, 9), 7) - mn.HalfSpace((0, 8), (0, 1))) | mn.Cuboid((20, 3), (25, 6))
    for solid in (shape, mask, np.asfortranarray(mask), mn.read_scan("grey.tif").thresholded(100)):
        space = mn.Domain((30, 20))
        assert space.add(solid) == 1
        np.testing.assert_array_equal(mn.Simulation("allen-cahn", space, fluids).solid(), mask)


def test_observers_write_files_and_end_a_run(drop):
    steps, dust = [], mn.Tracers([(2, 2)])
    drop.set_velocity((0.01, 0))
    writers = [mn.WriteVtk("out"), mn.WritePng("out"), mn.ProbeLog("p.csv", [(24, 20)]), dust.writer("out")]
    drop.run(
        1000,
        mn.Every(40, lambda flow: steps.append(flow.steps_done)),
        *(mn.Every(1000, each) for each in writers),
        mn.Every(25, lambda flow: np.less(flow.steps_done, 100)),
    )
    assert steps == [0, 40, 80, 100]
    assert dust.positions[0, 0] == pytest.approx(3, abs=0.02)
    assert [row["step"] for row in csv.DictReader(Path("p.csv").read_text().splitlines())] == ["0", "100"]
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(max(Path("out").rglob("*.vti"))))
    reader.Update()
    stored = vtk_to_numpy(reader.GetOutput().GetCellData().GetArray("fraction_1"))
    np.testing.assert_array_equal(stored, drop.fraction(1).ravel())


def numbers_from(script):
    done = subprocess.run([sys.executable, "-B", ROOT / "python/examples" / script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert list(Path().glob("*.png"))
    return [float(word) for word in re.findall(r"\d+\.?\d*", done.stdout)]


def test_the_sessile_drop_has_its_angle():
    assert numbers_from("sessile_drop.py")[0] == pytest.approx(60, abs=3)


def test_the_drops_of_the_t_junction_have_garsteckis_length():
    length, law, _ = numbers_from("t_junction.py")
    assert length == pytest.approx(law, rel=0.15)


def test_the_drop_bounces_as_the_laws_say():
    time, law_of_time, spread, law_of_spread = numbers_from("drop_impact.py")
    assert (time, spread) == pytest.approx((law_of_time, law_of_spread), rel=0.1)


def test_bubbles_rise_as_the_law_says():
    rows = np.reshape(numbers_from("bubble_speeds.py"), (3, 3))
    np.testing.assert_allclose(rows[:, 1], rows[:, 2], rtol=0.1)


def test_the_rock_is_near_the_law_of_kozeny_and_carman():
    _, porosity, permeability = numbers_from("rock_permeability.py")
    area = 3 / 6.5 * -np.log(porosity) * porosity  # of overlapping spheres, for each volume
    assert 0.5 < permeability / (porosity**3 / (5 * area**2)) < 2


def test_the_manual_runs():
    names = {}
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.MULTILINE | re.DOTALL)
    for block in blocks:
        exec(block, names)
    assert len(blocks) > 3
