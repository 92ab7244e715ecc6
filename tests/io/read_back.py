"""Reads what writers.cpp left in the folder given, with VTK's own readers and Python's XML and CSV parsers."""
import csv
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPImageDataReader

root = Path(sys.argv[1])


def series(index):
    """Each time of a .pvd file, with its image."""
    for entry in ElementTree.parse(index).iter("DataSet"):
        file = index.parent / entry.get("file")
        reader = vtkXMLPImageDataReader() if file.suffix == ".pvti" else vtkXMLImageDataReader()
        reader.SetFileName(str(file))
        reader.Update()
        assert reader.GetErrorCode() == 0 and reader.GetOutput().GetNumberOfCells() > 0, file
        yield float(entry.get("timestep")), reader.GetOutput()


def value(image, name, cell):
    return image.GetCellData().GetArray(name).GetTuple(image.ComputeCellId(cell))


def close(found, expected):
    return all(abs(a - b) <= 1e-6 * abs(b) for a, b in zip(found, expected, strict=True))


for folder in ["raw 1", "raw 2", "raw 8", "zlib 1", "zlib 2", "zlib 8"]:
    [(_, image)] = series(root / folder / "é & <own>.pvd")
    assert image.GetDimensions() == (6, 5, 4)
    assert image.GetCellData().GetArrayName(0) == 'a<b & "c"'
    for cell in [(x, y, z) for x in range(5) for y in range(4) for z in range(3)]:
        assert value(image, 'a<b & "c"', cell) == (cell[0] + 10 * cell[1] + 100 * cell[2],), (folder, cell)

[(time, image)] = series(root / "si" / "fields.pvd")
arrays = [image.GetCellData().GetArray(i) for i in range(image.GetCellData().GetNumberOfArrays())]
assert [a.GetName() for a in arrays] == ["fraction_1", "fraction_2", "density", "pressure", "velocity", "solid"]
assert [a.GetDataTypeAsString() for a in arrays] == ["float"] * 5 + ["unsigned char"]
assert close([time], [5e-6]) and close(image.GetBounds(), [0, 512e-6, 0, 400e-6, 0, 0])
assert close(value(image, "pressure", (511, 399, 0)), [511.5e5])
assert close(value(image, "velocity", (300, 398, 0)), [3005, 3985, 0])
assert close(value(image, "density", (9, 9, 0)), [1000])
assert value(image, "solid", (100, 50, 0)) == (1,) and value(image, "solid", (50, 100, 0)) == (0,)

restarted = [(time, value(image, "pressure", (7, 5, 0))[0]) for time, image in series(root / "restart" / "fields.pvd")]
assert restarted == [(0, 1), (20, 1), (37, 2), (50, 2)], restarted
assert (root / "restart" / "fields_00000060.vti").exists()
assert [time for time, _ in series(root / "anew" / "fields.pvd")] == [0]
assert [time for time, _ in series(root / "failed" / "fields.pvd")] == [0]
for folder in root.glob("killed *"):
    assert len(list(series(folder / "fields.pvd"))) > 0

with open(root / "series.csv", newline="", encoding="utf-8") as file:
    rows = list(csv.reader(file))
assert rows == [["step", 'a,"b"\nc', "d", "new"], ["0", "0.1", "", ""], ["10", "", "2", ""], ["20", "3", "", "4"]], rows
