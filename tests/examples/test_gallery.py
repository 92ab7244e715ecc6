"""Each of the further examples, on a small case with a known answer."""

import math

from programs import ExampleTest

LENS = "liquid_lens --size 96 48 --radius 18 --half --steps 10000 --viscosity 0.1 0.1 0.1"


class Gallery(ExampleTest):
    def test_one_lens_under_all_five_models(self):
        for model in ("free-energy", "allen-cahn", "cahn-hilliard", "n-phase", "entropic"):
            with self.subTest(model):
                fluids = "--tension 0.05 0.04 0.045" if model == "entropic" else "--tension 0.01 0.008 0.009"
                measured = self.results(f"{LENS} --model {model} {fluids}")["measured"]
                self.assertAlmostEqual(measured["upper_angle"], math.degrees(math.acos(117 / 180)), delta=4)
                self.assertAlmostEqual(measured["lower_angle"], math.degrees(math.acos(45 / 144)), delta=4)

    def test_rising_bubble(self):
        """Case 1 of Hysing et al. (2009)."""
        measured = self.results("rising_bubble --case hysing-1 --size 80 160 --half")["measured"]
        self.assert_close(measured["centre_of_mass"], 1.0813, 0.02)
        self.assert_close(measured["peak_velocity"], 0.2417, 0.02)

    def test_drop_pair(self):
        """With equal tensions, two arcs of 240 degrees meet a straight wall."""
        measured = self.results("drop_pair --half --steps 6000")["measured"]
        self.assertAlmostEqual(measured["interface_12"], 0.307, delta=0.02)
        self.assertAlmostEqual(measured["interface_13"], 0.743, delta=0.02)

    def test_drop_on_a_cylinder(self):
        measured = self.results("sessile_drop --model allen-cahn --ball 30 --radius 22 --angle 120 --steps 12000")["measured"]
        self.assertAlmostEqual(measured["contact_angle"], 120, delta=3)
        self.assertLess(measured["mass_drift"], 1e-12)

    def test_coexistence(self):
        """Maxwell's densities of the Carnahan-Starling fluid at 0.7 of the critical temperature."""
        measured = self.results("coexistence --set temperature=0.7 --steps 20000")["measured"]
        self.assert_close(measured["liquid_density"], 7.16289, 0.002)
        self.assert_close(measured["vapour_density"], 0.185834, 0.02)

    def test_many_drops(self):
        measured = self.results("many_drops --density 2 1 3 --tension 0.01 0.012 0.008 --steps 5000")["measured"]
        self.assert_close(measured["tension_1"], 0.012, 0.05)
        self.assert_close(measured["tension_2"], 0.008, 0.05)

    def test_a_raw_duct_has_the_permeability_of_the_series_solution(self):
        duct = bytes(not (2 <= x < 22 and 2 <= y < 12) for _ in range(50) for y in range(14) for x in range(24))
        (self.folder / "a duct.raw").write_bytes(duct)
        measured = self.results("porous_flow --geometry 'a duct.raw' --size 24 14 50 --axis z")["measured"]
        self.assertEqual(measured["porosity"], 10000 / 16800)
        self.assert_close(measured["permeability"], 3.403, 0.02)
        self.assert_fails("porous_flow --geometry 'a duct.raw' --size 24 14 50 --axis x", 2, "solid")

    def test_policies_from_outside_obey_laplace(self):
        self.assert_close(self.results("custom_policy --tension 0.005 --steps 5000")["measured"]["tension"], 0.005, 0.03)

    def test_a_coupled_scalar_is_conserved_and_lifts_its_drop(self):
        results = self.results("coupled_solver --steps 2000")
        self.assert_close(results["measured"]["heat"], results["expected"]["heat"], 1e-11)
        self.assertGreater(results["measured"]["height"], 41)

    def test_a_thread_grows_at_the_rate_of_rayleigh(self):
        results = self.results("pinch_off")
        self.assert_close(results["measured"]["growth_rate"], results["expected"]["growth_rate"], 0.05)

    def test_a_drop_spreads_as_far_as_the_law_of_laan(self):
        results = self.results("drop_impact --axisymmetric --time 1.5")
        self.assert_close(results["measured"]["largest_spreading"], results["expected"]["largest_spreading"], 0.1)
