"""Yuan et al. (2022): the N-phase model."""

import math

from references.shear_layers import vorticities
from runner import Case, Check, Paper, Plot, Result, Run

MASS = Check("mass drift", "mass_drift", at_most=1e-12)
FADES = "at the paper's mobility the lattice smears interfaces faster than diffusion restores them"


def defaults(width, largest_tension=0.01):
    """The options that put the model's default mobility and `tau_phase` in the place of a case's."""
    return f"--width {width} --mobility {1 / (width * largest_tension):.3g} --set tau_phase=0.54"


def tension_ratio(key):
    return lambda run: run.measured[key] / run.expected[key]


def at_step(step, key):
    return lambda run: run.series[key][run.series["step"].index(step)]


def laplace(name, options, title):
    checks = [Check("ΔP R / σ", tension_ratio("tension"), 1, relative=0.05), Check("largest speed", "max_speed"), MASS]
    return Case(name, f"drop --model n-phase --steps 20000{options}", 64 * 64 * 2e4, checks, title, quick=not options)


def drops(name, title, options, present, published=False, cost=3e8, picture=False):
    checks = []
    for number in present:
        ratio = tension_ratio(f"tension_{number}")
        checks.append(Check(f"ΔP R / σ, drop {number}", ratio, 1, relative=0.05, known_miss=FADES if published else ""))
        checks.append(Check(f"profile error, drop {number}", f"profile_error_{number}"))
    for number in sorted({1, 2, 3} - set(present)):
        checks.append(Check(f"largest fraction of the absent phase {number}", f"profile_error_{number}", at_most=0))
    return Case(name, f"many_drops {options}", cost, [*checks, MASS], title, picture=picture)


#: Tables I and II: the two angles, the length and the two heights.
LENS_KEYS = ("upper_angle", "lower_angle", "length", "upper_height", "lower_height")
LENS_NAMES = ("θ₁", "θ₂", "d", "h₁", "h₂")
LENS_PAPER = {"equal": (59.7, 59.7, 82.7, 23.9, 23.9), "unequal": (84.3, 46.8, 74.2, 34.9, 16.1)}
LENS_SCHEMES = {
    "": ("--width 4 --mobility 1 --steps 50000", 5e4, "W = 4, m₀ = 1"),
    "-defaults": (defaults(4, 0.04 / 3) + " --steps 30000", 3e4, "default width and mobility"),
    "-published": ("--as-published", 8e4, "as published"),
}


def lens(tensions, scheme):
    options, steps, title = LENS_SCHEMES[scheme]
    miss = FADES if scheme == "-published" else ""
    checks = [
        Check(name, key, paper=paper, known_miss=miss, **({"absolute": 4} if "angle" in key else {"relative": 0.05}))
        for name, key, paper in zip(LENS_NAMES, LENS_KEYS, LENS_PAPER[tensions])
    ]
    return Case(
        f"lens-{tensions}{scheme}",
        f"liquid_lens --case yuan-{tensions} {options}",
        cost=150 * 150 * steps,
        checks=[*checks, MASS],
        title=f"Fig. 6, Tables I and II: {tensions} tensions, {title}",
        picture=not scheme,
    )


def reduction(name, title, example, case, keys, options, cost):
    """The same figures from three phases, and from four of which one is absent."""

    def study(run):
        three, four = (run(f"{example} --case {case}{suffix} {options}") for suffix in ("", "-absent"))
        return Run(measured={"gap": max(abs(four.measured[key] / three.measured[key] - 1) for key in keys)})

    return Case(name, study, 2 * cost, [Check("largest relative difference", "gap", at_most=1e-10)], title)


THIN = "it is still spreading"
SPREADING = [Check(f"thickness at step {step}", at_step(step, "thickness")) for step in (50000, 100000)]
GRAVITIES = {0: 30000, 1: 60000, 2: 60000, 4: 60000, 8: 150000}  #: In 1e-5, with the steps of each run.


def puddle(gravity):
    theory = {"theory": 47.98, "paper": 47.8} if gravity == 0 else {}
    return Case(
        f"puddle-{gravity}",
        f"puddle --case yuan --half --gravity {gravity}e-5 --steps {GRAVITIES[gravity]} {defaults(3)}" + " --size 400 90 --radius 30" * (gravity == 8),
        cost=150 * 150 * GRAVITIES[gravity],
        checks=[Check("thickness", "thickness", relative=0.06, known_miss=THIN * (gravity == 8), **theory), *SPREADING * (gravity == 8), MASS],
        title=f"Fig. 7: gravity {gravity * 1e-5:g}" + ", in a box that is wide enough for it" * (gravity == 8),
        picture=gravity == 4,
    )


def draw_puddle(axes, figures):
    gravity = [0.3 + 0.1 * k for k in range(85)]
    for buoyancy, style, label in ((20 / 9, "k-", "theory"), (2.5, "k:", "Eq. 38 of the paper")):
        axes.plot(gravity, [math.sqrt(0.02 / (buoyancy * g * 1e-5)) for g in gravity], style, label=label)
    found = [g for g in GRAVITIES if f"puddle-{g}" in figures]
    axes.plot(found, [figures[f"puddle-{g}"]["thickness"] for g in found], "o", label="measured")
    axes.set(xlabel="gravity / 1e-5", ylabel="thickness")
    axes.legend()


def billows(name, options, title):
    reference = {1000: 0.130, 2000: 0.325, 3000: 0.361, 4000: 0.358, 9000: 0.324}
    checks = [
        Check(f"rms vertical speed / U, step {step}", at_step(step, "vertical_speed"), reference=speed, against="reference", relative=0.05)
        for step, speed in reference.items()
    ]
    command = f"kelvin_helmholtz --case yuan {options} --sample-every 1000 --write-every 1000"
    return Case(name, command, 256 * 256 * 9e3, [*checks, MASS], title, picture=True)


def vortices(case):
    steps = (2000, 3000, 4000, 9000)
    checks = [
        Check(f"{name} vorticity × height / U, step {step}", at_step(step, key), lambda run, step=step, key=key: vorticities(steps, 1e-4)[step][key], relative=bound)
        for step in steps
        for name, key, bound in (("rms", "vorticity", 0.1), ("largest", "largest_vorticity", 0.15))
    ]
    return Case(case.name.replace("billows", "vorticity"), case.command, case.cost, checks, case.title.replace("Fig. 9", "Fig. 10"))


BILLOWS = [
    billows("billows", defaults(3, 1e-4), "Fig. 9: Kelvin-Helmholtz instability"),
    billows("billows-published", "--as-published", "Fig. 9: Kelvin-Helmholtz instability, as published"),
]


def rising(name, tension, figure):
    checks = [
        Check("height of phase 1 at the end", "height_1", paper="above the interface" if name == "weak" else None, at_least=240 if name == "weak" else None),
        Check("height of phase 4 at the end", "height_4"),
        Check("most drops of phase 4", lambda run: max(run.series["drops_4"]), paper=2 if name == "weak" else None, at_least=2 if name == "weak" else None),
    ]
    return Case(
        f"rising-{name}",
        f"rising_and_falling --case yuan-{name} --as-published --policy floored-density --set tau_phase=0.51 --remainder 4 --half --sample-every 2000 --write-every 10000",
        cost=80 * 480 * 6e4,
        checks=[*checks, MASS],
        title=f"Figs 12{figure} and 13{figure}: σ₂₃ = {tension}, as published but for a floor on the density and τ = 0.51",
        picture=True,
        curves={key: lambda run, key=key: run.series[key] for key in ("step", "height_1", "height_4")},
    )


RISING = {"weak": (0.001, "a"), "equal": (0.01, "b"), "strong": (0.03, "c")}


def against_tension(name, title, quantity, figure):
    def study(run):
        weak, equal, strong = (figure(run(rising(each, *values).command)) for each, values in RISING.items())
        return Run(measured={"ratio": min(weak / equal, equal / strong)})

    return Case(name, study, 3 * 80 * 480 * 6e4, [Check(f"{quantity} over that at the next σ₂₃, least", "ratio", at_least=1)], title)


def late_vorticity(run):
    return sum(value for step, value in zip(run.series["step"], run.series["vorticity"]) if step >= 30000)


def other_outcome(name, options, title):
    checks = [Check(f"most drops of phase {phase}", lambda run, phase=phase: max(run.series[f"drops_{phase}"])) for phase in (1, 4)]
    command = f"rising_and_falling --case yuan-weak {options} --half --sample-every 2000 --steps 50000 --precision single"
    return Case(name, command, 80 * 480 * 5e4, checks, f"Fig. 12a {title}", picture=True)


def draw_heights(axes, figures):
    for colour, (name, (tension, _)) in enumerate(RISING.items()):
        if found := figures.get(f"rising-{name}"):
            time = [step / 1414.2 for step in found["step"]]
            axes.plot(time, found["height_1"], f"C{colour}-", label=f"σ₂₃ = {tension}")
            axes.plot(time, found["height_4"], f"C{colour}--")
    axes.set(xlabel="time / √(2R/g)", ylabel="height of phase 1 (solid) and 4 (dashed)")
    axes.legend()


PUBLISHED_LENSES = [f"lens-{tensions}-{kind}" for tensions in LENS_PAPER for kind in ("published", "absent")]
CURED_LENSES = [f"lens-{tensions}-defaults" for tensions in LENS_PAPER]
SMEARS = ("As published, Laplace's jump falls to 0.72, and the same cause lies behind the misses below. The source term cancels the diffusion of the "
          "lattice only to leading order; `flux_form::at_rest` removes both, and the tension stays.")
SPLITS = ("The falling drop splits only if its phase is the remainder, as in the paper, and so collects the error of all others. "
          "With phase 1 as the remainder, and under the Allen-Cahn model, the rising drop splits. At the paper's τ = 0.505 that run diverges within 2500 steps.")

paper = Paper(
    title="N-phase model",
    text="Yuan, Shi, Zhan and Chai, Phys. Fluids 34, 023311 (2022). A case that does not say \"as published\" or name its "
    "mobility has the paper's box and fluids, with the default mobility of `--model n-phase`. The reference figures are "
    "those of the first-moment flux with plain gradients and bounce-back, at the paper's mobility.",
    cases=[
        laplace("laplace", "", "Laplace's law, default settings"),
        laplace("laplace-100", " --density 100 1", "Laplace's law, density ratio 100"),
        drops("drops", "Figs 1 and 2: three drops in a fourth fluid", f"--case yuan-four {defaults(4)}", (1, 2, 3), picture=True),
        drops("drops-published", "Figs 1 and 2, as published", "--case yuan-four --as-published", (1, 2, 3), True),
        drops("drops-one-absent", "Fig. 3: one fluid absent, as published", "--case yuan-one-absent --as-published", (1, 2), True),
        drops("drops-two-absent", "Fig. 4: two fluids absent, as published", "--case yuan-two-absent --as-published", (2,), True),
        drops("drops-one-absent-defaults", "Fig. 3: one fluid absent", f"--case yuan-one-absent {defaults(4)}", (1, 2)),
        drops("drops-two-absent-defaults", "Fig. 4: two fluids absent", f"--case yuan-two-absent {defaults(4)}", (2,)),
        Case("drop-at-rest", "drop --model n-phase --as-published --policy at-rest --density 20 1 --width 3 --radius 20 --size 64 64 --quarter --steps 60000",
             6e7, [Check("ΔP R / σ", tension_ratio("tension"), 1, relative=0.05)], "One drop of Fig. 1, without the diffusion of the lattice"),
        drops("drops-matrix", "Figs 1 and 2, with the relaxation matrix", "--case yuan-four --as-published --policy relaxation-matrix --set tau_phase=0.5001", (1, 2, 3), True),
        drops("drops-five-3d", "Five fluids in 3D", "--case five-3d", (1, 2, 3, 4), cost=2e8, picture=True),
        *(lens(tensions, scheme) for scheme in LENS_SCHEMES for tensions in LENS_PAPER),
        *(
            reduction(f"lens-{tensions}-absent", f"Tables I and II: four phases against three, {tensions} tensions, as published, step 4000",
                      "liquid_lens", f"yuan-{tensions}", LENS_KEYS, "--as-published --steps 4000", 9e7)
            for tensions in LENS_PAPER
        ),
        *(puddle(gravity) for gravity in GRAVITIES),
        Case(
            "puddle-published",
            "puddle --case yuan --half --as-published",
            cost=150 * 150 * 6e4,
            checks=[Check("thickness", "thickness", relative=0.06, known_miss=FADES), MASS],
            title="Fig. 7: gravity 2e-05, as published",
        ),
        reduction("puddle-absent", "Fig. 7: four phases against three, as published, step 4000", "puddle", "yuan",
                  ("thickness", "length"), "--half --as-published --steps 4000", 9e7),
        *BILLOWS, *map(vortices, BILLOWS),
        *(rising(name, *values) for name, values in RISING.items()),
        against_tension("passing", "Fig. 12: a higher σ₂₃ holds phase 1 back", "height of phase 1 at the end", lambda run: run.measured["height_1"]),
        against_tension("stirring", "Fig. 13: a higher σ₂₃ makes the flow smoother", "rms vorticity from step 30000 on", late_vorticity),
        other_outcome("rising-lightest", "--as-published", "with phase 1 as the remainder"),
        other_outcome("rising-allen-cahn", "--model allen-cahn --width 4 --mobility 0.1", "under the Allen-Cahn model"),
        Case(
            "rising-published",
            "rising_and_falling --case yuan-equal --as-published --half --steps 10000",
            cost=80 * 480 * 1e4,
            checks=[
                Check("height of phase 1", "height_1", reference=126.9, against="reference", absolute=3),
                Check("height of phase 4", "height_4", reference=327.5, against="reference", absolute=3),
                MASS,
            ],
            title="Fig. 12b at step 10000, as published",
        ),
    ],
    plots=[
        Plot("puddle", "The thickness of a puddle against gravity (Fig. 7).", draw_puddle),
        Plot("heights", "The rising and the falling drop (Fig. 12).", draw_heights),
    ],
    is_published=True,
    results=[
        Result("Fig. 1", "three drops", ["drops-published"], ["drops"], cause=SMEARS),
        Result("Fig. 2", "their profiles", ["drops-published"], ["drops"]),
        Result("Fig. 3", "one fluid absent", ["drops-one-absent"], ["drops-one-absent-defaults"]),
        Result("Fig. 4", "two fluids absent", ["drops-two-absent"], ["drops-two-absent-defaults"]),
        Result("Fig. 6", "lenses", PUBLISHED_LENSES, CURED_LENSES),
        Result("Table I", "their angles", PUBLISHED_LENSES, CURED_LENSES),
        Result("Table II", "their sizes", PUBLISHED_LENSES, CURED_LENSES),
        Result("Fig. 7", "a puddle", ["puddle-published", "puddle-absent"], [f"puddle-{gravity}" for gravity in GRAVITIES], why_not="the thinnest puddle is still spreading, and 6.4 % too thick",
               cause="The bounds hold up to a gravity of 4e-5. At 8e-5 the drop must spread to twenty times its thickness. Its rim creeps, and it is still thinning at step 150,000."),
        Result("Fig. 9", "billows", ["billows-published"], ["billows"]),
        Result("Fig. 10", "their vorticity", ["vorticity-published"], ["vorticity"],
               cause="The paper has only pictures. The theory is a pseudo-spectral solution with sharp interfaces of the same tension."),
        Result("Fig. 12", "a rising and a falling drop", cured=["rising-weak", "passing"], cause=SPLITS),
        Result("Fig. 13", "their velocities", cured=["rising-weak", "stirring"]),
    ],
)
