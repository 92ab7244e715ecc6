"""Benchmarks of gas, contact lines and extras that are tests of the library, and have no app."""

from runner import Case, Paper, Result
from runner.tests import tested

#: The file below tests/, words from the names of its tests, and the benchmark.
BENCHMARKS = {
    "gas-volumes": (
        "gas/volumes.cpp",
        "keep*volume",
        "Bubbles keep their volumes in channels, under roofs and free surfaces",
    ),
    "gas-pool": (
        "long/air_and_water.cpp",
        "a bubble of 1.5 mm",
        "A bubble under a free surface rises by the law of Mei and others",
    ),
    "gas-taylor": ("long/air_and_water.cpp", "a Taylor bubble travels", "A Taylor bubble travels down a tube"),
    "gas-splash": ("long/air_and_water.cpp", "a drop splashes on a film", "A drop splashes on a film"),
    "gas-trials": ("long/air_and_water.cpp", "200 further trials", "200 trials of air and liquid stay stable"),
    "plugs": (
        "boundary/angles.cpp",
        "have their capillary pressure",
        "Capillary pressure in a slit and a tube, from 20° to 160°",
    ),
    "jurin": ("boundary/angles.cpp", "Jurin", "Jurin's height"),
    "cox": ("boundary/moving_lines.cpp", "follows Cox", "Cox's law in a driven tube"),
    "tanner": ("long/spreading.cpp", "Tanner", "Tanner's law of spreading"),
    "rise": ("long/spreading.cpp", "overshoots as in the benchmark", "Capillary rise of Gründing and others (2020)"),
    "level": ("motion/open_faces.cpp", "the level of the pressure", "The level of the pressure has no effect"),
    "teeth": ("motion/open_faces.cpp", "along teeth", "A front along a rough wall sends no specks ahead"),
    "tank": ("motion/open_faces.cpp", "holds a layered tank", "An interface rests on an outlet"),
    "stripes": ("long/marangoni.cpp", "Pendse", "Thermocapillary flow of Pendse and Esmaeeli"),
    "coated": ("long/marangoni.cpp", "surfactant slows a bubble", "A coated bubble rises as a rigid ball"),
    "surfactant-3d": (
        "long/extras_in_3d.cpp",
        "in 3D*surfactant",
        "A surfactant in 3D: tension, diffusion and swimming",
    ),
    "rheology-3d": ("long/extras_in_3d.cpp", "in 3D*Bingham", "Power-law and Bingham fluids in a pipe in 3D"),
    "lenses-3d": ("long/extras_in_3d.cpp", "in 3D*two lenses", "Four fluids in 3D meet at Neumann's angles"),
}

cases: list[Case] = [tested(name, *each) for name, each in BENCHMARKS.items()]

paper = Paper(
    title="Gas, contact lines and extras",
    text="These benchmarks are tests. The pages on [gas](../gas.md), [boundaries](../boundaries.md) and "
    "[extras](../extras.md#what-has-been-checked) give their figures.",
    cases=cases,
    results=[Result(title, "", [name]) for name, (_, _, title) in BENCHMARKS.items()],
)
