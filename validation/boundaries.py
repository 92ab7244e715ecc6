"""Wetting, moving curved walls and open faces."""

from runner import Case, Check, Paper

MASS = Check("mass drift", "mass_drift", at_most=1e-11)
MODELS = ["free-energy", "allen-cahn", "cahn-hilliard", "n-phase", "entropic"]


def flat(angle):
    return Case(
        f"flat-{angle}",
        f"sessile_drop --angle {angle} --steps 60000 --tension 0.03 --viscosity 0.1 0.1",
        cost=120 * 40 * 6e4,
        checks=[Check("contact angle", "contact_angle", absolute=3), MASS],
        title=f"Flat wall, {angle}°, free-energy model; the other models' angles are in their own sections",
        quick=angle == 30,
    )


def cylinder(model, angle):
    return Case(
        f"cylinder-{model}-{angle}",
        f"sessile_drop --model {model} --angle {angle} --ball 20 --radius 18 --steps 30000",
        cost=80 * 88 * 3e4,
        checks=[Check("contact angle", "contact_angle", absolute=5), MASS],
        title=f"On a cylinder, {angle}°, {model}",
        picture=(model, angle) == ("free-energy", 60),
    )


def sphere(angle):
    return Case(
        f"sphere-{angle}",
        f"sessile_drop --angle {angle} --ball 14 --radius 14 --size 40 40 60 --steps 8000 --tension 0.03 --viscosity 0.1 0.1",
        cost=40 * 40 * 60 * 8e3,
        checks=[Check("contact angle", "contact_angle", absolute=5), MASS],
        title=f"On a sphere, {angle}°, free-energy",
    )


def rise(run):
    """Over the second half of the run."""
    heights = run.series["height"]
    steps = run.series["step"]
    half = len(steps) // 2
    return (heights[-1] - heights[half]) / (steps[-1] - steps[half])


washburn = Case(
    "washburn",
    "capillary_rise --steps 20000",
    cost=24 * 1200 * 2e4,
    checks=[
        Check("speed of the flow", "speed", relative=0.05),
        Check("speed of the meniscus", rise, lambda run: run.expected["speed"], relative=0.05),
    ],
    title="Washburn's law in a slit of 24 by 1200 cells, 60°",
    quick=True,
)

mills = [
    Case(
        "mill-small",
        "four_roller_mill --case small --quarter",
        cost=120**2 * 12442,
        checks=[Check("deformation", "deformation", reference=0.146, against="reference", relative=0.03), MASS],
        title="Four-roller mill of 20 radii; the theory is for distant rollers",
        quick=True,
    ),
    Case(
        "mill-steady",
        "four_roller_mill --case simonis-steady --quarter",
        cost=400**2 * 105e3,
        checks=[Check("deformation", "deformation", 0.212, relative=0.1), MASS],
        title="Simonis et al., Fig. 6: the mill at Ca = 0.1, full size with Ch = 0.08; the theory is a 2D Stokes flow without rollers",
    ),
    Case(
        "mill-breakup",
        "four_roller_mill --case simonis-breakup --quarter",
        cost=400**2 * 192e3,
        checks=[Check("half length over radius", lambda run: max(x or 0 for x in run.series["half_length"]) / 20, at_least=4), Check("drops", "drops"), MASS],
        title="Simonis et al., Fig. 7: the mill at Ca = 0.42, full size with Ch = 0.08",
        picture=True,
    ),
]

junction = Case(
    "t-junction",
    "t_junction",
    cost=300 * 50 * 1e5,
    checks=[Check("drops", "drops", at_least=2), Check("length of a drop in m", "drop_length")],
    title="Water drops in oil at a T-junction",
    picture=True,
)

paper = Paper(
    title="Walls and open faces",
    text="Contact angles against Young's law, capillary filling against Washburn (1921), and the four-roller mill. "
    "The tests hold Taylor-Couette flow to second order, and a duct's permeability to 2 %.",
    cases=[flat(angle) for angle in (30, 60, 120, 150)]
    + [cylinder(model, angle) for model in MODELS for angle in (60, 120)]
    + [sphere(60), sphere(120), washburn, *mills, junction],
)
