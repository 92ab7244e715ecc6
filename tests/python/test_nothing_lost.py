"""A run is the same however it is cut, and its files stay whole."""

import contextlib
import csv
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meniscus as mn

pytestmark = pytest.mark.filterwarnings("ignore::meniscus.FlowWarning")
WARM = mn.Model("allen-cahn", extras=[mn.extras.scalar("temperature", "tension")])
LAST = 700


class Experiment:
    """Two warm drops merge between shaken walls. `cell` and `tick` are units of length and time."""

    def __init__(self, folder, is_in_si):
        cell, tick = (1e-5, 1e-6) if is_in_si else (1, 1)
        space = mn.Domain((64 * cell, 32 * cell), cell_size=cell if is_in_si else None).set_both(1, mn.Wall())
        spreading = [0.1 * cell**2 / tick] * 2
        fluids = mn.Mixture([1, 0.5], spreading, [0.02 * cell**3 / tick**2])
        self.flow = mn.Simulation(WARM, space, fluids, coefficients={"temperature.diffusivity": spreading})
        self.flow.fill(1, mn.Sphere((21.2 * cell, 16 * cell), 9 * cell) | mn.Sphere((42 * cell, 16 * cell), 9 * cell))
        self.flow.set_scalar("temperature", lambda x, y: np.sin(x / (10 * cell)))
        self.folder, self.cell, self.tick, self.fails_at, self.steps_asked = Path(folder), cell, tick, None, 0
        self.flow.control(self.shake, 3 * tick)
        self.dust, self.gauge = mn.Tracers([(5 * cell, 5 * cell), (30 * cell, 28 * cell)]), mn.DropGauge(0, 32 * cell)

    def shake(self, now, time):
        if self.fails_at is not None and self.steps_asked > self.fails_at:
            self.fails_at = None
            raise KeyboardInterrupt
        self.steps_asked += 1
        now.faces["y_max"].velocity = (0.08 * self.cell / self.tick * np.sin(time / self.tick / 300), 0)
        now.gravity = (1e-5 * self.cell / self.tick**2 * np.cos(time / self.tick / 90), 0)

    def run_to(self, step, *more):
        probes = mn.ProbeLog(self.folder / "probes.csv", [(32 * self.cell, 16 * self.cell), (3 * self.cell, self.cell)])
        actions = {50: mn.DropLog(self.folder / "drops.csv"), 70: probes, 20: self.dust, 40: self.gauge}
        observers = [mn.Every(interval * self.tick, action) for interval, action in actions.items()]
        self.flow.run(step - self.flow.steps_done, *more, *observers)

    def outcome(self):
        fields = self.flow.fraction(1), self.flow.velocity(), self.flow.scalar("temperature"), self.dust.positions
        tables = [(self.folder / name).read_text() for name in ("drops.csv", "probes.csv")]
        return [each.tobytes() for each in (*fields, self.gauge.passages)], tables, self.flow.time


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    runs = [Experiment(tmp_path_factory.mktemp("whole"), is_in_si) for is_in_si in (False, True)]
    for run in runs:
        run.run_to(LAST)
    return [run.outcome() for run in runs]


def test_the_unbroken_run_has_a_merge_and_its_scalar(unbroken):
    for _, (drops, probes), _ in unbroken:
        assert [row["drop"] for row in csv.DictReader(drops.splitlines()) if row["merged"] == "1"] == ["3"]
        assert probes.splitlines()[0].endswith(",temperature")


CUTS = st.tuples(
    st.integers(1, LAST - 1) | st.sampled_from([50, 100, 140, 200, 400]),
    st.sampled_from(["call", "control fails", "observer fails", "restart", "kill"]),
)


@settings(max_examples=25)
@given(is_in_si=st.booleans(), cuts=st.lists(CUTS, min_size=1, max_size=5))
def test_a_run_that_is_cut_at_random_has_the_bits_and_the_tables_of_an_unbroken_one(unbroken, is_in_si, cuts):
    with tempfile.TemporaryDirectory() as folder:
        run, state = Experiment(folder, is_in_si), Path(folder, "state.h5")
        for step, how in sorted(cuts):
            step = max(step, run.flow.steps_done)
            if how == "control fails":
                run.fails_at = run.steps_asked + (step - run.flow.steps_done) // 3
                with contextlib.suppress(KeyboardInterrupt):
                    run.run_to(LAST - 1)
                run.fails_at = None
            elif how == "observer fails":
                with pytest.raises(ZeroDivisionError):
                    run.run_to(LAST - 1, mn.Every(run.tick, lambda it, step=step: 1 / (it.steps_done < step or 0)))
            else:
                run.run_to(step)
            if how in ("restart", "kill") or step % 2:
                run.flow.write_checkpoint(state)
                if how == "kill":  # The logs have gone on beyond the checkpoint.
                    run.run_to(min(step + 123, LAST))
                run = Experiment(folder, is_in_si)
                assert run.flow.read_checkpoint(state) == {}
        run.run_to(LAST)
        assert run.outcome() == unbroken[is_in_si]


@pytest.mark.parametrize("is_in_si", [False, True])
def test_interrupts_at_any_moment_change_nothing(unbroken, is_in_si):
    run, delays, interrupts = Experiment(".", is_in_si), np.random.default_rng(1), 0
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        while run.flow.steps_done < LAST - 100:
            with contextlib.suppress(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, delays.uniform(0, 1e-3) * (1 + interrupts / 20))
                run.run_to(LAST - 100)
                signal.setitimer(signal.ITIMER_REAL, 0)
            interrupts += 1
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0), signal.signal(signal.SIGALRM, before)
    run.run_to(LAST)
    assert interrupts > 1 and run.outcome() == unbroken[is_in_si]


def test_short_runs_append_to_their_log(drop):
    drop.run(10, mn.Every(10, mn.ProbeLog("p.csv", [(3, 4)])))
    with open("p.csv") as held:
        for _ in range(6):
            drop.run(5, mn.Every(10, mn.ProbeLog("p.csv", [(3, 4)])))
        assert [row["step"] for row in csv.DictReader(held)] == ["0", "10", "20", "30", "40"]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(",", " , "),
        lambda text: "\ufeff" + text.replace("\n", "\r\n").upper().rstrip(),
    ],
)
def test_a_table_that_was_saved_again_keeps_its_rows_and_columns(saved, drop):
    log = mn.Every(10, mn.ProbeLog("p.csv", [(3, 4)]))
    drop.run(20, log)
    drop.step(5)
    columns = Path("p.csv").read_text().splitlines()[0]
    Path("p.csv").write_text(saved(Path("p.csv").read_text()), newline="")
    drop.run(15, log)
    assert Path("p.csv").read_text().splitlines()[0] == columns
    assert list(np.loadtxt("p.csv", delimiter=",", skiprows=1)[:, 0]) == [0, 10, 20, 30, 40]


def test_a_table_with_semicolons_is_refused_and_stays(drop):
    Path("p.csv").write_text("step;time\n0;0,5\n")
    drop.step(1)
    with pytest.raises(mn.FileError, match="commas"):
        mn.ProbeLog("p.csv", [(3, 4)])(drop)
    assert Path("p.csv").read_text() == "step;time\n0;0,5\n"


WRITER = """
import meniscus as mn, sys
flow = mn.Simulation("allen-cahn", (48, 40), mn.Mixture([1, 1], [0.1, 0.1], [0.01]))
flow.fill(1, mn.Sphere((24, 20), int(sys.argv[1])))
for _ in range(100):
    flow.step(), flow.write_checkpoint("state.h5")
"""


def test_two_scripts_that_write_one_checkpoint_leave_it_whole(drop):
    drop.write_checkpoint("state.h5")
    Path("state.h5.part").write_text("what a kill has left")
    writers = [subprocess.Popen([sys.executable, "-B", "-c", WRITER, radius]) for radius in ("8", "12")]
    steps = set()
    while any(writer.poll() is None for writer in writers):
        drop.read_checkpoint("state.h5")
        steps.add(drop.steps_done)
    assert [writer.returncode for writer in writers] == [0, 0]
    assert len(steps) > 2 and os.listdir() == ["state.h5"]


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_a_checkpoint_that_h5py_holds_is_read(mode, drop):
    drop.run(3), drop.write_checkpoint("state.h5"), drop.run(3)
    with h5py.File("state.h5", mode):
        drop.read_checkpoint("state.h5")
        assert drop.steps_done == 3
        script = WRITER.split("flow.fill")[0] + "flow.read_checkpoint('state.h5')"
        for locking in ("", "TRUE"):
            done = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, text=True,
                                  env=os.environ | {"HDF5_USE_FILE_LOCKING": locking})
            assert done.returncode == 0 or (locking and "locked by another program" in done.stderr), done.stderr


@pytest.mark.parametrize("cell", [None, 1e-5])
@pytest.mark.parametrize(
    "change", [{"reference": 290}, {"capacity": [2, 5]}, {"partition": [1, 3]}, {"density": [3, 0.7]}]
)
def test_a_restart_with_other_materials_keeps_the_physical_values(change, cell):
    def warm(density=(1, 0.5), **more):
        stated = {"diffusivity": [1e-5 if cell else 0.1] * 2, "reference": 280, **more}
        fluids = mn.Mixture(density, [1e-5] * 2, [1e-5]) if cell else mn.Mixture(density, [0.1, 0.1], [0.01])
        space = mn.Domain((40 * (cell or 1),) * 2, cell_size=cell)
        return mn.Simulation(WARM, space, fluids, coefficients={f"temperature.{k}": v for k, v in stated.items()})

    before, after = warm(), warm(**change)
    size = before.size[0]
    before.fill(1, mn.Ellipsoid((size / 2, size / 2), (size / 3, size / 5)))
    before.set_scalar("temperature", lambda x, y: 300 + np.sin(2 * np.pi * x / size))
    before.run(50), before.write_checkpoint("state.h5")
    after.read_checkpoint("state.h5", allow_changes=True)
    np.testing.assert_allclose(after.scalar("temperature"), before.scalar("temperature"), atol=1e-9)
    for name in ("velocity", "pressure"):
        now, was = getattr(after, name)(), getattr(before, name)()
        # A velocity holds half the acceleration of a step, which depends on the density.
        np.testing.assert_allclose(now, was, atol=(0.01 if "density" in change else 1e-9) * np.abs(was).max())
    after.run(50)
    assert 299 < after.scalar("temperature").mean() < 301 or "partition" in change
