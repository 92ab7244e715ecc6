"""Abadi, Fakhari and Rahimian (2018): the ternary Cahn-Hilliard model."""

import math
from dataclasses import replace

from runner import Case, Check, Paper, Plot, Result, Run, as_published

MASS = Check("mass drift", "mass_drift", at_most=1e-9)
#: Without a bound: the published scheme does not conserve, and neither does single precision.
DRIFT = Check("mass drift", "mass_drift")
SINGLE = " --precision single"


def series(run, name):
    """The (time, value) pairs of a collision."""
    return [(time, value) for time, value in zip(run.series["collision_time"], run.series[name]) if value is not None]


def resting(name, command, cost, title, speed, mass):
    curves = {"steps": lambda run: run.series["step"], "speed": lambda run: run.series["max_speed"]}
    return Case(name, command, cost, [speed, mass], title, curves=curves)


def published(case, options="", known_miss="", **changes):
    """The published scheme does not conserve the phases, so its drift has no bound."""
    checks = [DRIFT if check in (MASS, DRIFT) else replace(check, known_miss=known_miss) for check in case.checks]
    return as_published(case, options, **{"checks": checks, **changes})


def laplace(radius, tension):
    ratio = Check("ΔP R / σ", lambda run: run.measured["tension"] / run.expected["tension"], 1, relative=0.015)
    return Case(
        f"laplace-{radius}",
        f"drop --case abadi-laplace --radius {radius} --tension {tension} --quarter",
        cost=100**2 * 1e4,
        checks=[ratio, MASS],
        title=f"Fig. 5: Laplace's law at ratio 1000, radius {radius}, σ = {tension}",
        quick=radius == 20,
    )


def apart(run, sizes, options):
    """The error in the gap between two resting drops, as box and drops grow."""
    errors = {}
    for size in sizes:
        result = run(f"drop_collision --case abadi-apart --half --size {2 * size} {size} --radius {size / 4}{options}")
        errors[f"error_{size}"] = abs(result.measured["gap"] / (size / 2) - 1)
    order = math.log(errors[f"error_{sizes[0]}"] / errors[f"error_{sizes[-1]}"]) / math.log(sizes[-1] / sizes[0])
    return Run(measured={**errors, "order": order})


def convergence(name, sizes, options=""):
    checks = [Check(f"error at L = {size}", f"error_{size}") for size in sizes]
    return Case(
        name,
        lambda run: apart(run, sizes, options),
        cost=sum(size**2 for size in sizes) * 8e3,
        checks=[*checks, Check("order", "order", paper="near 2", at_least=1.7)],
        title="Figs 7 and 8: convergence of the gap between two drops" + ", as published" * bool(options),
    )


def undershoot(psi, reference):
    return Case(
        f"penalty-{psi}",
        f"drop_collision --case abadi-apart --half --as-published --set psi={psi}",
        cost=8e7,
        checks=[Check("least fraction", "least_fraction", reference=reference, against="reference", relative=0.05), DRIFT],
        title=f"Figs 9 and 10: undershoot with Ψ = {psi}, as published",
        quick=psi > 0,
    )


def lens(letter, row, steps, length, jump):
    return Case(
        f"lens-{letter}",
        f"liquid_lens --case abadi-{letter} --half --steps {steps} --sample-every 1000" + SINGLE,
        cost=125 * 150 * steps,
        checks=[
            Check("length", "length", paper=length, relative=0.04),
            Check("length to the contour", "contour_length", paper=length),
            Check("pressure jump", "pressure_jump", paper=jump, relative=0.04),
            DRIFT,
        ],
        title=f"Table I row {row}: lens",
        picture=True,
    )


def spreading(letter, pair, steps, title):
    return Case(
        f"lens-{letter}",
        f"liquid_lens --case abadi-{letter} --half --steps {steps} --sample-every 1000" + SINGLE,
        cost=125 * 150 * steps,
        checks=[Check(f"interface {pair} that is left", f"interface_{pair}", 0, paper=0, at_most=0), DRIFT],
        title=f"Fig. 11{letter}: {title}",
        picture=True,
    )


def first_time(name, test):
    return lambda run: next((time for time, value in series(run, name) if test(value)), None)


def collision(name, title, time, checks, speed=0.020248, distance=3.4):
    return Case(
        name,
        f"drop_collision --case abadi-{name} --distance {distance} --time {time} --sample-every 400 --write-every 4000" + SINGLE,
        cost=1e5 * (5000 + time * 80 / speed),
        checks=[*checks, DRIFT],
        title=title,
        picture=True,
        curves={"time": lambda run: run.series["collision_time"], "energy": lambda run: run.series["kinetic_energy"]},
    )


def recovered(run):
    """The largest kinetic energy after its first minimum, over that of the launch."""
    energy = [value for _, value in series(run, "kinetic_energy")]
    first = next(k for k in range(1, len(energy) - 1) if energy[k] < 0.5 and energy[k + 1] > energy[k])
    return max(energy[first:])


CASES = ("merge", "join", "engulf", "bounce")


def energies(run):
    runs = {name: run(COLLISIONS[name].command) for name in CASES[:2]}
    return Run(measured={name: recovered(result) for name, result in runs.items()})


def peak_of(run, name, options=""):
    """The peak comes as the film of gas breaks, and lasts a few hundred steps."""
    return max(run(f"drop_collision --case abadi-{name} --distance 3.4 --time 1.6 --sample-every 40" + SINGLE + options).series["peak_energy"])


#: Choices that act only inside a diffuse interface.
INSIDE = {"the mean kinematic viscosity": " --policy kinematic-mean", "the harmonic viscosity": " --policy harmonic-mean", "half the mobility": " --mobility 0.01"}


def peaks_inside(run):
    return Run(measured={f"case {number} with {choice}": peak_of(run, name, options) for choice, options in INSIDE.items() for number, name in ((1, "merge"), (3, "engulf"))})


def peaks(run):
    found = {name: peak_of(run, name) for name in CASES}
    return Run(measured={**found, "lead": found["engulf"] / max(peak for name, peak in found.items() if name != "engulf")})


def sinking(name, options="", known_miss=""):
    """The step at which the lens leaves the lightest fluid, under each rule for the viscosity."""
    rules = {"step": "", "linear": " --policy kinematic-mean", "harmonic": " --policy harmonic-mean"}

    def parts(found):
        return next((step for step, left in zip(found["step"], found["interface_13"]) if left == 0), math.inf)

    def study(run):
        command = "liquid_lens --case abadi-e --half --steps 15000 --sample-every 50" + SINGLE + options
        steps = {rule: parts(run(command + policy).series) for rule, policy in rules.items()}
        return Run(measured={**steps, "ratio": steps["harmonic"] / min(steps["step"], steps["linear"])})

    checks = [Check(f"step at which it parts, {rule} viscosity", rule) for rule in rules]
    soonest = Check("the last over the earlier of the others", "ratio", at_most=0.99, known_miss=known_miss)
    return Case(name, study, 8.4e8, [*checks, soonest], "Fig. 13: the lens parts soonest with the harmonic viscosity" + ", as published" * bool(options))


def ripening(run):
    whole, quarter = (run("drop_collision --case abadi-resting --size 72 72 --radius 12 --steps 150000 --sample-every 30000" + part) for part in ("", " --half"))
    apart = whole.series["separation"]
    return Run(measured={"early": apart[1], "late": apart[-1], "speeds": quarter.measured["max_speed"] / whole.measured["max_speed"]})


def draw_currents(axes, figures):
    for name, row in figures.items():
        if name.startswith("resting"):
            axes.semilogy(row["steps"][1:], row["speed"][1:], label=name)
    axes.set(xlabel="step", ylabel="largest speed")
    if axes.lines:
        axes.legend()


def draw_energy(axes, figures):
    for name, row in figures.items():
        if "energy" in row and not name.endswith("published"):
            axes.plot(row["time"], row["energy"], label=name)
    axes.set(xlabel="t*", ylabel="kinetic energy over that of the launch")
    if axes.lines:
        axes.legend()


ROUND_OFF = Check("largest speed", "max_speed", 0, paper="round-off", at_most=1e-13)
SMALL_DROP = "drop --case abadi-resting --size 41 41 --radius 12 --steps 40000"
ONE_DROP = Check("drops at the end", "drops", paper=1, against="paper", absolute=0)
CONTACT = Check("t* of contact", first_time("covered_1", lambda share: share > 0), paper=0.68)

RIPENS = "the currents fall to 5e-12 by step 1,000,000, and then grow again"
MIRRORED = ("Ripening between the two drops of phase 1 grows from round-off, and in the whole box it takes over at 5e-12. "
            "The corrected run is a quarter of the box, whose mirrors keep the two equal. The case `ripening` shows that growth, and that the mirrors change nothing else.")
NEGATIVE = "the linear density turns negative in the gas, and the run diverges; the graded density of the corrected model holds"
RESTING = resting("resting", "drop --case abadi-resting", 3.1e9, "Figs 2 and 4a: a drop at rest", ROUND_OFF, MASS)
LAPLACE = [laplace(15, 1e-3), laplace(20, 1e-5), laplace(25, 1e-4), laplace(35, 5e-4)]
LENSES = [
    lens("b", 1, 80_000, 80.62, 2.134e-6),
    lens("c", 2, 600_000, 113.07, 5.922e-7),
    lens("d", 3, 70_000, 66.046, 2.378e-6),
    spreading("e", 13, 50_000, "the lens sinks"),
    spreading("f", 23, 60_000, "the lens becomes a film"),
]
COLLISIONS = {
    case.name: case
    for case in (
        collision("merge", "Table II case 1, Figs 15 and 17: one liquid", 7,
                  [Check("t* of merging", first_time("drops", lambda count: count == 1), paper=0.68), ONE_DROP]),
        collision("merge-light", "Fig. 16: one liquid, density ratio 4", 5, [ONE_DROP], 0.015811),
        collision("join", "Table II case 2, Fig. 17: two liquids join and break up", 11,
                  [CONTACT, Check("share of drop 1 that is covered at the end", "covered_1", paper=0, at_most=0)]),
        collision("engulf", "Table II case 3, Fig. 18: one drop engulfs the other", 7.5,
                  [CONTACT, Check("t* when drop 1 is covered", first_time("covered_1", lambda share: share > 0.999), paper=6.68, at_most=7.5)]),
        collision("bounce", "Table II case 4, Fig. 18: the drops bounce", 7,
                  [Check("largest share that is covered", lambda run: max(run.series["covered_1"]), paper=0, at_most=0),
                   Check("gap at the end", "gap", at_least=4)], distance=4),
    )
}

paper = Paper(
    title="Cahn-Hilliard model",
    text="""
[The model](../models/cahn-hilliard.md) of Abadi, Fakhari and Rahimian (2018); tables and figures are theirs. The paper gives
no run lengths or starting profiles. Lenses are compared with two circular caps on Neumann's triangle. Collisions have no
theory. The paper's drops touch at t* = 0.68, but from its stated distance they cannot before t* = 1. So ours start 3.4 radii
apart in place of 4.
""",
    cases=[
        published(RESTING),
        resting("resting", SMALL_DROP, 7e7, "Figs 2 and 4a: a drop at rest, radius 12", ROUND_OFF, MASS),
        resting("resting-three-published", "drop_collision --case abadi-resting --as-published", 151**2 * 1.5e6,
                "Figs 3 and 4b: three drops in contact, as published", replace(ROUND_OFF, known_miss=RIPENS), DRIFT),
        resting("resting-three", "drop_collision --case abadi-resting --size 150 150 --half", 75**2 * 1.5e6,
                "Figs 3 and 4b: three drops in contact, in a quarter of the box", ROUND_OFF, MASS),
        Case("ripening", ripening, 1.25 * 72**2 * 1.5e5,
             [Check("distance between the centres of phases 1 and 2 at step 30,000", "early"), Check("the same at step 150,000", "late"),
              Check("largest speed in a quarter over that in the whole box", "speeds", 1, relative=1e-3)],
             "Three drops of radius 12: their asymmetry grows from round-off"),
        *map(published, LAPLACE), *LAPLACE,
        convergence("convergence-published", (100, 200, 400), " --as-published"), convergence("convergence", (100, 200, 400)),
        undershoot(0, -0.0067), undershoot(1e-4, -0.0033),
        *(published(case, known_miss=NEGATIVE * (case.name in ("lens-c", "lens-f"))) for case in LENSES), *LENSES,
        sinking("sinking-published", " --as-published", "with the harmonic viscosity the run diverges"), sinking("sinking"),
        *(published(case, known_miss=NEGATIVE) for case in COLLISIONS.values()), *COLLISIONS.values(),
        Case("energy", energies, 8e9,
             [Check(f"energy that comes back, case {number}", name, at_most=0.4) for number, name in ((1, "merge"), (2, "join"))],
             "Fig. 19: less than 40 % of the kinetic energy comes back"),
        Case("peak", peaks, 4.5e9, [*(Check(f"peak of case {number}", name) for number, name in enumerate(CASES, 1)), Check("peak of case 3 over that of the others", "lead", at_least=1, known_miss="case 1 ties with it")],
             "Fig. 20: case 3 has the largest local kinetic energy"),
        Case("peak-inside", peaks_inside, 6.8e9, [Check(f"peak of {key}", key) for key in (f"case {number} with {choice}" for choice in INSIDE for number in (1, 3))],
             "Fig. 20 under other choices for the inside of an interface"),
        Case("off-centre", "drop_collision --case abadi-join --half=false --size 400 260 --offset 0.5 --distance 3 --rest 1000 --time 4 --sample-every 400" + SINGLE,
             400 * 260 * 17e3,
             [Check("angular momentum at t* = 1.5 over that of the launch", lambda run: next(value for time, value in series(run, "angular_momentum") if time >= 1.5), 1, relative=0.1),
              Check("largest share of drop 1 that is covered", lambda run: max(run.series["covered_1"]), at_least=0.05)],
             "Case 2 off centre by a radius, which the paper does not have", picture=True),
    ],
    plots=[
        Plot("currents", "The currents round resting drops (Fig. 4).", draw_currents),
        Plot("energy", "Kinetic energy in the collisions (Fig. 19).", draw_energy),
    ],
    is_published=True,
    results=[
        Result("Fig. 2", "currents round a drop", ["resting-published"]),
        Result("Fig. 3", "currents round three drops", ["resting-three-published"], ["resting-three", "ripening"], cause=MIRRORED),
        Result("Fig. 4", "their decay", ["resting-published", "resting-three-published"], ["resting", "resting-three"]),
        Result("Fig. 5", "Laplace's law", [f"{case.name}-published" for case in LAPLACE], [case.name for case in LAPLACE]),
        Result("Fig. 7", "order of convergence", ["convergence-published"], ["convergence"]),
        Result("Fig. 8", "the gap between two drops", ["convergence-published"], ["convergence"]),
        Result("Fig. 9", "undershoots in time", ["penalty-0", "penalty-0.0001"]),
        Result("Fig. 10", "undershoots in space", ["penalty-0", "penalty-0.0001"]),
        Result("Table I", "three lenses", [f"lens-{each}-published" for each in "bcd"], [f"lens-{each}" for each in "bcd"]),
        Result("Fig. 11", "five lenses", [f"lens-{each}-published" for each in "bcdef"], [f"lens-{each}" for each in "bcdef"]),
        Result("Fig. 13", "three rules for the viscosity", ["sinking-published"], ["sinking"],
               cause="As published, the run with the harmonic viscosity diverges before the lens parts."),
        Result("Fig. 15", "drops merge", ["merge-published"], ["merge"]),
        Result("Fig. 16", "the same at a density ratio of 4", ["merge-light-published"], ["merge-light"]),
        Result("Fig. 17", "two liquids join and part", ["merge-published", "join-published"], ["merge", "join"]),
        Result("Fig. 18", "engulfing and bouncing", ["engulf-published", "bounce-published"], ["engulf", "bounce"],
               cause="The drops that bounce start from the stated 4 radii, and run to the figure's last frame."),
        Result("Fig. 19", "kinetic energy", cured=["energy"]),
        Result("Fig. 20", "its local peak", cured=["peak"], why_not="case 1 ties with case 3: both peaks are the burst of a diffuse film",
               cause="Cases 1 and 3 peak as the film of gas between the drops bursts. That film is thinner than an interface, so "
               "the rule for the viscosity and the mobility move both peaks by up to a fifth (`peak-inside`), which is ten times their difference."),
    ],
)
