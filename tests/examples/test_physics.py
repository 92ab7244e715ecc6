"""Small runs of the examples agree with theory, and VTK's own reader finds the same flow in their files."""

import math
import xml.etree.ElementTree as xml

from programs import ExampleTest
from vtkmodules.vtkIOXML import vtkXMLImageDataReader


class Physics(ExampleTest):
    def test_laplace_in_the_vtk_file(self):
        results = self.results("drop --size 64 56 --radius 14 --tension 0.01 --steps 3000")
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(self.out / list(xml.parse(self.out / "fields.pvd").iter("DataSet"))[-1].get("file")))
        reader.Update()
        image = reader.GetOutput()
        self.assertEqual(image.GetBounds()[:4], (0, 64, 0, 56))
        arrays = image.GetCellData()
        names = [arrays.GetArrayName(i) for i in range(arrays.GetNumberOfArrays())]
        self.assertEqual(names, ["fraction_1", "fraction_2", "density", "pressure", "velocity", "solid"])

        def inside_less_outside(name):
            return arrays.GetArray(name).GetValue(image.ComputeCellId([32, 28, 0])) - arrays.GetArray(name).GetValue(0)

        self.assert_close(inside_less_outside("fraction_1"), 1, 0.01)
        self.assert_close(inside_less_outside("pressure"), 0.01 / 14, 0.02)
        self.assert_close(results["measured"]["pressure_jump"], 0.01 / 14, 0.02)
        self.assertLess(results["measured"]["mass_drift"], 1e-11)

    def test_flat_interface(self):
        results = self.results("flat_interface --width 8 --tension 0.002 --steps 5000")
        self.assert_close(results["measured"]["tension"], 0.002, 0.005)

    def test_sheared_drop(self):
        """Stokes flow round a sharp drop in this box gives D = 0.1039 at 38.7 degrees."""
        measured = self.results("sheared_drop --size 96 96 --ca 0.1 --width 3.2")["measured"]
        self.assert_close(measured["deformation"], 0.1039, 0.1)
        self.assertAlmostEqual(measured["inclination"], 38.7, delta=3)

    def test_half_a_box_stands_for_the_whole(self):
        command = "sheared_drop --size 32 24 32 --radius 8 --steps 200"
        whole, half = (self.results(command + option)["measured"] for option in ("", " --half"))
        self.assertGreater(whole["deformation"], 0.01)
        for name in ("deformation", "inclination", "radius", "max_speed"):
            self.assert_close(half[name], whole[name], 1e-3)
        self.assert_fails("sheared_drop --half", 2, "--half", "no effect")
        self.assert_fails("sheared_drop --half --size 32 25 32", 2, "even")

    def test_lens(self):
        results = self.results("liquid_lens --size 96 64 --radius 16 --tension 0.012 0.01 0.013 --steps 10000")
        for name, cosine in (("upper_angle", 213 / 312), ("lower_angle", 125 / 260)):
            self.assertAlmostEqual(results["expected"][name], math.degrees(math.acos(cosine)))
            self.assertAlmostEqual(results["measured"][name], results["expected"][name], delta=2)

    def test_spinodal(self):
        """The phases part, the free energy falls, and the seed decides the pattern."""
        first = self.results("spinodal --size 48 48 --steps 8000 --sample-every 1000")["measured"]
        energy = [float(row["free_energy"]) for row in self.series()]
        self.assertEqual(energy, sorted(energy, reverse=True))
        self.assertAlmostEqual(first["largest_fraction"], 1, delta=0.1)
        self.assertEqual(first, self.results("spinodal --size 48 48 --steps 8000")["measured"])
        self.assertNotEqual(first, self.results("spinodal --size 48 48 --steps 8000 --seed 2")["measured"])
        self.assert_fails("spinodal --fraction 1", 2, "fraction", "less than 1")
