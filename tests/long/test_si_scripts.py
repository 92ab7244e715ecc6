"""The slower experiments in SI, which run in Python."""

import re
import subprocess
import sys

from programs import ROOT, ExampleTest

T_JUNCTION = """
import sys, meniscus as mn
width, wall = 100e-6, mn.Wall(contact_angle=160)
chip = mn.Domain((9 * width, 2.5 * width), cell_size=width / 16).set("y_min", wall).set("x_max", mn.Outlet())
chip.add(mn.HalfSpace((0, width), (0, -1)) - mn.Cuboid((1.5 * width, 0), (2.5 * width, 1)), wall)
chip.set("x_min", mn.Inlet([0, 1], speed=2.5e-3)).set("y_max", mn.Inlet([1, 0], speed=1.25e-3))
fluids = mn.Mixture(density=[998, 900], dynamic_viscosity=[1e-3, 20e-3], tension=[5e-3])
flow = mn.Simulation("allen-cahn", chip, fluids, added_inertia=sys.argv[1] == "added")
flow.fill(1, mn.HalfSpace((0, 1.1 * width), (0, -1)))
gauge = mn.DropGauge(0, 5 * width)
flow.run(mn.Every(2e-3, gauge), mn.Every(2e-3, lambda _: len(gauge.passages) < 3), seconds=1)
print(1 / gauge.frequency, flow.steps_done)
"""


class Scripts(ExampleTest):
    def numbers(self, *words):
        done = subprocess.run([ROOT / "run", "python", *words], cwd=self.folder, capture_output=True, text=True)
        sys.stdout.write(done.stdout)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [float(word) for word in re.findall(r"\d+\.?\d*", done.stdout)]

    def test_oil_rises_to_jurins_height(self):
        self.assert_close(*self.numbers(ROOT / "python/examples/capillary_rise.py"), 0.02)

    def test_the_film_of_a_taylor_bubble_follows_its_law(self):
        self.assert_close(*self.numbers(ROOT / "python/examples/taylor_bubble.py")[:2], 0.05)

    def test_the_drops_of_a_shallow_t_junction_keep_their_length_on_finer_cells(self):
        script = (ROOT / "python/examples/t_junction.py").read_text()
        self.assertIn("33e-6, 5e-6", script)
        self.assert_close(*self.numbers("-c", script.replace("33e-6, 5e-6", "33e-6, 3.125e-6"))[:2], 0.1)

    def test_the_drops_of_a_t_junction_pack_without_merging(self):
        drops, least, most, films = self.numbers(ROOT / "python/examples/drop_chamber.py")
        self.assertGreater(drops, 15)
        self.assertLess(most, 1.1 * least)
        self.assertGreater(films, 1.5 * drops)

    def test_added_inertia_keeps_the_period_in_an_eighth_of_the_steps(self):
        (period, steps), (true_period, true_steps) = (self.numbers("-c", T_JUNCTION, k) for k in ("added", "true"))
        self.assert_close(period, true_period, 0.04)
        self.assertLess(steps, true_steps / 8)
