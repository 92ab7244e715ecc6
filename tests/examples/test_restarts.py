"""Long runs: ranks, restarts, signals and kills."""

import json
import os
import random
import shlex
import signal
import subprocess
import time
from unittest import mock
from xml.etree import ElementTree

import h5py
from programs import BUILD, ROOT, ExampleTest
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPImageDataReader

DROP = "drop --size 48 40"
FOR_EVER = "--steps 1000000000"
# The ranks talk through shared memory only.
ON_THIS_HOST = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "ASAN_OPTIONS": "detect_leaks=0"}


class Restarts(ExampleTest):
    def setUp(self):
        super().setUp()
        self.checkpoint = self.out / "checkpoint.h5"
        self.restart = f"--restart {shlex.quote(str(self.checkpoint))}"

    def launch(self, command, ranks=1):
        name, *words = shlex.split(command)
        program = [BUILD / "examples" / name] if ranks == 1 else [ROOT / "run", name, "--ranks", str(ranks)]
        preset = BUILD.name.partition("-")[2] or "default"
        process = subprocess.Popen(
            [*program, *words, "--out", self.out], env={**os.environ, **ON_THIS_HOST, "MENISCUS_PRESET": preset},
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status):
        output, errors = process.communicate(timeout=1800)
        self.assertEqual(process.returncode, status, errors)
        return output + errors

    def step(self):
        """That of the checkpoint; -1 without one."""
        if not self.checkpoint.exists():
            return -1
        with h5py.File(self.checkpoint) as file:
            return file.attrs["step"]

    def wait_for_progress(self, process, step):
        while self.step() <= step:
            self.assertIsNone(process.poll())
            time.sleep(0.01)

    def times(self):
        """Those of fields.pvd, each of which VTK must read."""
        times = []
        for entry in ElementTree.parse(self.out / "fields.pvd").iter("DataSet"):
            file = self.out / entry.get("file")
            reader = vtkXMLPImageDataReader() if file.suffix == ".pvti" else vtkXMLImageDataReader()
            reader.SetFileName(str(file))
            reader.Update()
            fractions = reader.GetOutput().GetCellData().GetArray("fraction_1")
            self.assertEqual(fractions.GetNumberOfTuples(), 48 * 40, file)
            self.assertGreater(fractions.GetRange()[1], 0.9, file)
            times.append(int(entry.get("timestep")))
        self.assertEqual(times, sorted(set(times)))
        return times

    def assert_same_as_one_run(self):
        whole = self.folder / "whole"
        done = self.start(f"{DROP} --steps {self.step()} --out {shlex.quote(str(whole))}")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertTrue(self.checkpoint.read_bytes() == (whole / "checkpoint.h5").read_bytes())
        measured = [json.loads((folder / "results.json").read_text())["measured"] for folder in (self.out, whole)]
        self.assertEqual(*measured)

    def test_a_restart_on_other_ranks_continues_steps_and_series(self):
        options = f"{DROP} --write-every 25 --sample-every 50"
        self.results(f"{options} --steps 37")
        first = (self.out / "fields_00000025.vti").read_bytes()
        output = self.finish(self.launch(f"{options} --steps 100 {self.restart}", ranks=3), 0)
        self.assertEqual(output.count("100 steps at"), 1)
        self.assertEqual(self.times(), [0, 25, 37, 50, 75, 100])
        self.assertEqual([row["step"] for row in self.series()], ["0", "37", "50", "100"])
        self.assertEqual((self.out / "fields_00000025.vti").read_bytes(), first)
        self.assert_same_as_one_run()

    def test_a_peak_outlasts_a_restart(self):
        bubble = "rising_bubble --size 32 64 --sample-every 100"
        before = self.results(bubble)
        self.assertGreater(before["measured"]["peak_velocity"], before["measured"]["rise_velocity"])
        self.assertEqual(self.results(f"{bubble} {self.restart}")["measured"], before["measured"])

    def test_a_refused_restart_overwrites_nothing(self):
        self.results(f"{DROP} --steps 10")
        cut = self.folder / "cut.h5"
        cut.write_bytes(self.checkpoint.read_bytes()[:-9])
        (self.folder / "bent.h5").write_bytes(self.checkpoint.read_bytes().replace(b"isotropic", b"isotropia"))
        files = {path: path.read_bytes() for path in self.out.iterdir()}
        self.assert_fails(f"{DROP} --restart cut.h5", 2, "cut.h5", "cut off")
        self.assertRegex(self.start(f"{DROP} --restart bent.h5").stderr, r"\Aerror: .*bent.h5\" is damaged.*\n\Z")
        self.assert_fails(f"{DROP} --restart none.h5", 4, "none.h5")
        self.assert_fails(f"drop --size 40 48 {self.restart}", 2, "size 48 x 40")
        self.assert_fails(f"{DROP} --density 1 1 1 {self.restart}", 2, "--model allen-cahn", "number of phases 2")
        self.assert_fails(f"{DROP} --tension 0.02 {self.restart}", 2, "tension was 0.01 and is now 0.02")
        self.assert_fails(f"{DROP} --steps 5 {self.restart}", 2, "at step 10")
        self.assert_fails(f"{DROP} --allow-changes", 2, "allow-changes")
        self.assert_fails(f"{DROP} --checkpoint-every 0", 2, "checkpoint-every")
        self.assert_fails(f"{DROP} --ranks 2", 2, "mpirun -n 2")
        self.assertEqual({path: path.read_bytes() for path in self.out.iterdir()}, files)
        self.assertEqual(self.results(f"{DROP} --tension 0.02 --steps 20 --allow-changes {self.restart}")["steps"], 20)

    def test_the_checkpoint_of_another_case_is_refused_by_name(self) -> None:
        self.results(f"{DROP} --steps 10 --radius 10")
        self.assert_fails(f"spinodal --size 48 40 --steps 20 {self.restart}", 2, "was drop and is now spinodal")
        other = f"{DROP} --steps 20 --radius 12 {self.restart}"
        self.assert_fails(other, 2, "--radius was 10 and is now 12")
        self.assert_fails(f"{DROP} --radius 10 --unsaturated {self.restart}", 2, "--unsaturated was off and is now on")
        self.assertLess(self.results(f"{other} --allow-changes")["measured"]["mass_drift"], 1e-12)

    def test_only_the_first_rank_runs_make(self) -> None:
        command = f"{DROP} --steps 0 --model cahn-hilliard"  # No common model, so the cache asks make for it.
        self.results(command)
        (self.folder / "make").write_text('#!/bin/sh\necho >> "$0.log"\n')
        (self.folder / "make").chmod(0o755)
        with mock.patch.dict(os.environ, PATH=f"{self.folder}:{os.environ['PATH']}"):
            self.finish(self.launch(command, ranks=3), 0)
        self.assertEqual((self.folder / "make.log").read_text(), "\n")

    def test_ranks_report_bad_input_once(self):
        self.assertEqual(self.finish(self.launch(f"{DROP} --viscosity 0.1 -1", ranks=2), 2).count("error:"), 1)

    def test_a_signal_ends_the_run_with_a_checkpoint(self):
        for number, ranks in (signal.SIGINT, 1), (signal.SIGTERM, 1), (signal.SIGTERM, 2):
            with self.subTest(number=number, ranks=ranks):
                before = self.step()
                listed = self.out / "fields.pvd"
                listed.unlink(missing_ok=True)
                process = self.launch(f"{DROP} {FOR_EVER} {self.restart if before >= 0 else ''}", ranks)
                while not listed.exists() and process.poll() is None:
                    time.sleep(0.01)
                process.send_signal(number)
                self.assertIn("--restart", self.finish(process, 128 + number))
                self.assertGreaterEqual(self.step(), before)
                self.assertEqual(self.times()[-1], self.step())
        self.assertEqual([row["step"] for row in self.series()], ["0"])
        self.assert_same_as_one_run()

    def test_twenty_kills_each_leave_a_checkpoint_and_a_series(self):
        # Nearly all the time goes into writing, so that is where most kills land.
        command = f"{DROP} --checkpoint-every 1 --write-every 4"
        moments = random.Random(1)
        for kill in range(20):
            before = max(self.step(), 0)
            process = self.launch(f"{command} {FOR_EVER} {self.restart if kill > 0 else ''}")
            self.wait_for_progress(process, before)
            time.sleep(moments.uniform(0, 0.1))
            process.kill()
            self.finish(process, -signal.SIGKILL)
            self.assertEqual(self.times()[0], 0)
        last = self.step() + 5
        self.results(f"{command} --steps {last} {self.restart}")
        self.assertLessEqual({*range(0, last, 4), last}, set(self.times()))
        self.assert_same_as_one_run()
