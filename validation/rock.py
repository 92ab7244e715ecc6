"""Flow in pores: arrays of spheres, entry pressures of angular tubes, and core-annular flow."""

import math
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import numpy.typing as npt
from runner import Case, Check, Paper, Result, Run
from runner.runs import CACHE, ROOT, read_series

Start = Callable[[str], Run]
Voxels = npt.NDArray[np.bool_]


def saved(name: str, solid: Voxels) -> str:
    """The command that reads these voxels, indexed [z, y, x]."""
    file = CACHE / f"{name}.npy"
    file.parent.mkdir(parents=True, exist_ok=True)
    np.save(file, solid)
    return f"porous_flow --geometry '{os.path.relpath(file, ROOT)}'"


def centres(*sizes: int) -> list[npt.NDArray[np.float64]]:
    return list(np.meshgrid(*(np.arange(size) + 0.5 for size in sizes), indexing="ij"))


def spheres(solid_share: float, drag: float) -> Case:
    """An eighth of a cell of the simple cubic array; `drag` is that of Zick and Homsy over Stokes's."""
    half = 40
    radius = 2 * half * (3 * solid_share / (4 * math.pi)) ** (1 / 3)

    def study(start: Start) -> Run:
        z, y, x = centres(half, half, half)
        return start(saved(f"spheres-{solid_share}", x * x + y * y + z * z < radius**2) + " --viscosity 0.4")

    check = Check("permeability", "permeability", (2 * half) ** 3 / (6 * math.pi * radius * drag), relative=0.02)
    return Case(
        f"spheres-{solid_share}", study, half**3 * 8000, [check], f"Spheres that fill {solid_share} of the space"
    )


def entry_pressure(name: str, corners: int) -> Case:
    """A regular polygon round a circle of 16 cells, wetted at 20 degrees; one side of its mirror plane."""
    inner, tension, wetting, half_corner = 16, 0.02, math.radians(20), math.pi / 2 - math.pi / corners
    area = corners * inner**2 * math.tan(math.pi / corners)
    pull = 2 * area / inner * math.cos(wetting)
    film = math.cos(wetting) * math.cos(wetting + half_corner) / math.sin(half_corner)
    films = corners * (film - (math.pi / 2 - wetting - half_corner))
    theory = tension * 2 * films / (pull - math.sqrt(pull**2 - 4 * films * area))

    def study(start: Start) -> Run:
        z, y, x = centres(inner + 1 if corners == 4 else 2 * inner, inner + 1 if corners == 4 else 3 * inner + 1, 64)
        y = y if corners == 4 else y - 2 * inner
        turns = [2 * math.pi * k / corners for k in range(corners)]
        solid = np.max([y * math.cos(turn) + z * math.sin(turn) for turn in turns], axis=0) > inner
        command = f"{saved(name, solid)} --drainage --reservoirs 0 --angle 160 --tension {tension} --viscosity 0.05"
        rates = []
        for share in (1.15, 1.3):
            series = start(f"{command} --pressure {share * theory:.6g} --steps 7000 --sample-every 1000").series
            rates.append(series["saturation"][7] - series["saturation"][5])
        return Run(measured={"entry": theory * (1.15 - 0.15 * rates[0] / (rates[1] - rates[0]))})

    check = Check("the pressure at which the meniscus would stand still", "entry", theory, relative=0.05)
    return Case(name, study, 2 * 7000 * 40000, [check], f"Entry pressure of a {name} tube")


def core_annular(ratio: float) -> Case:
    def study(start: Start) -> Run:
        z, y, _ = centres(33, 33, 2)
        command = saved("tube", y * y + z * z > 32**2)
        run = start(f"{command} --relative-permeability 0.5 --angle 170 --viscosity {0.15 * ratio:g} 0.15")
        table = read_series(Path(f"{run.folder}/relative_permeability.csv"))
        return Run(measured={name: table[name][0] for name in ("kr_1", "kr_2")})

    checks = [
        Check("relative permeability of the core", "kr_1", 0.25 + 0.5 * ratio, relative=0.05),
        Check("of the annulus", "kr_2", 0.25, relative=0.05),
    ]
    return Case(f"core-annular-{ratio:g}", study, 4400 * 40000, checks, f"Core-annular flow, viscosity ratio {ratio:g}")


paper = Paper(
    title="Flow in pores",
    text="""
All samples are voxels. The drag of a simple cubic array is from A. A. Zick and G. M. Homsy, J. Fluid Mech. 115, 13
(1982), with 80 cells from sphere to sphere. Entry pressures are those of Mayer, Stowe and Princen; the measured one is
extrapolated from the speed of the meniscus at 1.15 and 1.3 times that. The core fills half of a tube of radius 32.
""",
    cases=[
        spheres(0.216, 7.442),
        spheres(0.45, 28.1),
        entry_pressure("square", 4),
        entry_pressure("triangular", 3),
        core_annular(0.2),
        core_annular(5),
    ],
    results=[
        Result("The permeability of arrays of spheres", "", ["spheres-0.216", "spheres-0.45"]),
        Result("Entry pressures of angular tubes", "", ["square", "triangular"]),
        Result("Core-annular flow", "", ["core-annular-0.2", "core-annular-5"]),
    ],
)
