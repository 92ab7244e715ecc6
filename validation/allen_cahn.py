"""Zhao and Lee (2022), and the benchmark of Hysing et al. (2009): the conservative Allen-Cahn model."""

from dataclasses import replace
from itertools import pairwise

from runner import Case, Check, Paper, Plot, Result, Run, as_published

MASS = Check("mass drift", "mass_drift", at_most=1e-9)
SINGLE_MASS = Check("mass drift", "mass_drift", at_most=1e-5)
FORMS = ("continuum", "potential", "stress")

#: The largest u² of the three forms in each row of Tables I to III.
CURRENTS = {
    ("I", "1-width-2", "W = 2"): (2.6e-14, 2.0e-11, 5.9e-13),
    ("I", "1-width-3", "W = 3"): (2.3e-15, 4.8e-14, 1.4e-13),
    ("I", "1-width-4", "W = 4"): (4.4e-16, 1.6e-15, 3.2e-14),
    ("II", "2-la-16", "La = 16"): (8.5e-14, 1.1e-12, 3.8e-12),
    ("II", "2-la-4", "La = 4"): (2.2e-14, 3.2e-13, 1.1e-12),
    ("II", "2-la-1", "La = 1"): (5.3e-15, 1.1e-13, 4.3e-13),
    ("II", "2-la-0.25", "La = 0.25"): (2.4e-15, 5.1e-14, 1.8e-13),
    ("III", "3-la-16", "La = 16"): (5.0e-12, 8.0e-12, 1.2e-10),
    ("III", "3-la-4", "La = 4"): (4.5e-12, 5.4e-12, 3.1e-11),
    ("III", "3-la-1", "La = 1"): (3.9e-12, 4.1e-12, 8.7e-12),
    ("III", "3-la-0.25", "La = 0.25"): (2.9e-12, 2.7e-12, 3.5e-12),
}


def currents(table, name, row, paper):
    def study(run):
        command = f"drop --case zhao-table-{name} --as-published --quarter --policy" + " frozen" * (table != "III")
        return Run(measured={form: run(f"{command} {form}").measured["max_speed"] ** 2 for form in FORMS})

    checks = [Check(f"largest u², {form}", form, paper=u2, at_least=u2 / 4, at_most=4 * u2) for form, u2 in zip(FORMS, paper)]
    steps = 3.5e6 / float(name.split("-")[-1]) ** 0.5 if table == "III" else 3e4
    return Case(f"table-{name}", study, 3 * 50 * 50 * steps, checks, f"Table {table} and Fig. 1: {row}, as published")


#: Table IV: the length of the lens over that of the box, in theory and at each of `DIAMETERS`.
LENSES = {
    "0.8": (0.6128, 0.57493, 0.59372, 0.59954, 0.60387),
    "1.0": (0.5540, 0.53994, 0.54804, 0.55047, 0.55192),
    "1.2": (0.5220, 0.51734, 0.52111, 0.52185, 0.52149),
    "1.4": (0.5014, 0.50192, 0.50289, 0.50273, 0.50220),
}
DIAMETERS = (40, 80, 120, 160)


def lens(ratio, diameter):
    theory, *paper = LENSES[ratio]
    side, steps = diameter * 5 // 2, {"0.8": 3000, "1.0": 2000}.get(ratio, 1500) * diameter
    length = Check("d / L", lambda run: run.measured["contour_length"] / side, theory, paper[DIAMETERS.index(diameter)], against="paper", relative=0.025)
    return Case(
        f"lens-{ratio}-{diameter}",
        f"liquid_lens --case zhao-{ratio} --as-published --half --size {side} {side} --radius {diameter // 2} --steps {steps}"
        + " --precision single" * (diameter > 40),
        cost=side**2 / 2 * steps,
        checks=[length],
        title=f"Table IV, Figs 3 and 4: σ* = {ratio}, D = {diameter}, as published",
        picture=(ratio, diameter) == ("0.8", 160),
    )


def draw_lenses(axes, figures):
    for colour, (ratio, (theory, *paper)) in enumerate(LENSES.items()):
        found = [(size, figures[f"lens-{ratio}-{size}"]["d / L"]) for size in DIAMETERS if f"lens-{ratio}-{size}" in figures]
        axes.axhline(theory, color=f"C{colour}", linewidth=0.7)
        axes.plot(DIAMETERS, paper, f"C{colour}x")
        axes.plot(*zip(*found), f"C{colour}o", fillstyle="none", label=f"σ* = {ratio}")
    axes.set(xlabel="D", ylabel="d / L")
    axes.legend()


MORPHOLOGIES = {"1a-1": "I-A(1)", "1a-2": "I-A(2)", "1b-1": "I-B(1)", "1b-2": "I-B(2)", "2": "II", **{f"3-{k}": f"III({k})" for k in range(1, 7)}}


def morphology(name, published):
    def worst(run):
        return max(abs(run.measured[key] - run.expected[key]) for key in ("interface_12", "interface_13", "interface_23"))

    return Case(
        f"pair-{name}" + "-published" * published,
        f"drop_pair --case zhao-{name} --half" + " --as-published" * published,
        cost=100 * 50 * 2e4,
        checks=[Check("phase that spreads", "spreading_phase", absolute=0), Check("worst length of an interface, off by", worst, at_most=0.06)],
        title=f"Table V and Fig. 6: {MORPHOLOGIES[name]}" + ", as published" * published,
        picture=published and name in ("1a-1", "2", "3-1", "3-6"),
    )


RISE = {key: lambda run, key=key: run.series[key] for key in ("benchmark_time", "centre_of_mass", "rise_velocity")}


def hysing(number, name, options, title):
    bound = {1: 0.02, 2: 0.03}[number]
    return Case(
        f"hysing-{number}{name}",
        f"rising_bubble --case hysing-{number} --half{options}",
        cost=80 * 320 * 16800,
        checks=[
            Check("centre of mass at t = 3", "centre_of_mass", relative=bound),
            Check("peak velocity", "peak_velocity", relative=bound),
            Check("least circularity", "least_circularity"),
            SINGLE_MASS if "single" in options else MASS,
        ],
        title=f"Hysing et al., case {number}, D = 80{title}",
        quick=not name and number == 1,
        picture=not name,
    )


def paper_bubble(diameter):
    return Case(
        f"bubble-{diameter}",
        f"rising_bubble --case zhao-2022 --as-published --half --size {2 * diameter} {4 * diameter}",
        cost=4 * diameter**2 * 250 * diameter,
        checks=[Check("centre of mass at the end", "centre_of_mass"), Check("peak velocity", "peak_velocity", 0.2417)],
        title=f"Figs 7 and 8: D = {diameter}, W = 2, as published",
        curves=RISE,
        quick=diameter == 40,
    )


def bubble_convergence(run):
    coarse, fine = (run(paper_bubble(diameter).command).measured for diameter in (80, 160))
    return Run(measured={key: coarse[key] / fine[key] for key in ("centre_of_mass", "peak_velocity", "circularity")})


def converged(name, title, keys):
    checks = [Check(f"{key.replace('_', ' ')} at D = 80 over that at 160", key, 1, relative=0.02) for key in keys]
    return Case(name, bubble_convergence, 4.6e9, checks, title)


def draw_rise(axes, figures):
    for size in (40, 80, 160):
        axes.plot(figures[f"bubble-{size}"]["benchmark_time"], figures[f"bubble-{size}"]["rise_velocity"], label=f"as published, D = {size}")
    axes.plot([0.92], [0.2417], "k+", markersize=12, label="peak of Hysing et al.")
    axes.set(xlabel="time", ylabel="rise velocity")
    axes.legend()


def wide_tank(run):
    light, lighter = (run(f"rising_bubble --case air-wide --half --density {gas} 1") for gas in (0.01, 0.001))
    speeds = lighter.series["rise_velocity"]
    late = speeds[3 * len(speeds) // 4 :]
    return Run(measured={"speed": speeds[-1], "ratio": speeds[-1] / light.measured["rise_velocity"], "spread": max(late) / min(late) - 1})


CONTACTS = {("partial", 1): 6.1, ("partial", 8): 9, ("double", 1): 5.6}


def cruise(run, key="bubble_velocity"):
    speeds = [speed for time, speed in zip(run.series["scaled_time"], run.series[key]) if 15 <= time <= 20]
    return sum(speeds) / len(speeds)


def lead(run):
    """In diameters. Both stay on the axis, so the bubble gets ahead only through the oil."""
    return run.measured["bubble_height"] - run.measured["drop_height"]


def flotation(kind, bond):
    outcome = {
        ("partial", 1): [Check("oil drops at the end", "drops", paper=1, against="paper", absolute=0)],
        ("partial", 8): [
            Check("oil drops at the end", "drops", paper="splits", at_least=2, known_miss="the bubble gets ahead, but the oil stays one drop"),
            Check("lead of the bubble", lead),
        ],
        ("double", 1): [Check("share of the oil that is covered", "drop_covered", paper=1, against="paper", absolute=0.02)],
    }.get((kind, bond), [])
    figure = {("double", 1): "Figs 9 and 13", ("partial", 1): "Figs 10 and 12", ("partial", 8): "Figs 11 and 12"}
    return Case(
        f"flotation-{kind}-{bond}",
        f"bubble_and_drop --case zhao-{kind}-{bond} --half --sample-every 600 --precision single",
        cost=320 * 768 * 48e3,
        checks=[Check("time of contact", "contact_time", paper=CONTACTS.get((kind, bond))), Check("mean speed from time 15 to 20", cruise), *outcome, SINGLE_MASS],
        title=f"Table VI, {figure.get((kind, bond), 'Fig. 12' if kind == 'partial' else 'Fig. 13')}: {kind} engulfment, Bo = {bond}",
        picture=bool(outcome),
        curves={key: lambda run, key=key: run.series[key] for key in ("scaled_time", "bubble_velocity")},
    )


def published_flotation(kind, bond):
    """With the buoyancy of the paper's Eq. 36, on the density less that of the liquid."""
    case = flotation(kind, bond)
    contact, *others = case.checks
    timed = replace(contact, against="paper", relative=0.15) if contact.paper else contact
    return as_published(case, " --reference liquid", checks=[timed, *(replace(check, known_miss="") for check in others)])


BONDS = range(1, 9)
ALIKE = Check("largest mean speed over the least", "spread", 1, relative=0.1)


def bond_numbers(kind, checks, title, bonds=BONDS, published=True):
    """The ratios are those of a figure at one Bo over that at the next."""

    def study(run):
        runs = [run((published_flotation if published else flotation)(kind, bond).command) for bond in bonds]
        speeds, contacts = [cruise(each) for each in runs], [each.measured["contact_time"] for each in runs]
        oil = [cruise(each, "drop_velocity") for each in runs], [each.measured["drop_height"] for each in runs]
        speed, height, contact = ([low / high for low, high in pairwise(figures)] for figures in (*oil, contacts))
        return Run(measured={"speed": min(speed), "height": min(height), "contact": max(contact), "spread": max(speeds) / min(speeds)})

    return Case(f"bond-{kind}" + "-published" * published, study, len(bonds) * 1.2e10, checks, title)


def draw_flotation(kind):
    def draw(axes, figures):
        for bond in BONDS:
            for suffix, style, scheme in (("-published", "-", "as published"), ("", ":", "corrected")):
                if found := figures.get(f"flotation-{kind}-{bond}{suffix}"):
                    axes.plot(found["scaled_time"], found["bubble_velocity"], f"C{bond - 1}{style}", label=f"Bo = {bond}, {scheme}")
            if contact := CONTACTS.get((kind, bond)):
                axes.axvline(contact, color=f"C{bond - 1}", linewidth=0.7)
        axes.set(xlabel="time / √(D/g)", ylabel="speed of the bubble / √(gD)")
        if axes.lines:
            axes.legend(ncol=2, fontsize=8)

    return draw


paper = Paper(
    title="Allen-Cahn model",
    text="""
[The model](../models/allen-cahn.md) of Zhao and Lee (2022); tables and figures are theirs. With the frozen phase field of
Tables I and II the currents are steady long before the paper's 200 viscous times, so those runs are shorter. A lens is measured to the contour at one half. The lengths of the interfaces of two drops are in
circumferences of one drop, against circular arcs at Neumann's angles. For the rising bubble, "theory" is the finest grid of
the code TP2D in S. Hysing et al., Int. J. Numer. Meth. Fluids 60, 1259 (2009), in the units of that benchmark.
For the bubble and the oil drop, the paper gives neither the height of the tank nor the tension between air and oil; ours are in
the cases' files. Under the paper's scheme, a bubble's speed depends on the level of the pressure. So with its Eq. 36 it rises more
slowly than under the corrected scheme, and meets the oil later.
""",
    cases=[
        *(currents(*row, paper) for row, paper in CURRENTS.items()),
        *(lens(ratio, diameter) for diameter in DIAMETERS for ratio in LENSES),
        *(morphology(name, published) for published in (True, False) for name in MORPHOLOGIES),
        *(paper_bubble(diameter) for diameter in (40, 80, 160)),
        converged("bubble-shape", "Fig. 7: the shape converges, as published", ["circularity"]),
        converged("bubble-path", "Fig. 8: the path converges, as published", ["centre_of_mass", "peak_velocity"]),
        *(
            hysing(number, *variant)
            for variant in (("", "", ""), ("-lean", " --model allen-cahn-lean", ", `allen_cahn_lean`"), ("-single", " --precision single", ", single precision"))
            for number in (1, 2)
        ),
        Case(
            "lens-single",
            "liquid_lens --model allen-cahn --tension 0.008 0.01 0.012 --half --precision single",
            cost=60 * 72 * 3e4,
            checks=[Check("upper angle", "upper_angle", absolute=1.5), Check("lower angle", "lower_angle", absolute=1.5), SINGLE_MASS],
            title="A lens in single precision",
        ),
        Case(
            "wide-tank",
            wide_tank,
            cost=2 * 128 * 320 * 19200,
            checks=[
                Check("terminal speed", "speed"),
                Check("its spread over the last quarter", "spread", at_most=0.02),
                Check("over that at ratio 100", "ratio", 1, relative=0.05),
            ],
            title="Air in water at ratio 1000, in a tank 8 diameters wide",
        ),
        *(published_flotation("partial", bond) for bond in BONDS),
        *(published_flotation("double", bond) for bond in (1, 8)),
        *(flotation("partial", bond) for bond in (1, 8)),
        *(flotation("double", bond) for bond in BONDS),
        bond_numbers(
            "partial",
            [Check("time of contact over that at the next Bo, largest", "contact", at_most=1),
             Check("terminal speed of the oil over that at the next Bo, least", "speed", at_least=1, known_miss="Bo = 8 is 1 % faster than 7"),
             Check("height of the oil at the end over that at the next Bo, least", "height", at_least=1)],
            "Fig. 12: a lower Bo rises faster, as published",
        ),
        bond_numbers(
            "double",
            [replace(ALIKE, known_miss="a lower Bo rises faster")],
            "Fig. 13: the speed hardly depends on Bo, as published",
            (1, 8),
        ),
        bond_numbers("double", [ALIKE], "Fig. 13: the speed hardly depends on Bo", published=False),
    ],
    plots=[
        Plot("lenses", "The length of a lens (Table IV): theory as lines, the paper as crosses.", draw_lenses),
        Plot("rise", "The rising bubble, as published (Fig. 8).", draw_rise),
        Plot("partial", "The bubble that partly engulfs the oil (Fig. 12). Upright lines are the paper's times of contact.", draw_flotation("partial")),
        Plot("double", "The bubble that spreads over the oil (Fig. 13).", draw_flotation("double")),
    ],
    is_published=True,
    results=[
        Result("Fig. 1", "currents round a drop", ["table-1-width-4"]),
        Result("Table I", "currents at three widths", [f"table-{name}" for table, name, _ in CURRENTS if table == "I"]),
        Result("Table II", "currents at four Laplace numbers", [f"table-{name}" for table, name, _ in CURRENTS if table == "II"]),
        Result("Table III", "the same with a moving phase field", [f"table-{name}" for table, name, _ in CURRENTS if table == "III"]),
        Result("Table IV", "length of a lens", [f"lens-{ratio}-{size}" for ratio in LENSES for size in DIAMETERS],
               cause="From D = 80 on they run in single precision, which at D = 40 gives the same length to five digits."),
        Result("Fig. 3", "shapes of the lenses", [f"lens-{ratio}-160" for ratio in LENSES]),
        Result("Fig. 4", "convergence of the lenses", [f"lens-{ratio}-{size}" for ratio in ("0.8", "1.4") for size in DIAMETERS]),
        Result("Fig. 6", "two drops in contact", [f"pair-{name}-published" for name in MORPHOLOGIES], [f"pair-{name}" for name in MORPHOLOGIES]),
        Result("Fig. 7", "shape of a rising bubble", ["bubble-shape"],
               cause="The paper gives no mobility here. Ours is 0.3; at 0.1, specks of liquid form inside the bubble."),
        Result("Fig. 8", "its path", ["bubble-path"], ["hysing-1"],
               cause="The paper claims only convergence. At its W = 2 the peak velocity converges to 13 % below that of Hysing et al."),
        Result("Fig. 9", "air engulfs oil", ["flotation-double-1-published"], ["flotation-double-1"]),
        Result("Fig. 10", "air lifts oil", ["flotation-partial-1-published"], ["flotation-partial-1"]),
        Result("Fig. 11", "air splits oil", ["flotation-partial-8-published"], ["flotation-partial-8"]),
        Result("Fig. 12", "partial engulfment against Bo", ["bond-partial-published"], why_not="the order of Bo = 7 and 8 is reversed",
               cause="At each higher Bo the contact comes later and the oil ends lower, as in the paper. Its speed falls up to Bo = 7, and is 1 % higher at 8. "
               "From Bo = 6 on, the bubble has split the oil, so there is no aggregate with a terminal speed."),
        Result("Fig. 13", "complete engulfment against Bo", ["bond-double-published"], ["bond-double"],
               cause="As published, the speed depends on the level of the pressure in the gas, which the tension sets. The corrected scheme does not."),
    ],
)
