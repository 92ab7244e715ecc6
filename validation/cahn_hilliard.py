"""Abadi, Fakhari and Rahimian (2018): the ternary Cahn-Hilliard model."""

import math
from dataclasses import replace

from runner import Case, Check, Gap, Paper, Plot, Run

MASS = Check("mass drift", "mass_drift", at_most=1e-9)
#: Without a bound: the published scheme does not conserve, and neither does single precision.
DRIFT = Check("mass drift", "mass_drift")
SINGLE = " --precision single"


def series(run, name):
    """The (time, value) pairs of a collision."""
    return [(time, value) for time, value in zip(run.series["collision_time"], run.series[name]) if value is not None]


def resting(name, command, cost, title, speed, mass):
    curves = {"steps": lambda run: run.series["step"], "speed": lambda run: run.series["max_speed"]}
    return Case(name, command, cost, [speed, mass], title, quick=cost < 2e8, curves=curves)


def laplace(radius, tension, size=200):
    ratio = Check("ΔP R / σ", lambda run: run.measured["tension"] / run.expected["tension"], 1, relative=0.015)
    return Case(
        f"laplace-{radius}",
        f"drop --case abadi-laplace --radius {radius} --tension {tension} --size {size} {size}",
        cost=size**2 * 1e4,
        checks=[ratio, MASS],
        title=f"Fig. 5: Laplace's law at ratio 1000, radius {radius}, σ = {tension}, {size}² cells",
        quick=size < 100,
    )


def apart(run, sizes):
    """The error in the gap between two resting drops, as box and drops grow."""
    errors = {}
    for size in sizes:
        result = run(f"drop_collision --case abadi-apart --half --size {2 * size} {size} --radius {size / 4}")
        errors[f"error_{size}"] = abs(result.measured["gap"] / (size / 2) - 1)
    order = math.log(errors[f"error_{sizes[0]}"] / errors[f"error_{sizes[-1]}"]) / math.log(sizes[-1] / sizes[0])
    return Run(measured={**errors, "order": order})


def convergence(name, sizes):
    checks = [Check(f"error at L = {size}", f"error_{size}") for size in sizes]
    return Case(
        name,
        lambda run: apart(run, sizes),
        cost=sum(size**2 for size in sizes) * 8e3,
        checks=[*checks, Check("order", "order", paper="near 2", at_least=1.7)],
        title="Figs 7 and 8: convergence of the gap between two drops",
    )


def undershoot(psi, reference):
    return Case(
        f"penalty-{psi}",
        f"drop_collision --case abadi-apart --half --as-published --set psi={psi}",
        cost=8e7,
        checks=[Check("least fraction", "least_fraction", reference=reference, against="reference", relative=0.05), DRIFT],
        title=f"Figs 9 and 10: undershoot with Ψ = {psi}, as published",
        quick=True,
    )


def lens(letter, row, size, steps, length, jump):
    return Case(
        f"lens-{letter}",
        f"liquid_lens --case abadi-{letter} --half --size {size[0]} {size[1]} --steps {steps}" + SINGLE,
        cost=size[0] * size[1] / 2 * steps,
        checks=[
            Check("length", "length", paper=length, relative=0.04),
            Check("length to the contour", "contour_length", paper=length),
            Check("pressure jump", "pressure_jump", paper=jump, relative=0.04),
            DRIFT,
        ],
        title=f"Table I row {row}: lens, {size[0]} × {size[1]} cells",
        picture=True,
    )


def spreading(letter, pair, size, steps, title):
    return Case(
        f"lens-{letter}",
        f"liquid_lens --case abadi-{letter} --half --size {size[0]} {size[1]} --steps {steps}" + SINGLE,
        cost=size[0] * size[1] / 2 * steps,
        checks=[Check(f"interface {pair} that is left", f"interface_{pair}", 0, paper=0, at_most=0), DRIFT],
        title=f"Fig. 11{letter}: {title}, {size[0]} × {size[1]} cells",
        picture=True,
    )


def first_time(name, test):
    return lambda run: next((time for time, value in series(run, name) if test(value)), None)


def collision(name, title, time, checks, speed=0.020248):
    return Case(
        name,
        f"drop_collision --case abadi-{name} --time {time} --sample-every 400 --write-every 4000" + SINGLE,
        cost=1e5 * (5000 + time * 80 / speed),
        checks=[*checks, DRIFT],
        title=title,
        picture=True,
        curves={"time": lambda run: run.series["collision_time"], "energy": lambda run: run.series["kinetic_energy"]},
    )


def draw_currents(axes, figures):
    for name, row in figures.items():
        if name.startswith("resting"):
            axes.semilogy(row["steps"][1:], row["speed"][1:], label=name)
    axes.set(xlabel="step", ylabel="largest speed")
    if axes.lines:
        axes.legend()


def draw_energy(axes, figures):
    for name, row in figures.items():
        if "energy" in row:
            axes.plot(row["time"], row["energy"], label=name)
    axes.set(xlabel="t*", ylabel="kinetic energy over that of the launch")
    if axes.lines:
        axes.legend()


ROUND_OFF = Check("largest speed", "max_speed", 0, paper="round-off", at_most=1e-13)
SMALL_DROP = "drop --case abadi-resting --size 41 41 --radius 12 --steps 40000"
ONE_DROP = Check("drops at the end", "drops", paper=1, against="paper", absolute=0)
CONTACT = Check("t* of contact", first_time("covered_1", lambda share: share > 0), paper=0.68)

paper = Paper(
    title="Cahn-Hilliard model",
    text="""
[The model](models/cahn-hilliard.md) of Abadi, Fakhari and Rahimian (2018); tables and figures are theirs. The paper gives
no run lengths or starting profiles. Lenses are compared with two circular caps on Neumann's triangle. Collisions have no
theory. The paper's drops touch at t* = 0.68, but from its stated distance they cannot before t* = 1, so its times come earlier
than those here.
""",
    cases=[
        resting("resting-published", SMALL_DROP + " --as-published", 7e7, "Figs 2 and 4a: drop at rest, radius 12, as published", ROUND_OFF, DRIFT),
        resting("resting", SMALL_DROP, 7e7, "The same, cured", ROUND_OFF, MASS),
        resting(
            "resting-three",
            "drop_collision --case abadi-resting --size 51 41 --radius 11 --steps 200000",
            4.2e8,
            "Figs 3 and 4b: two drops in contact, radius 11",
            replace(ROUND_OFF, known_miss="the whole box drifts"),
            MASS,
        ),
        laplace(15, 1e-3, 81), laplace(20, 1e-5, 91), laplace(25, 1e-4), laplace(35, 5e-4, 131),
        convergence("convergence-small", (50, 100, 200)), convergence("convergence", (100, 200, 400)),
        undershoot(0, -0.0067), undershoot(1e-4, -0.0033),
        lens("b", 1, (160, 90), 80_000, 80.62, 2.134e-6),
        lens("c", 2, (160, 72), 600_000, 113.07, 5.922e-7),
        lens("d", 3, (120, 100), 70_000, 66.046, 2.378e-6),
        spreading("e", 13, (140, 150), 50_000, "the lens sinks"),
        spreading("f", 23, (250, 90), 60_000, "the lens becomes a film"),
        collision("merge", "Table II case 1, Figs 15 and 17: one liquid", 2,
                  [Check("t* of merging", first_time("drops", lambda count: count == 1), paper=0.68), ONE_DROP]),
        collision("merge-light", "Fig. 16: one liquid, density ratio 4", 5, [ONE_DROP], 0.015811),
        collision("join", "Table II case 2, Fig. 17: two liquids join and break up", 12,
                  [CONTACT, Check("share of drop 1 that is covered at the end", "covered_1", paper=0, at_most=0,
                                  known_miss="the drops draw apart until 3 % is covered at t* = 10, but the neck holds; the paper's breaks at 9.08")]),
        collision("engulf", "Table II case 3, Fig. 18: one drop engulfs the other", 7.5,
                  [CONTACT, Check("t* when drop 1 is covered", first_time("covered_1", lambda share: share > 0.999), paper=6.68, at_most=7.5)]),
        collision("bounce", "Table II case 4, Fig. 18: the drops bounce", 4,
                  [Check("largest share that is covered", lambda run: max(run.series["covered_1"]), paper=0, at_most=0),
                   Check("gap at the end", "gap", at_least=4)]),
    ],
    plots=[
        Plot("currents", "The currents round resting drops (Fig. 4).", draw_currents),
        Plot("energy", "Kinetic energy in the collisions (Fig. 19).", draw_energy),
    ],
    gaps=[
        Gap("Figs 1, 6 and 14", "a plot of the energy and two sketches, with no result"),
        Gap("Fig. 4 at other mobilities", "`--mobility` varies it; the paper's curves are given only as plots"),
        Gap("Figs 12 and 13: the sinking lens with the linear and the harmonic viscosity", "each is a composition of its own, which no `--model` names"),
        Gap("Fig. 20: the largest local kinetic energy", "the example reports the total energy and the largest speed"),
    ],
)
