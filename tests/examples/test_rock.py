"""The jobs of `porous_flow`, on samples with known answers."""

import csv
import math
import shlex
import subprocess
from xml.etree import ElementTree

import numpy as np
from programs import BUILD, ROOT, ExampleTest


class Rock(ExampleTest):
    def save(self, solid: np.ndarray) -> str:
        np.save(self.folder / "rock.npy", solid.astype(np.uint8))
        return "porous_flow --geometry rock.npy"

    def table(self, name: str) -> list[dict[str, float]]:
        ElementTree.parse(self.out / f"{name}.svg")
        with (self.out / f"{name}.csv").open(newline="") as file:
            return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]

    def test_crossed_slits_have_their_own_permeability_on_each_axis(self) -> None:
        solid = np.ones((200, 300), bool)
        solid[96:104] = solid[:, 148:152] = False
        results = self.results(f"{self.save(solid)} --axis all")
        # The crossing is a little wider than either slit.
        self.assert_close(results["measured"]["permeability_x"], 8**3 / 12 / 200, 0.015)
        self.assert_close(results["measured"]["permeability_y"], 4**3 / 12 / 300, 0.04)
        self.assertEqual([row["axis"] for row in self.table("permeability")], [1, 2])
        self.assert_close(results["fluid_mlups"], results["mlups"] * results["measured"]["porosity"], 1e-9)

    def test_layers_in_a_slit_have_the_relative_permeabilities_of_theory(self) -> None:
        solid = np.pad(np.zeros((48, 2)), [(1, 1), (0, 0)], constant_values=1)
        job = f"{self.save(solid)} --relative-permeability 0.3 0.6 --viscosity 0.1 0.3 --angle 170"
        job += " --checkpoint-every 1500"
        done = self.start(job)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotRegex(done.stderr, "gnuplot|range")  # Also while the table has no row, or one.
        whole = self.table("relative_permeability")
        for row, wanted in zip(whole, (0.3, 0.6), strict=True):
            s, ratio = row["saturation"], 1 / 3
            self.assertAlmostEqual(s, wanted, delta=1e-4)
            self.assert_close(row["kr_1"], s * (1.5 * ratio + s * s * (1 - 1.5 * ratio)), 0.05)
            self.assert_close(row["kr_2"], (1 - s) ** 2 * (2 + s) / 2, 0.05)
            self.assertEqual([row[key] for key in ("converged", "euler_number_1", "trapped_clusters_1")], [1, 0, 0])
            self.assert_close(row["area_12"], 8, 0.01)

        self.results(f"{job} --steps {int(whole[0]['step']) + 1500}")
        self.results(f"{job} --restart out/checkpoint.h5")
        self.assertEqual(self.table("relative_permeability"), whole)

    def test_a_slit_drains_above_its_entry_pressure_and_imbibes_below(self) -> None:
        solid = np.pad(np.zeros((20, 30)), [(8, 8), (0, 0)], constant_values=1)
        entry = 2 * 0.03 * -math.cos(math.radians(135)) / 20
        pressures = " ".join(f"{share * entry:g}" for share in (0.9, 1.15, 0.85))
        job = f"{self.save(solid)} --reservoirs 14 --capillary-pressure {pressures} --tension 0.03 --viscosity 0.05"
        self.results(job)
        whole = self.table("capillary_pressure")
        before, drained, refilled = (row["saturation"] for row in whole)
        self.assertLess(max(before, refilled), 0.15)
        self.assertGreater(drained, 0.9)
        self.results(f"{job} --steps {int(whole[0]['step']) + 1000}")
        self.results(f"{job} --restart out/checkpoint.h5")
        self.assertEqual(self.table("capillary_pressure"), whole)

    def slits(self, *widths: int, length: int) -> str:
        rows = [row for width in widths for row in [1, 1] + [0] * width] + [1, 1]
        return self.save(np.repeat(np.array(rows)[:, None], length, axis=1))

    def test_each_slit_of_a_bundle_carries_its_own_phase_at_any_viscosities(self) -> None:
        for viscosities in "0.02 0.2", "0.2 0.02":
            sample = self.slits(20, 9, 14, length=4)
            job = f"{sample} --remove-isolated --relative-permeability 0.465 0.79 --viscosity {viscosities}"
            self.assertNotIn("mass_drift", self.results(job)["measured"])
            for row, filled in zip(self.table("relative_permeability"), (20**3, 20**3 + 14**3), strict=True):
                share = filled / (20**3 + 14**3 + 9**3)
                self.assert_close(row["kr_1"], share, 0.01), self.assert_close(row["kr_2"], 1 - share, 0.01)

    def test_each_slit_of_a_bundle_drains_at_its_own_pressure(self) -> None:
        entry = 2 * 0.03 * -math.cos(math.radians(135))
        pressures = " ".join(f"{entry / width:g}" for width in (40, 19, 14, 9))
        self.results(f"{self.slits(24, 12, length=96)} --capillary-pressure {pressures} --tension 0.03")
        for row, saturation in zip(self.table("capillary_pressure"), (0, 2 / 3, 2 / 3, 1), strict=True):
            self.assertAlmostEqual(row["saturation"], saturation, delta=0.03)

    def test_a_slow_stage_is_not_taken_for_a_settled_one(self) -> None:
        job = f"{self.slits(12, length=400)} --capillary-pressure 0.002 --viscosity 1 --stage-steps 9500"
        self.results(job)
        (row,) = self.table("capillary_pressure")
        self.assertEqual((row["converged"], row["step"]), (0, 9500))

    def test_stages_that_are_cut_short_have_their_rows_and_keep_their_force(self) -> None:
        job = f"{self.slits(40, length=4)} --relative-permeability 0.3 0.6 --stage-steps 2500"
        job += " --force 1e-5"
        self.results(f"{job} --steps 4000")
        self.assert_fails(f"{job.replace('1e-5', '2e-5')} --restart out/checkpoint.h5 --allow-changes", 2, "force")
        self.results(f"{job} --restart out/checkpoint.h5")
        self.assertEqual(len(self.table("relative_permeability")), 2)

    def test_a_slit_just_over_its_entry_pressure_has_not_settled(self) -> None:
        entry = 2 * 0.01 * -math.cos(math.radians(135)) / 12
        job = f"{self.slits(12, length=400)} --capillary-pressure {1.1 * entry:g} --viscosity 1 --stage-steps 40000"
        self.results(job)
        self.assertEqual(self.table("capillary_pressure")[0]["converged"], 0)

    def test_a_job_in_si_takes_named_fluids_and_tells_its_throats(self) -> None:
        job = f"{self.slits(20, 8, length=40)} --voxel-size 1e-6 --fluids air water"
        entry = 2 * 0.0728 * -math.cos(math.radians(135)) / 20e-6
        measured = self.results(f"{job} --capillary-pressure {0.5 * entry:g} {1.6 * entry:g}")["measured"]
        self.assertEqual((measured["throats"], measured["unresolved_throats"]), (2, 1))
        before, after = self.table("capillary_pressure")
        self.assertAlmostEqual(before["saturation"], 0, delta=0.03)
        self.assertAlmostEqual(after["saturation"], 20 / 28, delta=0.03)
        self.assert_close(after["capillary_pressure"], 1.6 * entry, 1e-5)

        results = self.results(f"{self.slits(20, 8, length=2)} --voxel-size 1e-6 --relative-permeability 0.714")
        self.assert_close(results["measured"]["permeability"], (20**3 + 8**3) / 12 / 34 * 1e-12, 0.005)
        (row,) = self.table("relative_permeability")
        self.assert_close(row["kr_1"], 20**3 / (20**3 + 8**3), 0.01)
        self.assert_close(row["capillary_number"], 1e-5, 0.05)
        self.assert_fails(f"{job} --relative-permeability 0.5 --force 1e-5", 2, "--capillary-number")
        self.assert_fails(f"{job} --drainage", 2, "lattice values")
        self.assert_fails("porous_flow --fluids air water --capillary-pressure 100", 2, "--voxel-size")

    def test_a_job_that_is_killed_again_and_again_ends_with_the_same_table(self) -> None:
        y, x = np.indices((30, 48))
        sample = self.save((np.hypot(x - 12, y - 2) < 13) | (np.hypot(x - 36, y - 30) < 16))
        for option, values in ("capillary-pressure", "1500 5000 1000"), ("relative-permeability", "0.3 0.7"):
            job = f"{sample} --voxel-size 2e-6 --{option} {values} --stage-steps 6000 --checkpoint-every 700"
            job += " --overwrite"
            self.results(job)
            whole, restart = self.table(option.replace("-", "_")), ""
            for stage in 1, 2:
                command = [BUILD / "examples/porous_flow", *shlex.split(f"{job} {restart}")[1:], "--out", self.out]
                with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True) as run:
                    next(line for line in run.stdout if line.startswith(f"Stage {stage} "))
                    run.kill()
                restart = "--restart out/checkpoint.h5"
            self.results(f"{job} {restart}")
            self.assertEqual(self.table(option.replace("-", "_")), whole)

    def test_the_jobs_of_release_1_7_go_on(self) -> None:
        stored = ROOT / "tests/checkpoint/version_5"
        sample = self.slits(16, length=20)
        self.results(f"{sample} --capillary-pressure 3e-4 2e-3 --restart '{stored}/rock_pressures.h5'")
        before, after = (row["saturation"] for row in self.table("capillary_pressure"))
        self.assertLess(before, 0.1), self.assertGreater(after, 0.97)
        self.results(f"{self.slits(16, 8, length=2)} --relative-permeability 0.667 --restart '{stored}/rock_flow.h5'")
        self.assert_close(self.table("relative_permeability")[0]["kr_1"], 8 / 9, 0.01)

    def test_a_blocked_axis_has_no_permeability(self) -> None:
        measured = self.results(f"{self.slits(8, length=6)} --axis all")["measured"]
        self.assert_close(measured["permeability_x"], 8**3 / 12 / 12, 0.005)
        self.assertEqual(measured["permeability_y"], 0)

    def test_a_permeability_gets_no_warning_about_interfaces(self) -> None:
        solid = np.pad(np.zeros((8, 4)), [(1, 1), (0, 0)], constant_values=1)
        done = self.start(f"{self.save(solid)} --viscosity 0.01 --steps 10")
        self.assertEqual(done.returncode, 0)
        self.assertNotIn("sigma/mu", done.stderr)

    def test_three_fluids_displace_each_other(self) -> None:
        solid = np.pad(np.zeros((14, 48)), [(1, 1), (0, 0)], constant_values=1)
        self.results(f"{self.save(solid)} --inject 1 3 --angle 100 --pressure 0.003")
        first, second = self.table("displacement")
        self.assertGreater(first["saturation_1"], 0.9)
        self.assertGreater(second["saturation_3"], 0.9)

    def test_each_mineral_has_its_angle_by_label_or_from_an_array(self) -> None:
        solid = np.zeros((35, 60), np.uint8)
        solid[:2] = solid[16] = 1
        solid[17:19] = solid[33:] = 2
        np.save(self.folder / "angles.npy", np.where(solid == 1, 60.0, 130.0))
        job = f"{self.save(solid)} --solid 1 2 --drainage --model allen-cahn --pressure 2e-4 --steps 3000"
        by_label = self.results(f"{job} --angle 60 130")["measured"]["saturation"]
        self.assert_close(self.results(f"{job} --angles angles.npy")["measured"]["saturation"], by_label, 1e-6)
        self.assertLess(self.results(f"{job} --angle 130")["measured"]["saturation"], by_label / 2)
        self.assert_fails(f"{job} --angle 60 70 80", 2, "3 angles for 2")
