"""Simonis et al. (2023) and Semprebon et al. (2016): the free-energy model."""

from dataclasses import replace

from runner import Case, Check, Paper, Plot, Result, Run

MASS = Check("mass drift", "mass_drift", at_most=1e-11)

#: Ca: deformation and inclination of a sharp drop in Stokes flow, in a box of 8 by 8 radii.
STOKES = {0.05: (0.0522, 41.8), 0.1: (0.1039, 38.7), 0.2: (0.204, 32.7), 0.3: (0.297, 27.4)}
PINNED = "the lattice pins an interface of W = 2.27"


def tension_ratio(run):
    return run.measured["tension"] / run.expected["tension"]


def flat(width, reference):
    return Case(
        f"flat-{width:g}",
        f"flat_interface --as-published --width {width} --set kappa=0.002,0.002 gamma=1",
        cost=64 * 4e4,
        checks=[Check("σ / theory", tension_ratio, 1, reference=reference, against="reference", absolute=0.002), MASS],
        title=f"Flat interface, W = {width:g}",
        quick=True,
    )


def flat_steep(width, reference, cells=64, known_miss=""):
    """In a box of 62 cells the interfaces lie on cell centres, and in one of 64 between them."""
    ratio = Check("σ / theory", tension_ratio, 1, reference=reference, against="reference", absolute=0.003, known_miss=known_miss)
    return Case(
        f"flat-steep-{width}" + ("" if cells == 64 else "-centred"),
        f"flat_interface --model free-energy-steep --width {width} --set kappa=0.02 gamma=1 --steps 20000"
        + ("" if cells == 64 else f" --size {cells} 1"),
        cost=cells * 2e4,
        checks=[ratio, MASS],
        title=f"Flat interface, order 6, W = {width}" + ("" if cells == 64 else ", on cell centres"),
    )


def instability(name, option, title, speed):
    command = f"flat_interface --model free-energy --set kappa=0.02,0.02 gamma=1 --steps 60000{option}"
    return Case(name, command, cost=64 * 6e4, checks=[speed], title=title)


def laplace(radius, reference):
    return Case(
        f"laplace-{radius}",
        f"drop --case free-energy-laplace --radius {radius}",
        cost=(4 * radius) ** 2 * 1e4,
        checks=[
            Check("ΔP R / σ", tension_ratio, 1, reference=reference, relative=0.015),
            Check("largest speed", "max_speed", at_most=1e-6),
            MASS,
        ],
        title=f"Laplace's law, radius {radius}",
        quick=radius == 16,
    )


def lens(name, upper, lower):
    return Case(
        f"lens-{name}",
        f"liquid_lens --case free-energy-{name}",
        cost=112 * 72 * 24e3,
        checks=[
            Check("upper angle", "upper_angle", reference=upper, absolute=1.5),
            Check("lower angle", "lower_angle", reference=lower, absolute=1.5),
            MASS,
        ],
        title=f"Lens, {name} tensions",
        quick=True,
        picture=True,
    )


def shear(ca, deformation, inclination):
    return Case(
        f"shear-{ca}",
        f"sheared_drop --case small-2d --as-published --ca {ca}" + (" --strain 0.8" if ca == 0.05 else ""),
        cost=128**2 * 15360 * 14 * ca,
        checks=[
            Check("D", "deformation", STOKES[ca][0], reference=deformation, relative=0.06),
            Check("θ", "inclination", STOKES[ca][1], reference=inclination, absolute=2),
            MASS,
        ],
        title=f"2D shear, radius 16, W = 3.2, Ca {ca}",
        quick=ca < 0.2,
    )


def deformation_curve(radius, ca):
    theory = STOKES.get(ca, (None, None))
    resolved = radius > 30
    return Case(
        f"curve-{radius}-{ca}",
        f"sheared_drop --case simonis-{radius} --as-published --ca {ca}",
        cost=(8 * radius) ** 2 * 60 * radius**2 * 14 * ca,
        checks=[
            Check("D", "deformation", lambda run: theory[0], relative=theory[0] and 0.06,
                  known_miss=PINNED if not resolved and ca in (0.2, 0.3) else ""),
            Check("θ", "inclination", lambda run: theory[1], absolute=theory[1] and 2,
                  known_miss="" if resolved or not theory[1] else PINNED),
        ],
        title=f"Fig. 3: radius {radius}, Ca {ca}",
    )


def wider_curve(ca):
    """The same drop with an interface that the lattice does not pin."""
    case = deformation_curve(30, ca)
    checks = [replace(check, known_miss="") for check in case.checks]
    return Case(f"wider-30-{ca}", f"{case.command} --ch 0.0533", case.cost, checks, f"{case.title}, W = 3.2")


def taylor(ratio, strain, single=False):
    return Case(
        f"taylor-{ratio}",
        f"sheared_drop --case taylor-3d --viscosity-ratio {ratio} --strain {strain} --half" + " --precision single" * single,
        cost=96**3 / 2 * 6144 * strain,
        checks=[Check("D", "deformation", relative=0.12), Check("θ", "inclination"), Check("mass drift", "mass_drift") if single else MASS],
        title=f"3D shear, radius 16 in 96³, Ca 0.1, viscosity ratio {ratio}",
        picture=ratio == 1,
    )


def at_strain(name, strain):
    """The entry of a series in the row nearest to a strain."""
    return lambda run: min(zip(run.series["strain"], run.series[name]), key=lambda row: abs(row[0] - strain))[1]


def length(strain, reference):
    value = at_strain("half_length", strain)
    return Check(f"L / a at strain {strain}", lambda run: value(run) / 16, reference=reference, against="reference", relative=0.03)


def breaks(run):
    return max(run.series["drops"]) > 1


def search(command, whole, broken, halvings):
    """Bisects between a capillary number that leaves the drop whole and one that breaks it, and tries both."""

    def study(start):
        low, high = whole, broken
        for _ in range(halvings):
            middle = round((low + high) / 2, 4)
            low, high = (low, middle) if breaks(start(f"{command} --ca {middle}")) else (middle, high)
        below, above = start(f"{command} --ca {low}"), start(f"{command} --ca {high}")
        bracket = {"whole": None if breaks(below) else low, "broken": high if breaks(above) else None}
        return Run(measured={**bracket, "mass_drift": below.measured["mass_drift"]})

    return study


def critical(name, title, command, cost, bracket, paper):
    checks = [
        Check("largest Ca found whole", "whole", paper=paper),
        Check("smallest Ca found broken", "broken", paper=paper),
        Check("mass drift", "mass_drift"),
    ]
    return Case(name, search(command, *bracket), cost=cost * bracket[2], checks=checks, title=title)


def resting(name, option, order, radius):
    return Case(
        name,
        f"drop --case simonis-resting{option}",
        cost=1.6e8,
        checks=[
            Check("largest φ", lambda run: 2 * run.measured["largest_fraction"] - 1, **order, against="reference", absolute=0.002),
            Check("radius", "radius", reference=radius, against="reference", absolute=0.1),
        ],
        title=f"Fig. 8: resting drop, order {name[-1]}",
    )


def longest(run):
    return max(length or 0 for length in run.series["half_length"]) / 20


def mill(ca, is_wider=False):
    """The bounds are the paper's words: little deformation up to 0.04, then far more than in shear, and breakup above 0.25."""
    if ca < 0.05:
        checks = [Check("D", "deformation", paper="little", at_most=0.1)]
    elif ca < 0.25:
        checks = [Check("D", "deformation", paper="above that in shear", at_least=1.5 * STOKES[ca][0], known_miss=PINNED * (ca == 0.1 and not is_wider)), Check("drops", "drops", paper=1, at_most=1)]
    else:
        checks = [Check("largest half length over the radius", longest, paper="breaks", at_least=4)]
    command = f"four_roller_mill --case simonis-steady --quarter --as-published --precision single --ca {ca}"
    cost = 400**2 * 38400 * (1.33 + 14 * ca)
    if not is_wider:
        return Case(f"mill-{ca}", command, cost, checks, f"Fig. 6: the mill at Ca = {ca}, as published")
    stokes = [Check("D, against a 2D Stokes flow without rollers", "deformation", 0.212, relative=0.1)] * (ca == 0.1)
    return Case(f"wider-mill-{ca}", f"{command} --ch 0.08", cost, checks + stokes, f"Fig. 6: the mill at Ca = {ca}, with W = 3.2")


MILL = (0.02, 0.04, 0.1, 0.2, 0.3)
MILL_BREAKUP = Case(
    "mill-breakup",
    "four_roller_mill --case simonis-breakup --quarter --as-published --precision single",
    cost=400**2 * 192e3,
    checks=[
        Check("largest half length over the radius", longest, at_least=4),
        Check("the same at the end, when the thread has broken", lambda run: run.measured["half_length"] / 20, at_most=1.5),
    ],
    title="Fig. 7: the mill at Ca = 0.42, as published",
    picture=True,
)


def draw_curve(quantity, index, label):
    def draw(axes, figures):
        axes.plot(list(STOKES), [row[index] for row in STOKES.values()], "k-", label="sharp drop, Stokes flow")
        for prefix, marker, name in (("shear-", "o", "radius 16, W = 3.2"), ("curve-30-", "s", "radius 30, W = 2.27"), ("wider-30-", "D", "radius 30, W = 3.2"), ("curve-64-", "^", "radius 64")):
            points = [(float(case[len(prefix):]), row[quantity]) for case, row in figures.items() if case.startswith(prefix)]
            if points:
                axes.plot(*zip(*points), marker, label=name)
        axes.set(xlabel="Ca", ylabel=label)
        axes.legend()

    return draw


#: At the paper's Pe of 0.43, so small a drop dissolves faster than it stretches.
SMALL_3D = "sheared_drop --case simonis-breakup-3d --half --size 200 40 60 --radius 10 --ch 0.15 --re 0.25 --pe 5 --viscosity 0.5 0.5 --precision single"
PIECES = Check("most pieces", lambda run: max(run.series["drops"]), at_least=2)

paper = Paper(
    title="Free-energy model",
    text="""
[The model](../models/free-energy.md) of Simonis et al. (2023); figure numbers are theirs. They show deformation D and
inclination θ only as plots, and give no box sizes, so the comparison is with theory. In 2D that is a boundary-integral
solution for a sharp drop in the same box. In 3D it is Taylor's law with the wall correction of Shapira and Haber.
A 2D thread has no capillary instability and breaks once it is a few interface widths thin, so a critical capillary
number in 2D depends on Ch, Pe and the box, and has no bound here.
""",
    cases=[
        flat(2.274, 0.9633), flat(4, 0.9914), flat(8, 0.9979),
        flat_steep(4, 0.977, known_miss="the tension depends on where the interface lies, and the next case gives the reference"),
        flat_steep(4, 0.977, cells=62), flat_steep(8, 0.996),
        instability("unstable", " --as-published", "The slow instability, as published", Check("largest speed", "max_speed", reference=0.13)),
        instability("smoothed", "", "The same with the smoothed velocity", Check("largest speed", "max_speed", at_most=1e-6)),
        laplace(16, 0.9919), laplace(24, 0.9916), laplace(32, 0.9919),
        lens("equal", 60.1, 60.1), lens("unequal", 82.0, 38.3),
        shear(0.05, 0.0543, 43.1), shear(0.1, 0.1080, 39.9), shear(0.2, 0.2107, 33.0),
        Case(
            "small-3d",
            "sheared_drop --case small-3d --as-published --half",
            cost=72 * 24 * 72 * 3456,
            checks=[
                Check("D", "deformation", relative=0.12),
                Check("D, against the reference", "deformation", reference=0.1251, against="reference", relative=0.03),
                Check("θ", "inclination", reference=38.9),
                MASS,
            ],
            title="3D shear, radius 12, Ca 0.1",
            ),
        taylor(1, 1.1), taylor(3, 2, single=True),
        Case(
            "breakup",
            "sheared_drop --case small-breakup --as-published --sample-every 768 --write-every 768",
            cost=320 * 64 * 46080,
            checks=[length(3, 2.45), length(12, 4.96), Check("pieces at strain 30", "drops", reference=5, at_least=2), MASS],
            title="2D breakup, radius 16, Ca 1",
                picture=True,
        ),
        *(deformation_curve(30, ca) for ca in STOKES),
        wider_curve(0.1),
        deformation_curve(64, 0.1), deformation_curve(128, 0.1),
        Case("breakup-3d-small", SMALL_3D + " --ca 0.54", 200 * 20 * 60 * 24e3, [PIECES],
             "Fig. 5 at a third of the radius (Ch 0.15, Re 0.25, Pe 5, Ca 0.54)", picture=True),
        critical("critical-2d", "Critical Ca in 2D", "sheared_drop --case simonis-critical-2d", 1.6e11, (0.4, 1.2, 4), 0.7),
        critical("critical-3d", "Critical Ca in 3D", "sheared_drop --case simonis-breakup-3d --half", 1.35e13, (0.3, 0.54, 4), 0.42),
        Case("breakup-2d", "sheared_drop --case simonis-breakup-2d --as-published --precision single --write-every 48000", 1.5e11, [PIECES], "Fig. 4: breakup in 2D, as published", picture=True),
        Case("breakup-3d", "sheared_drop --case simonis-breakup-3d --as-published --half", 1.35e13, [PIECES], "Fig. 5: breakup in 3D", picture=True),
        *map(mill, MILL), *(mill(ca, is_wider=True) for ca in MILL), MILL_BREAKUP,
        resting("resting-2", "", {"theory": lambda run: 1 + 2.27 / (6 * run.measured["radius"]), "paper": 1.027, "reference": 1.0194}, 19.70),
        resting("resting-6", " --model free-energy-steep --mobility 1 --set kappa=0.03", {"paper": 1, "reference": 1.0028}, 19.94),
    ],
    plots=[
        Plot("deformation", "Steady deformation in 2D shear (Fig. 3).", draw_curve("D", 0, "deformation D")),
        Plot("inclination", "Steady inclination in 2D shear (Fig. 3).", draw_curve("θ", 1, "inclination θ, degrees")),
    ],
    is_published=True,
    results=[
        Result("Fig. 3", "a drop in shear", [f"curve-30-{ca}" for ca in STOKES], ["wider-30-0.1", "curve-64-0.1"],
               short="At the smallest of three radii, and for one Ca at the second; the largest costs 1.4e12 cell updates a point.",
               cause="At the smallest radius the lattice pins the paper's interface of W = 2.27. The second column has the same scheme with wider ones: W = 3.2 at that radius, and the paper's 4.85 at the second.",
               why_not="the largest radius is too costly"),
        Result("Fig. 4", "breakup in 2D", ["breakup-2d"]),
        Result("Fig. 5", "breakup in 3D", cured=["breakup-3d-small"], why_not="the paper's size is too costly",
               short="At a third of the radius and four times the Reynolds number; the paper's costs 1.4e13 cell updates."),
        Result("Fig. 6", "the four-roller mill", [f"mill-{ca}" for ca in MILL], [f"wider-mill-{ca}" for ca in MILL],
               cause="At the paper's W = 2.28 the lattice pins the interface, and D at Ca = 0.1 falls just short of its bound. The correction is W = 3.2."),
        Result("Fig. 7", "breakup in the mill", ["mill-breakup"]),
        Result("Fig. 8", "a resting drop at two orders", cured=["resting-2", "resting-6"]),
    ],
)
