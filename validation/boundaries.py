"""Wetting, moving curved walls and open faces."""

from runner import Case, Check, Paper, Result

MASS = Check("mass drift", "mass_drift", at_most=1e-11)
MODELS = ["free-energy", "allen-cahn", "cahn-hilliard", "n-phase", "entropic"]


#: For each model, the lightest ambient fluid that it takes, up to a ratio of 1000, and a tension that suits it.
FLUIDS = {"free-energy": (1, 0.03), "allen-cahn": (0.001, 0.005), "cahn-hilliard": (0.001, 0.005), "n-phase": (0.01, 0.01), "entropic": (0.001, 0.06)}


STAIRCASE = "the cubic wall energy errs by several degrees on a staircase"


def fluids(model, viscosity=0.1):
    density, tension = FLUIDS[model]
    return f"--model {model} --density 1 {density} --viscosity {viscosity} 0.1 --tension {tension}"


def flat(model, angle):
    steps = 80000 if angle in (30, 150) else 30000
    jumps = (model, angle) == ("entropic", 150)
    return Case(
        f"flat-{model}-{angle}",
        f"sessile_drop {fluids(model, 0.4 if jumps else 0.1)} --angle {angle} --steps {steps}",
        cost=120 * 40 * steps,
        checks=[Check("contact angle", "contact_angle", absolute=5 if model == "entropic" else 3), MASS],
        title=f"Flat wall, {angle}°, {model}" + "; viscosity 0.4, since at 0.1 the drop jumps off as it beads up" * jumps,
        quick=angle == 60,
    )


def cylinder(model, angle):
    return Case(
        f"cylinder-{model}-{angle}",
        f"sessile_drop --model {model} --angle {angle} --ball 20 --radius 18 --steps 30000",
        cost=80 * 88 * 3e4,
        checks=[Check("contact angle", "contact_angle", absolute=5, known_miss=STAIRCASE * ((model, angle) == ("entropic", 60))), MASS],
        title=f"On a cylinder, {angle}°, {model}",
        picture=(model, angle) == ("free-energy", 60),
    )


def sphere(model, angle):
    return Case(
        f"sphere-{model}-{angle}",
        f"sessile_drop {fluids(model)} --angle {angle} --ball 14 --radius 14 --size 40 40 60 --steps 8000",
        cost=40 * 40 * 60 * 8e3,
        checks=[Check("contact angle", "contact_angle", absolute=5, known_miss=STAIRCASE * ((model, angle) == ("n-phase", 120))), MASS],
        title=f"On a sphere, {angle}°, {model}",
    )


def rise(run):
    """Over the second half of the run."""
    heights = run.series["height"]
    steps = run.series["step"]
    half = len(steps) // 2
    return (heights[-1] - heights[half]) / (steps[-1] - steps[half])


def washburn(length, options="", known_miss=""):
    return Case(
        f"washburn-{length}",
        f"capillary_rise --model free-energy --size 24 {length}{options}",
        cost=24 * length * 12e3,
        checks=[
            Check("speed of the flow", "speed", relative=0.05, known_miss=known_miss),
            Check("speed of the meniscus", rise, lambda run: run.expected["speed"], relative=0.05, known_miss=known_miss),
        ],
        title=f"Washburn's law in a slit of 24 by {length} cells, 60°",
    )


mills = [
    Case(
        "mill-small",
        "four_roller_mill --case small --quarter",
        cost=120**2 * 12442,
        checks=[Check("deformation", "deformation", reference=0.146, against="reference", relative=0.03), MASS],
        title="Four-roller mill of 20 radii; the theory is for distant rollers",
    ),
]

junction = Case(
    "t-junction",
    "t_junction",
    cost=480 * 50 * 2.2e5,
    checks=[Check("drops", "drops", at_least=2), Check("length of a drop in m", "drop_length")],
    title="Water drops in oil at a T-junction",
    picture=True,
)

paper = Paper(
    title="Walls and open faces",
    text="Contact angles against Young's law, capillary filling against Washburn (1921), and the four-roller mill. "
    "The tests hold Taylor-Couette flow to second order, and a duct's permeability to 2 %.",
    cases=[
        *(flat(model, angle) for model in MODELS for angle in (30, 60, 120, 150)),
        *(shape(model, angle) for shape in (cylinder, sphere) for model in MODELS for angle in (60, 120)),
        washburn(3600, " --steps 24000"),  # The pressure takes 12,000 steps to spread along it.
        washburn(1200, known_miss="the law leaves out the friction of the meniscus and the ends, which counts in a short slit"),
        *mills,
        junction,
    ],
    results=[
        Result("Contact angles on a flat wall", "", [f"flat-{model}-{angle}" for model in MODELS for angle in (30, 60, 120, 150)]),
        *(
            Result(f"On a {shape}", "", [f"{shape}-{model}-{angle}" for model in MODELS for angle in (60, 120)], why_not="one model of five is over 5° off on the staircase")
            for shape in ("cylinder", "sphere")
        ),
        Result("Washburn's law", "", ["washburn-3600"]),
        Result("A small four-roller mill", "", ["mill-small"]),
        Result("Drops at a T-junction", "", ["t-junction"]),
    ],
)
