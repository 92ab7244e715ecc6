"""Options, config files, output files and exit statuses."""

import os
import subprocess
import xml.etree.ElementTree as xml

from programs import BUILD, ROOT, ExampleTest

SI = """
size = [64, 64]
density = [1000, 1000]
viscosity = [1e-6, 1e-6]
tension = 0.001
radius = 16e-6
[units]
cell-size = 1e-6
"""


class BadInput(ExampleTest):
    def test_values(self):
        for command, *phrases in [
            ("drop --density -1 1", "density", "-1"),
            ("drop --viscosity 0.1 0", "viscosity", "phase 2"),
            ("drop --density 1 1 1 --viscosity 0.1 0.1", "viscosity has 2"),
            ("sessile_drop --radius 1e12", "--radius is 1e+12 cells"),
            ("sessile_drop --ball 3e9", "--ball is 3e+09 cells"),
            ("drop --tension 0.01 0.01", "tension has 2"),
            ("drop --tension nan", "--tension", "finite"),
            ("drop --width inf", "--width", "finite"),
            ("drop --width 1e999", "--width", "finite"),
            ("drop --mobility -2", "--mobility", "-2"),
            ("drop --radius 0,5", "--radius", "decimal point"),
            ("drop --radius 40 --size 64 64", "radius 40", "64 x 64"),
            ("drop --radius 8 --radius 9", "--radius"),
            ("drop --gravity -1e-6", "--gravity"),
            ("drop --size 64", "size has 1"),
            ("drop --size 64 0", "--size", "at least 1"),
            ("drop --size 64 64.5", "--size", "whole"),
            ("drop --size 900000 900000 900000", "memory"),
            ("drop --steps -1", "--steps"),
            ("drop --steps 1e30", "--steps", "at most"),
            ("drop --write-every 0", "--write-every"),
            ("drop --threads 0", "--threads"),
            ("drop --radios 8", "--radios"),
            ("drop --radius 8 9", '"9"'),
            ("drop --model free", "--model", "free-energy"),
            ("drop --case none", "--case", "simonis-resting"),
            ("drop --lattice d3q19", "--lattice", "d2q9"),
            ("drop --collision bkg", "--collision", "bgk"),
            ("drop --precision half", "--precision", "single"),
            ("drop --model free-energy --density 1 1 1 1", "4 phase", "2 and 3"),
            ("drop --set kappa", "KEY=VALUE"),
            ("drop --set kappa=x", "--set kappa"),
            ("liquid_lens --density 1 1", "at least 3"),
            ("sheared_drop --ca 0", "--ca"),
            ("sheared_drop --ca 0.1 --tension 0.01", "--ca", "--tension"),
        ]:
            self.assert_fails(command, 2, *phrases)
        self.assertFalse(self.out.exists())

    def test_the_model_refuses_and_earlier_output_stays(self):
        self.results("drop --steps 0")
        before = {path: path.read_bytes() for path in self.out.iterdir()}
        self.assert_fails("drop --mobility 1000", 2, "mobility")
        self.assert_fails("drop --model free-energy --density 1 0.001", 2, "densit")
        self.assert_fails("drop --set kapa=1", 2, "kapa")
        self.assertEqual({path: path.read_bytes() for path in self.out.iterdir()}, before)

    def test_config_files(self):
        for text, *phrases in [
            ("radios = 8", "radios", "case.toml"),
            ("[fluids]\nwidth = 4", "fluids.width"),
            ("radius = [8, 9]", "radius", "2 values"),
            ("radius = []", "radius", "no value"),
            ("radius = true", "radius", "number"),
            ("radius = 2024-01-01", "radius", "line 1"),
            ("\nradius 8", "line 2"),
            ("viscosity = [0,1, 0,25]", "decimal comma", "[0.1, 0.25]"),
            ("viscosity = [0,1,0,1]", "decimal comma", "[0.1, 0.1]"),
            ("density = [1, 0,5]", "decimal comma", "[1, 0.5]"),
            ('model = "free-energy"\ndensity = [1,5, 1,5]', "decimal comma", "[1.5, 1.5]"),
            ("```toml\nradius = 8\n```", "Markdown"),
            ("radius = 8 \u00b5m", "line 1, column 12", "only in quotes"),
            ("[uni\u00a2]", "line 1, column 5", "only in quotes"),
            ("[!", "line 1, column 2"),
            ("size = [}", "line 1, column 9"),
            ("tension = [0,01]", "decimal comma"),
            ("steps = 0\nradius = 7,5", "line 2", "decimal comma"),
            ('out = "C:\\Users\\me"', "single quotes"),
            ("model = \u201cfree-energy\u201d", "plain quotes"),
            ("as-published = 1", "true or false"),
            ("write-every = 1\nwrite_every = 2", "twice"),
            ("config = 'case.toml'", "no key config"),
            (SI + "steps = 1", "units.steps", "above"),
            (SI.replace("cell-size", "time-step"), "units.cell-size", "missing"),
            (SI + "speed = 1e3", "no time step"),
        ]:
            (self.folder / "case.toml").write_text(text)
            self.assert_fails("drop --config case.toml", 2, *phrases)
        (self.folder / "case.toml").write_text("radius = 8", encoding="utf-16")
        self.assert_fails("drop --config case.toml", 2, "UTF-8")

    def test_files(self):
        (self.folder / "taken").touch()
        self.assert_fails("drop --out taken/run", 4, "taken")
        self.assert_fails("drop --config absent.toml", 4, "absent.toml")
        self.assert_fails("drop --config .", 4, "directory")

    def test_divergence_keeps_the_output_so_far(self):
        self.results("drop --steps 0")
        self.assert_fails("drop --size 32 32 --gravity 0.003 --write-every 50 --steps 50000", 3, "step", "cell")
        listed = [entry.get("file") for entry in xml.parse(self.out / "fields.pvd").iter("DataSet")]
        self.assertGreater(len(listed), 1)
        self.assertTrue(all((self.out / name).exists() for name in listed))
        self.assertFalse((self.out / "results.json").exists())

    def test_risky_values_warn(self):
        self.assert_fails("drop --model free-energy --steps 0 --width 1.5", 0, "warning", "width")
        self.assert_fails("drop --steps 0 --viscosity 1.8e-5 1.8e-5", 0, "warning", "viscosity")


class GoodInput(ExampleTest):
    def test_help_names_every_case(self):
        for source in ROOT.glob("apps/*.cpp"):
            done = self.start(f"{source.stem} --help")
            self.assertEqual(done.returncode, 0)
            for case in ROOT.glob(f"apps/cases/{source.stem}/*.toml"):
                self.assertIn(case.stem, done.stdout)

    def test_every_case_is_valid_input(self):
        """A run that gets as far as its output folder has passed all checks but the model's own."""
        (self.folder / "taken").touch()
        for case in ROOT.glob("apps/cases/*/*.toml"):
            done = self.start(f"{case.parent.name} --case {case.stem} --out taken/run")
            self.assertRegex(done.stderr, "taken/run|GB of memory", case)

    def test_command_line_over_config_over_case(self):
        text = '\ufeff# saved on Windows\r\ncase = "small-2d"\r\nRe = 0.2\r\nca = 0.3\r\nviscosity_ratio = "2"\r\n'
        (self.folder / "my case.toml").write_bytes(text.encode())
        given = self.results("sheared_drop --config 'my case.toml' --ca 0.2 --width 4 --steps 0")["parameters"]
        self.assertEqual([given[key] for key in ("ca", "re", "pe", "width", "size")], [0.2, 0.2, 0.43, 4, [128, 128]])
        self.assert_close(given["viscosity"][0], 1 / 3, 1e-12)

    def test_one_value_serves_all_phases(self) -> None:
        given = self.results("drop --density 1 1 1 --viscosity 0.1 --tension 0.005 --steps 0")["parameters"]
        self.assertEqual((given["viscosity"], given["tension"]), ([0.1] * 3, [0.005] * 3))
        self.assertEqual(self.results("drop --density 2 --steps 0")["parameters"]["density"], [2, 2])
        runs = []
        for text in SI, SI.replace("[1000, 1000]", "1000").replace("[1e-6, 1e-6]", "1e-6"):
            (self.folder / "case.toml").write_text(text)
            results = self.results("drop --config case.toml --steps 0")
            runs.append((results["units"], results["parameters"]))
        self.assertEqual(*runs)

    def test_invisible_characters_are_mended_and_an_empty_config_warns(self) -> None:
        (self.folder / "case.toml").write_bytes("# old Mac\rradius\u00a0=\u00a07\rsize = [32,\u00a030]\r".encode())
        given = self.results("drop --config case.toml --steps 0")["parameters"]
        self.assertEqual((given["radius"], given["size"]), (7, [32, 30]))
        (self.folder / "case.toml").write_bytes("radius = 7 # \u00b5m".encode("cp1252"))
        self.assertEqual(self.results("drop --config case.toml --steps 0")["parameters"]["radius"], 7)
        (self.folder / "case.toml").write_bytes("model = 'gr\u00e8s `41'".encode())
        self.assert_fails("drop --config case.toml", 2, '"gr\u00e8s `41"')
        (self.folder / "case.toml").write_text("")
        self.assert_fails("drop --config case.toml --steps 0", 0, "case.toml sets nothing")

    def test_the_default_model_yields_to_what_was_meant_for_another(self) -> None:
        def model_of(command):
            return self.results(command)["parameters"]["model"]

        self.assertEqual(model_of("drop --steps 0 --mobility 0.05"), "allen-cahn")
        self.assertEqual(model_of("sheared_drop --steps 0 --pe 1"), "free-energy")
        for text in "mobility = 0.5", "[set]\ngamma = 1":
            (self.folder / "case.toml").write_text(text)
            self.assertEqual(model_of("drop --config case.toml --steps 0"), "free-energy")
        self.assertEqual(model_of("drop --steps 1 --model free-energy"), "free-energy")
        self.assertEqual(model_of(f"drop --steps 2 --restart '{self.out}/checkpoint.h5'"), "free-energy")

    def test_a_list_without_spaces_is_no_decimal_comma(self) -> None:
        (self.folder / "case.toml").write_text("size = [32,32]\ndensity = [1,1]\nviscosity = [0.1,0.1]")
        done = self.start("drop --config case.toml --steps 0")
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_a_tilde_is_the_home_folder(self) -> None:
        self.results("drop --steps 0")
        (self.folder / "home").mkdir()
        (self.folder / "home" / "case.toml").write_text('out = "~/x"')
        subprocess.run([BUILD / "examples" / "drop", "--config=~/case.toml", "--steps", "0"], cwd=self.folder,
                       env={**os.environ, "HOME": str(self.folder / "home")}, capture_output=True, check=True)
        self.assertTrue((self.folder / "home" / "x" / "results.json").exists())
        self.assertFalse((self.folder / "~").exists())

    def test_output_files(self):
        results = self.results("drop --size 33 31 --steps 25 --write-every 10 --sample-every 20")
        self.assertEqual(results["steps"], 25)
        self.assertGreater(results["mlups"], 0)
        times = [float(entry.get("timestep")) for entry in xml.parse(self.out / "fields.pvd").iter("DataSet")]
        self.assertEqual(times, [0, 10, 20, 25])
        self.assertEqual(len(list(self.out.glob("*.png"))), 4)
        self.assertEqual([row["step"] for row in self.series()], ["0", "20", "25"])

    def test_si_in_and_out(self):
        """Laplace's law: 0.001 N/m over 16 micrometres is 62.5 Pa, whatever the time step."""
        for step in ("time-step = 1e-7", "speed = 0.01"):
            (self.folder / "case.toml").write_text(SI + step)
            results = self.results("drop --config case.toml --steps 2000")
            self.assert_close(results["measured"]["pressure_jump"], 62.5, 0.03)
            self.assert_close(results["measured"]["radius"], 16e-6, 0.03)
            self.assert_close(float(self.series()[-1]["time"]), 2000 * results["units"]["time-step"], 1e-12)
