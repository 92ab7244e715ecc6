"""Wöhrwag et al. (2018): the entropic model of two liquids and their vapour."""

from runner import Case, Check, Paper, Plot, Result, Run

MASS = Check("mass drift", "mass_drift", at_most=1e-11)
NATIVE = "lambda=1,1,0.6 kappa=1,1,0.01"

#: The temperatures of each curve, and for some of them the reference density of the vapour under the paper's weight.
CURVES = {
    "carnahan-starling": {0.9: 0.8863, 0.8: 0.3695, 0.7: 0.1046, 0.65: 0.03717, 0.61: 0.009052, 0.55: None, 0.48: None},
    "peng-robinson": {0.9: None, 0.8: None, 0.7: 0.005189, 0.65: None, 0.59: None},
    "van-der-waals": {0.9: None, 0.7: None, 0.5: 0.01146, 0.45: None},
}
KEYS = ("liquid_density", "vapour_density")


def coexistence(eos, published):
    temperatures = [t for t, thin in CURVES[eos].items() if thin or not published]

    def study(run):
        own = f"--case woehrwag-{eos} --set" if published else f"--policy {eos} --density 1 1 0.001 --set {NATIVE} force_weight=-0.3"
        runs = {t: run(f"coexistence {own} temperature={t}") for t in temperatures}
        return Run(
            measured={f"{key} {t}": result.measured[key] for t, result in runs.items() for key in KEYS},
            expected={f"{key} {t}": result.expected[key] for t, result in runs.items() for key in KEYS},
        )

    def vapour(t):
        bound = {"reference": CURVES[eos][t], "against": "reference", "relative": 0.05} if published else {}
        if not published and eos == "carnahan-starling":
            bound = {"relative": 0.05}
        return Check(f"vapour at {t}", f"vapour_density {t}", **bound)

    def curve(source):
        return lambda run: [getattr(run, source)[f"{key} {t}"] for key in KEYS for t in temperatures]

    return Case(
        f"coexistence-{eos}" + "-published" * published,
        study,
        cost=64 * 4e4 * len(temperatures),
        checks=[*map(vapour, temperatures), Check(f"liquid at {temperatures[-1]}", f"liquid_density {temperatures[-1]}", relative=0.005)],
        title=f"Fig. 3: {eos}, " + ("as published" if published else "force weight −0.3"),
        quick=eos == "carnahan-starling" and published,
        curves={"temperature": lambda run: 2 * temperatures, "density": curve("measured"), "maxwell": curve("expected")},
    )


def draw_coexistence(axes, figures):
    for colour, eos in enumerate(CURVES):
        cured, published = figures[f"coexistence-{eos}"], figures[f"coexistence-{eos}-published"]
        axes.semilogx(*zip(*sorted(zip(cured["maxwell"], cured["temperature"]))), f"C{colour}-", linewidth=0.8, label=eos)
        axes.semilogx(cured["density"], cured["temperature"], f"C{colour}o", fillstyle="none")
        axes.semilogx(published["density"], published["temperature"], f"C{colour}x")
    axes.set(xlabel="density", ylabel="temperature over the critical one")
    axes.legend()


def laplace(ratio, tension):
    return Case(
        f"laplace-{ratio}",
        f"drop --model entropic --radius 24 --quarter --density 1 {1 / ratio:g} --tension {tension} --steps 10000",
        cost=48**2 * 1e4,
        checks=[Check("tension", "tension", relative=0.04), Check("largest speed", "max_speed"), MASS],
        title=f"Laplace's law for a tension and a density ratio of {ratio} that are asked for",
        quick=True,
    )


def lens(name, options, title):
    checks = [Check(f"{side} angle", f"{side}_angle", absolute=4) for side in ("upper", "lower")]
    return Case(f"lens-{name}", f"liquid_lens {options} --half", 88 * 80 * 2e4, [*checks, MASS], title, picture=name == "0.25")


def thin(run):
    entropic, bgk = (run(f"drop_collision --case entropic-thin --collision {collision}") for collision in ("entropic", "bgk"))
    return Run(measured={"entropic": int(entropic.diverged), "bgk": int(bgk.diverged), "apart": entropic.measured.get("separation")})


def most(key):
    return lambda run: max(run.series[key])


TOUCH = Check("largest share of drop 2 that is covered", most("covered_2"), at_least=0.05)
PART = [TOUCH, Check("that share at the end", "covered_2", paper=0, at_most=0)]
STICK = [TOUCH, Check("that share at the end", "covered_2", paper="part", at_least=0.05, at_most=0.95)]


def collision(name, options, title, checks, cost):
    command = f"drop_collision --case woehrwag-{name.removesuffix('-cold')} --sample-every 200{options}"
    return Case(name, command, cost, checks, title, picture=not options)


SHALLOW = "the drop enters in part and stays adhered; the covered share grows with the size of the drops"
INSERTED = Check("largest share of drop 2 that is covered", most("covered_2"), paper=1, at_least=0.99, known_miss=SHALLOW)
#: Drops of twice the size, at the same Weber and Reynolds numbers.
TWICE = "--radius 72 --speed 0.047 --viscosity 0.15 0.15 0.16667"


def planar_insertion(diameter, options):
    """At the Weber and Reynolds numbers of the 3D case, in a box that the drops do not fill."""
    check = Check("largest share of drop 2 that is covered", most("covered_2"), paper=1)
    command = f"drop_collision --case woehrwag-insertive --sample-every 200 {options}"
    return Case(f"insertive-2d-{diameter}", command, 1.4e8 * (diameter / 72) ** 3.5, [check], f"Fig. 5b in 2D, D = {diameter}", picture=True)


COLD = " --density 1 1 0.001"

paper = Paper(
    title="Entropic model",
    text="""
[The model](../models/entropic.md) of Wöhrwag et al. (2018); figure numbers are theirs. The paper gives no sizes, and its
supplement was not at hand, so boxes, radii and most coefficients are our choice. Densities on the coexistence curves are in the
units of the equation of state, and their theory is Maxwell's construction. The 3D collisions have the paper's Weber and Reynolds
numbers, and the density ratios that it reports at its two temperatures.
""",
    cases=[
        *(coexistence(eos, published) for eos in CURVES for published in (False, True)),
        laplace(10, 0.03), laplace(100, 0.04), laplace(1000, 0.06),
        *(lens(kappa, f"--case woehrwag-{kappa}", f"Fig. 2: κ₃ = {kappa}, as published") for kappa in ("0.25", "0.5", "1", "1.25")),
        lens("default", "--model entropic", "The default lens"),
        Case(
            "encapsulation",
            "drop_pair --case woehrwag-encapsulation",
            cost=128 * 48 * 4e4,
            checks=[Check("phase that spreads", "spreading_phase", paper=1, absolute=0), MASS],
            title="One liquid encloses the other",
            picture=True,
        ),
        Case(
            "low-viscosity",
            thin,
            cost=2 * 160 * 64 * 4600,
            checks=[
                Check("runs that diverge, entropic", "entropic", at_most=0),
                Check("runs that diverge, BGK", "bgk", at_least=1),
                Check("distance of the drops at the end", "apart", reference=20.9, against="reference", relative=0.05),
            ],
            title="A collision in 2D at viscosity 0.02 and ratio 1100",
        ),
        collision("bouncing", "", "Fig. 4b: the drops bounce, ratio 150, D = 48", PART, 160 * 44 * 44 * 2440),
        collision("adhesive", "", "Fig. 4c: the drops adhere, ratio 150, D = 48", STICK, 128 * 38 * 38 * 3510),
        collision("bouncing-cold", COLD, "Fig. 4b at ratio 1000", PART, 160 * 44 * 44 * 2440),
        collision("adhesive-cold", COLD, "Fig. 4c at ratio 1000", STICK, 128 * 38 * 38 * 3510),
        collision("insertive", "", "Fig. 5b and c: one drop enters the other, D = 72", [INSERTED], 192 * 58 * 58 * 8900),
        Case("insertive-144", f"drop_collision --case woehrwag-insertive --sample-every 600 --size 384 232 232 {TWICE} --time 6",
             384 * 116 * 116 * 18600, [INSERTED], "Fig. 5b and c at D = 144", picture=True),
        planar_insertion(72, "--size 192 160"),
        planar_insertion(144, f"--size 384 320 {TWICE}"),
        planar_insertion(288, "--size 768 640 --radius 144 --speed 0.0332 --viscosity 0.2125 0.2125 0.16667"),
        Case(
            "oil-film",
            "drop_on_film --model entropic --tension 0.025 0.06 0.028",
            cost=200 * 200 * 13400,
            checks=[Check("length of water that touches the gas at the end", "bare_area", 0, at_most=0), Check("bodies of water", "bodies_of_water"), MASS],
            title="A drop falls on an oil film that spreads over it, which the paper proposes",
            picture=True,
        ),
        collision("receding", "", "Fig. 5d and e: at a lower speed the drops adhere, D = 72", STICK, 192 * 58 * 58 * 9200),
    ],
    plots=[Plot("coexistence", "Coexistence (Fig. 3). Lines join Maxwell's densities; circles have the weight −0.3, and crosses the paper's.", draw_coexistence)],
    is_published=True,
    results=[
        Result("Fig. 2", "lenses", [f"lens-{kappa}" for kappa in ("0.25", "0.5", "1", "1.25")], ["lens-default"]),
        Result("Fig. 3", "coexistence", [f"coexistence-{eos}-published" for eos in CURVES], [f"coexistence-{eos}" for eos in CURVES]),
        Result("Fig. 4", "bouncing and adhesion", cured=["bouncing", "adhesive", "bouncing-cold", "adhesive-cold"],
               cause="The paper gives no coefficients, so these runs calibrate their tensions."),
        Result("Fig. 5", "insertion", cured=["insertive-144", "receding"],
               why_not="the drops are too small for their interfaces",
               cause="The drops are too small for their interfaces. At fixed Weber and Reynolds numbers, the uncovered share in 2D halves with each doubling of the diameter D: 0.20, 0.095 and 0.037. In 3D it falls from 0.39 to 0.26, and the next doubling costs 1e12 cell updates."),
    ],
)
