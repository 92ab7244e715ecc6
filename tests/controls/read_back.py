"""Reads what looking.cpp left in the folder given. All moves at 0.01 cells a step, which is 1 mm/s."""

import csv
import math
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

folder = Path(sys.argv[1])


def table(name):
    with (folder / name).open(newline="") as file:
        return [{key: float(text) if text else None for key, text in row.items()} for row in csv.DictReader(file)]


entries = list(ElementTree.parse(folder / "tracers.pvd").iter("DataSet"))
assert [float(entry.get("timestep")) for entry in entries] == [0, 1, 2]
reader = vtkXMLPolyDataReader()
reader.SetFileName(str(folder / entries[-1].get("file")))
reader.Update()
particles = reader.GetOutput()
assert particles.GetNumberOfPoints() == particles.GetNumberOfVerts() == 2
assert math.dist(particles.GetPoint(1), (0.043, 0.004, 0)) < 2e-5
assert math.isclose(particles.GetPointData().GetArray("velocity").GetTuple(0)[0], 1e-3, rel_tol=0.02)

probes = table("probes.csv")
assert [(row["time"], row["probe"]) for row in probes] == [(time, probe) for time in (0, 1, 2) for probe in (1, 2)]
assert probes[4]["x"] == 0.017
assert math.isclose(probes[4]["fraction_1"], 1, rel_tol=0.01)
assert math.isclose(probes[5]["velocity_x"], 1e-3, rel_tol=0.02)

drops = table("drops.csv")
assert [(row["step"], row["drop"], row["parent_1"]) for row in drops] == [(0, 1, None), (100, 1, None), (200, 1, None)]
assert math.isclose(drops[2]["x"], 0.018, rel_tol=0.005)
assert math.isclose(drops[2]["volume"], math.pi * 1e-7, rel_tol=0.01)
