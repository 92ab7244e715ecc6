"""The package among processes and threads, and the cache of compiled models."""

import copy
import multiprocessing
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
import tifffile

import meniscus as mn

FLUIDS = mn.Mixture([1, 1], [0.1, 0.1], [0.01])
PRELUDE = "import meniscus as mn\nfluids = mn.Mixture([1, 1], [0.1, 0.1], [0.01])\n"


def python(script):
    command = [sys.executable, "-B", "-c", PRELUDE + textwrap.dedent(script)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def energy_in(space):
    flow = mn.Simulation("allen-cahn", space, FLUIDS, threads=2)
    flow.fill(1, mn.Sphere((100, 100), 30))
    flow.run(5)
    return mn.measure.kinetic_energy(flow)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_sweep_runs_in_a_pool_after_a_run_on_two_threads(method, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    spaces = [mn.Domain((256, 256)).set_both(1, mn.Wall(velocity=(speed, 0))) for speed in (0.01, 0.02)]
    expected = [energy_in(space) for space in spaces]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(energy_in, spaces).get(timeout=60) == expected


def pickled(protocol):
    return lambda value: pickle.loads(pickle.dumps(value, protocol))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, *map(pickled, (0, 1, 2, 5))])
def test_a_copy_is_equal_and_independent(duplicate):
    def flow_in(space):
        flow = mn.Simulation("allen-cahn", space, FLUIDS)
        flow.fill(1, duplicate(mn.everywhere) & mn.Sphere((10, 10), 6))
        flow.run(3)
        with flow.change() as now:
            now.gravity = (1e-5, 0)
        flow.run(3)
        return flow.velocity().tobytes(), flow.solid().tobytes()

    centre, grey = [20, 8], np.zeros((12, 15), np.float32)
    grey[10:, 3:5] = 0.7
    tifffile.imwrite("grey.tif", grey)
    shape = mn.Sphere(centre, 5) - mn.Cuboid((0, 0), (20, 8))
    scan = mn.read_scan("grey.tif").thresholded(0.5).refined(2)
    centre[0] = 0
    space = mn.Domain((30, 24)).set("x_min", mn.Inlet([0, 1], speed=0.01, profile=lambda x, y: y))
    space.set("x_max", mn.Outlet()).add(shape, mn.Wall(60))
    space.add(scan)
    before, twin = flow_in(space), duplicate(space)
    assert flow_in(twin) == before
    twin.set_both(1, mn.Wall()).add(mn.Sphere((5, 20), 3))
    assert flow_in(space) == before != flow_in(twin)
    assert duplicate(shape).distance((27, 8)) == shape.distance((27, 8)) == 2
    for each in (scan, mn.Scan(scan.labels())):
        assert np.array_equal(duplicate(each).labels(), scan.labels())
    for value in (FLUIDS, mn.Wall(30), mn.Model("allen-cahn"), mn.Units(1, 2, 3)):
        assert duplicate(value) == value
    assert np.array_equal(duplicate(mn.Tracers([(1, 2)])).positions, [[1, 2, 0]])
    duplicate(mn.WritePng("out", name="copied"))(mn.Simulation("allen-cahn", (8, 8), FLUIDS))
    assert list(Path("out").glob("copied*"))


def test_a_pickled_mesh_needs_its_file_no_more():
    corners = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]])
    facets = [corners[list(each)] for each in ((0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3))]
    loops = ["".join(f"vertex {x} {y} {z}\n" for x, y, z in facet) for facet in facets]
    body = "".join(f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    Path("corner.stl").write_text(f"solid a\n{body}endsolid a\n")
    stored = pickle.dumps(mn.read_stl("corner.stl", shift=(1, 0, 0)))
    os.remove("corner.stl")
    assert pickle.loads(stored).distance((2, 2, 2)) == pytest.approx(-1)


def test_a_long_chain_of_shapes_is_built_once(monkeypatch):
    sizes, union = [], mn._core.union
    monkeypatch.setattr(mn._core, "union", lambda parts: sizes.append(len(parts)) or union(parts))
    pack, sponge = mn.Sphere((0, 0), 1), mn.Cuboid((-9, -9), (9000, 9))
    for k in range(1, 2000):
        pack, sponge = pack | mn.Sphere((3 * k, 0), 1), sponge - mn.Sphere((3 * k, 0), 1)
    assert (pack.distance((300, 4)), sponge.distance((300, 4))) == (3, -3)
    assert sizes == [2000, 2000]


@pytest.mark.parametrize("job", ["run(10**9)", "step(10**9)", "run(10**9, mn.Every(1, lambda it: it.velocity()))"])
def test_python_ends_cleanly_while_a_daemon_thread_runs(job):
    done = python(f"""
        import threading, time
        flow = mn.Simulation("allen-cahn", (64, 64), fluids)
        threading.Thread(target=lambda: flow.{job}, daemon=True).start()
        time.sleep(0.2)
        """)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_processor_without_the_instructions_is_refused(build):
    shutil.copytree(build / "python/meniscus", "meniscus", symlinks=True)
    Path("meniscus/instructions.txt").write_text("avx9000")
    assert "ImportError: meniscus was built for a processor with avx9000" in python("").stderr


def warm(name):
    model = f'mn.Model("allen-cahn", extras=[mn.extras.scalar({name!r}, "tension")])'
    job = f"flow.set_scalar({name!r}, 2); print(flow.scalar({name!r}).max())"
    return f"flow = mn.Simulation({model}, (8, 8), fluids); {job}"


@pytest.fixture
def cache(build):
    """A cache of its own, whose compiler only copies what the build's cache has made, and notes its words."""
    maps = python(warm("temperature") + "; print(open('/proc/self/maps').read())").stdout
    made = re.search(r"/.*/compositions/.*\.so", maps)[0]
    Path("compiler").write_text(f"""#!/bin/sh
[ "$1" = --version ] && exec cat '{Path.cwd()}/version'
echo "$@" >>'{Path.cwd()}/words'
[ -e '{Path.cwd()}/interrupts' ] && kill -INT 0
for last; do :; done
cp '{made}' "$last"
""")
    Path("compiler").chmod(0o755), Path("version").write_text("1"), Path("cache").mkdir()
    recipe = (build / "compositions/Makefile").read_text()
    compiler = re.search(r'\$\(shell ("[^"]+") --version', recipe)[1]
    recipe = re.sub(r"(?m)^compiler = .*?" + re.escape(compiler), f"compiler = {compiler}", recipe)
    Path("cache/Makefile").write_text(recipe.replace(compiler, f'"{Path.cwd()}/compiler"'))
    Path("libmeniscus_sweep.a").touch()
    return f"mn._core.use_cache('{Path.cwd()}/cache')\n"


def test_the_cache_rebuilds_what_is_damaged_or_of_another_compiler(cache):
    def compiles():
        done = python(cache + warm("temperature"))
        assert done.stdout == "2.0\n", done.stderr
        return "Compiling" in done.stderr

    assert compiles() and not compiles()
    assert "=native" not in Path("words").read_text()
    for ending in (".so", ".cpp"):
        (entry,) = Path("cache").glob("*" + ending)
        os.truncate(entry, entry.stat().st_size // 2)
        assert compiles() and not compiles()
    Path("version").write_text("2")
    assert compiles() and not compiles()
    for other in ("temperature ", " temperature", "Temperature"):
        assert "Compiling" in python(cache + warm(other)).stderr


def test_ctrl_c_in_a_compilation_is_a_keyboard_interrupt(cache):
    Path("interrupts").touch()
    script = "import os, signal; os.setsid(); signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    done = python(script + cache + warm("temperature"))
    assert done.returncode == -signal.SIGINT and "cannot compile" not in done.stderr
    os.remove("interrupts")
    assert python(cache + warm("temperature")).stdout == "2.0\n"
