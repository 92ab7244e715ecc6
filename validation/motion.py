"""Interfaces in motion: the problems by which the field judges a method, and air bubbles in water."""

import math
from collections.abc import Callable
from dataclasses import replace

from runner import Case, Check, Paper, Result, Run

Start = Callable[[str], Run]

PHASE_FIELDS = ["allen-cahn", "free-energy", "cahn-hilliard", "n-phase"]
#: The largest sigma/mu of each model's accurate range; for Allen-Cahn, which has none, that of water.
ACCURATE_UP_TO = {"allen-cahn": 8, "free-energy": 0.015, "cahn-hilliard": 0.025, "n-phase": 0.01}
PEAK = "it converges at first order in the size of a cell, at any interface width"
WIDE = "the interface is a sixth of the radius wide; at a radius of 36 the error is under 3 %"


def problem(name: str, model: str, options: str) -> str:
    return f"moving_interface --problem {name} --model {model} {options}".strip()


#: At the same Reynolds number, 0.8. At twice that, inertia takes another per cent.
TWICE_THE_RADIUS = "--radius 26 --size 128 128 --speed 3e-4"


def pulled_drop(model: str) -> Case:
    """The speed at higher tensions over that at sigma/mu = 0.001. It has a bound within the model's accurate range."""
    limit = ACCURATE_UP_TO[model]
    groups = sorted({limit, 0.1, 1})

    def study(start: Start) -> Run:
        slack, *taut = (
            start(problem("pulled-drop", model, f"--tension {0.02 * group:g}")) for group in (0.001, *groups)
        )
        ratios = {
            str(group): run.measured["speed"] / slack.measured["speed"]
            for group, run in zip(groups, taut, strict=True)
            if not run.diverged
        }
        diverged = any(run.diverged for run in taut)
        large = start(problem("pulled-drop", model, f"--tension {0.02 * limit:g} {TWICE_THE_RADIUS}"))
        runs = {"slack": slack, "large": large}
        stokes = {key: run.measured["speed"] / run.expected["speed"] for key, run in runs.items()}
        return Run(measured={**stokes, **ratios}, diverged=diverged)

    checks = [
        Check(f"speed at σ/μ = {group} over that at 0.001", str(group), 1, relative=0.03 if group <= limit else None)
        for group in groups
    ]
    checks.append(Check(f"speed at σ/μ = {limit} and twice the radius, over Stokes's", "large", 1, relative=0.05))
    return Case(
        f"pulled-{model}",
        study,
        (1 + len(groups)) * 64 * 32 * 36000 + 128 * 64 * 124000,
        [Check("speed at σ/μ = 0.001 over Stokes's", "slack", 1), *checks],
        f"A pulled drop, {model}",
        quick=True,
    )


def drifting_drop(model: str, name: str, fluids: str, bound: float, known_miss: str = "") -> Case:
    check = Check("momentum kept", "momentum_kept", relative=bound, known_miss=known_miss)
    return Case(
        f"drifting-{name.split()[0]}-{model}",
        problem("drifting-drop", model, fluids),
        64 * 32 * 16000,
        [check],
        f"A drifting drop, {name}, {model}",
        quick=True,
    )


def layers(model: str, ratio: float) -> Case:
    inner = min(0.5, 0.5 * ratio)
    checks = [
        Check("relative permeability of the core", "kr_1", relative=0.05),
        Check("of the outer layers", "kr_2", relative=0.05),
    ]
    command = problem("layers", model, f"--viscosity {inner:g} {inner / ratio:g}")
    return Case(
        f"layers-{ratio:g}-{model}",
        command,
        64 * 6e5,
        checks,
        f"Layers in a slit, viscosity ratio {ratio:g}, {model}",
    )


def wave(model: str, ratio: int) -> Case:
    command = problem("capillary-wave", model, f"--density 1 {1 / ratio:g}")
    checks = [Check("root mean square error of the amplitude over two periods", "rms_error", at_most=0.05)]
    return Case(
        f"wave-{ratio}-{model}",
        command,
        32 * 128 * 13000,
        checks,
        f"Prosperetti's wave, density ratio {ratio}, {model}",
        quick=True,
    )


def oscillation(model: str, ratio: int) -> Case:
    command = problem("oscillating-drop", model, f"--density 1 {1 / ratio:g}")
    return Case(
        f"lamb-{ratio}-{model}",
        command,
        64 * 64 * 16000,
        [Check("period", "period", relative=0.03, known_miss="" if model == "allen-cahn" else WIDE)],
        f"Lamb's drop, density ratio {ratio}, {model}",
        quick=True,
    )


def air_bubble(start: Start, diameter: float, cells: int, step: float, size: str, times: tuple[float, float]) -> float:
    """The mean speed between two `times` of an air bubble in water, at the time step `step`. All is in SI."""
    cell = diameter / cells
    fluids = f"--density {1.2 / 998:.6g} 1 --viscosity {1.5e-5 * step / cell**2:.6g} {1e-6 * step / cell**2:.6g}"
    forces = f"--tension {0.072 / 998 * step**2 / cell**3:.6g} --gravity {9.81 * step**2 / cell:.6g}"
    first, last = (round(time / step) for time in times)
    run = start(
        f"rising_bubble --half --size {size} --radius {cells / 2:g} {fluids} {forces} "
        f"--steps {last} --sample-every {last - first}"
    )
    height = dict(zip(run.series["step"], run.series["centre_of_mass"], strict=True))
    return float(2 * diameter * (height[last] - height[first]) / (times[1] - times[0]))


def bubble_in_2d(start: Start) -> Run:
    usual, halved = (air_bubble(start, 1e-3, 24, step, "96 288", (0.04, 0.05)) for step in (5e-6, 2.5e-6))
    return Run(measured={"speed": usual, "change": halved / usual})


def clean_bubble_speed(diameter: float) -> float:
    """The terminal speed in water, from the drag law of Mei, Klausner and Lawrence (1994)."""
    speed = 0.1
    for _ in range(100):
        reynolds = speed * diameter / 1e-6
        drag = 16 / reynolds * (1 + 1 / (8 / reynolds + 0.5 * (1 + 3.315 / math.sqrt(reynolds))))
        speed = math.sqrt(4 / 3 * 9.81 * diameter / drag)
    return speed


def bubble_in_3d(cells: int, step: float, known_miss: str = "") -> Case:
    def study(start: Start) -> Run:
        size = f"{4 * cells} {4 * cells} {8 * cells}"
        return Run(measured={"speed": air_bubble(start, 5e-4, cells, step, size, (0.028, 0.032))})

    speed = Check("mean speed from 28 to 32 ms, m/s", "speed", clean_bubble_speed(5e-4), relative=0.1)
    return Case(
        f"bubble-3d-{cells}",
        study,
        32 * cells**3 * 0.032 / step,
        [replace(speed, known_miss=known_miss)],
        f"A bubble of 0.5 mm in 3D, {cells} cells across, allen-cahn",
    )


def hysing(start: Start) -> Run:
    runs = {
        cells: start(f"rising_bubble --case hysing-1 --half --size {2 * cells} {4 * cells}") for cells in (20, 40, 80)
    }

    def order(name: str) -> float:
        return math.log2(
            abs(
                (runs[20].measured[name] - runs[40].measured[name])
                / (runs[40].measured[name] - runs[80].measured[name])
            )
        )

    orders = {"centre_order": order("centre_of_mass"), "peak_order": order("peak_velocity")}
    return Run(measured={**runs[40].measured, **orders}, expected=runs[40].expected)


ALIKE, WATER = (
    "--density 1 1 --viscosity 0.1 0.1 --tension 0.01",
    "--density 1 0.001 --viscosity 0.01 0.15 --tension 0.005",
)

paper = Paper(
    title="Interfaces in motion",
    text="""
The pulled drop has a radius of 13 cells in a periodic box of 64², and its Stokes speed is a Fourier sum. The drifting
drop moves with its surroundings at 0.02 for 16,000 steps. The layers are those of Poiseuille flow, with the inner
fluid in half of a slit of 64 cells. The wave is 64 cells long, against the solution of A. Prosperetti, Phys. Fluids
24, 1217 (1981). The oscillating drop has a radius of 24 cells, against Lamb's period with the viscous shift of Miller
and Scriven (1968).

The air bubbles rise from rest through water, between mirrors four diameters apart. In 2D, "theory" is an estimate
from volume-of-fluid runs. In 3D it is the drag law of Mei, Klausner and Lawrence (1994) for unbounded water.
""",
    cases=[
        *map(pulled_drop, PHASE_FIELDS),
        *(drifting_drop(model, "equal densities", ALIKE, 0.005) for model in PHASE_FIELDS),
        drifting_drop("allen-cahn", "water in air", WATER, 0.01),
        drifting_drop("cahn-hilliard", "water in air", WATER, 0.01, "the fluids lie outside its stable range"),
        drifting_drop("cahn-hilliard", "oil in air", "--density 1 0.001 --viscosity 0.1 0.1 --tension 0.01", 0.01),
        drifting_drop("entropic", "liquid in vapour", "", 0.005),
        *(layers(model, ratio) for model in PHASE_FIELDS for ratio in (0.01, 100)),
        *(wave(model, 1) for model in PHASE_FIELDS),
        wave("allen-cahn", 1000),
        *(oscillation(model, 1) for model in PHASE_FIELDS),
        oscillation("allen-cahn", 1000),
        Case(
            "hysing",
            hysing,
            80 * 320 * 16800 * 1.15,
            [
                Check("centre of mass at t = 3", "centre_of_mass", relative=0.0025),
                Check("peak of the mean velocity in the bubble", "peak_velocity", relative=0.0025, known_miss=PEAK),
                Check("peak speed of its centre", "peak_centre_velocity"),
                Check("order of the centre, from 20, 40 and 80 cells", "centre_order", 2),
                Check("order of the peak velocity", "peak_order", 2),
            ],
            "Hysing's case 1 at 40 cells across, allen-cahn",
        ),
        Case(
            "bubble-2d",
            bubble_in_2d,
            48 * 288 * 30000,
            [
                Check("mean speed from 40 to 50 ms, m/s", "speed", 0.19, relative=0.08),
                Check("that at half the time step over it", "change", 1, relative=0.03),
            ],
            "A bubble of 1 mm in 2D, 24 cells across, allen-cahn",
        ),
        bubble_in_3d(16, 5e-6, "the interface is half as wide as the radius"),
        bubble_in_3d(24, 2.5e-6),
    ],
    results=[
        Result("A pulled drop has Stokes's speed", "", [f"pulled-{model}" for model in PHASE_FIELDS]),
        Result("A drifting drop keeps its momentum", "", [f"drifting-equal-{model}" for model in PHASE_FIELDS]),
        Result(
            "So does one in a gas",
            "",
            ["drifting-water-allen-cahn", "drifting-oil-cahn-hilliard", "drifting-liquid-entropic"],
        ),
        Result(
            "Water in air, under cahn-hilliard",
            "",
            ["drifting-water-cahn-hilliard"],
            why_not="water is too thin for its stable range",
        ),
        Result("Layers in a slit", "", [f"layers-{ratio}-{model}" for model in PHASE_FIELDS for ratio in (0.01, 100)]),
        Result("Prosperetti's wave", "", [*(f"wave-1-{model}" for model in PHASE_FIELDS), "wave-1000-allen-cahn"]),
        Result("Lamb's drop, under allen-cahn", "", ["lamb-1-allen-cahn", "lamb-1000-allen-cahn"]),
        Result(
            "Under the other models",
            "",
            [f"lamb-1-{model}" for model in PHASE_FIELDS[1:]],
            why_not="the drop is small for its interface",
        ),
        Result("Hysing's bubble within 0.25 %", "", ["hysing"], why_not="its peak speed converges at first order"),
        Result("Air bubbles in water, 24 cells across", "", ["bubble-2d", "bubble-3d-24"]),
        Result("16 cells across", "", ["bubble-3d-16"], why_not="the bubble is small for its interface"),
    ],
)
