"""The same drop, lens and bubble under every model that can run them."""

from runner import Case, Check, Paper, Refused, Result, Run
from runner.overview import table

MODELS = ["free-energy", "allen-cahn", "cahn-hilliard", "n-phase", "entropic"]
ONE_DENSITY = MODELS[:-1]  # The entropic model always has a gas.
SEVERAL_DENSITIES = MODELS[1:]


def error(name):
    return lambda run: 100 * (run.measured[name] / run.expected[name] - 1)


def angle_error(run):
    return max(abs(run.measured[name] - run.expected[name]) for name in ("upper_angle", "lower_angle"))


SPEED, DRIFT = Check("largest speed", "max_speed"), Check("mass drift", "mass_drift", at_most=1e-11)
DROP = [Check("tension, % off", error("tension"), 0, absolute=3), Check("radius, % off", error("radius"), 0, absolute=3), SPEED, DRIFT]
LENS = [Check("worse angle, ° off", angle_error, at_most=2), Check("length, % off", error("length"), 0, absolute=3), SPEED, DRIFT]
BUBBLE = [
    Check("final height, % off", error("centre_of_mass"), 0, absolute=3),
    Check("peak velocity, % off", error("peak_velocity"), 0, absolute=3),
    Check("least circularity, % off", error("least_circularity"), 0, absolute=3),
    Check("radius, % off", error("radius"), 0, absolute=3),
    DRIFT,
]

#: name: title, command, cost, checks, models.
PROBLEMS = {
    "drop": ("A resting drop, equal densities", "drop --radius 16 --density 1 1 --viscosity 0.1 0.1 --tension 0.005 --steps 10000",
             64**2 * 1e4, DROP, ONE_DENSITY),
    "heavy-drop": ("A resting drop, density ratio 100", "drop --radius 16 --density 1 0.01 --viscosity 0.1 0.1 --tension 0.005 --steps 10000",
                   64**2 * 1e4, DROP, SEVERAL_DENSITIES),
    "lens": ("A lens, equal densities", "liquid_lens --radius 20 --density 1 1 1 --viscosity 0.1 0.1 0.1 --tension 0.008 0.01 0.012 --steps 20000",
             120 * 72 * 2e4, LENS, ONE_DENSITY),
    "bubble": ("Hysing's rising bubble, case 1, 40 cells across", "rising_bubble --case hysing-1 --size 80 160 --half",
               40 * 160 * 8400, BUBBLE, SEVERAL_DENSITIES[:-1]),
}


def command_for(command, model):
    return (command.replace("--tension 0.005", "--tension 0.04") if model == "entropic" else command) + f" --model {model}"


def density_ratio(model):
    def study(start):
        reached = None
        for ratio in (1, 10, 100, 1000, 10000):
            try:
                run = start(f"drop --model {model} --radius 12 --density 1 {1 / ratio:g} --viscosity 0.1 0.1 --steps 5000")
            except Refused:
                continue
            if not run.diverged and run.measured.get("tension") and abs(error("tension")(run)) < 10:
                reached = ratio
        return Run(measured={"ratio": reached})

    return Case(f"ratio-{model}", study, 5 * 48**2 * 5e3, [Check("density ratio", "ratio", at_least={"free-energy": 1, "n-phase": 100}.get(model, 1000))], f"Density ratio, {model}", quick=True)


def tables(figures):
    def matrix(name, checks):
        rows = [(model, figures.get(f"{name}-{model}")) for model in MODELS]
        cell = lambda value: "diverges" if value is None else f"{value:.5g}" if abs(value) >= 100 else f"{value:.3g}"
        return table(["Model", *checks], [[model, *(cell(row[check]) for check in checks)] for model, row in rows if row])

    parts = []
    for name, (title, command, _, checks, _) in PROBLEMS.items():
        parts += [f"### {title}", f"`./run {command} --model M`", matrix(name, [check.name for check in checks])]
    parts += [
        "### Density ratio",
        "The highest power of ten, up to 10000, at which a resting drop of radius 12 and the model's default tension runs for "
        "5000 steps and obeys Laplace's law within 10 %. A moving interface reaches less. The ratio is the stated one: "
        "in the entropic model, the fluid that leaves a drop makes the gas heavier.",
        matrix("ratio", ["density ratio"]),
    ]
    return "\n\n".join([*parts, "### Bounds"])


paper = Paper(
    title="The models compared",
    text="""
Each model runs with its default mobility and an interface width of 4. [Which model](../which-model.md) draws the conclusions.
The free-energy model has one density, so it runs only the problems that do. The entropic model always has a gas, and
cannot reach low tensions: it runs only the heavy drop, at a tension of 0.04. The bounds are the same for all models: 3 % and 2°. They
were set with the figures in view, to catch a model that gets worse.
""",
    cases=[
        *(
            Case(f"{name}-{model}", command_for(command, model), cost, checks, f"{title}, {model}", quick=name != "lens")
            for name, (title, command, cost, checks, models) in PROBLEMS.items()
            for model in models
        ),
        *map(density_ratio, MODELS),
    ],
    tables=tables,
    results=[
        *(Result(title, "", [f"{name}-{model}" for model in models]) for name, (title, *_, models) in PROBLEMS.items()),
        Result("The highest density ratio", "", [f"ratio-{model}" for model in MODELS]),
    ],
)
