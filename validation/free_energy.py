"""Simonis et al. (2023) and Semprebon et al. (2016): the free-energy model."""

from runner import Case, Check, Paper

MASS = Check("mass drift", "mass_drift", at_most=1e-11)


def laplace(radius, reference):
    ratio = Check("ΔP R / σ", lambda run: run.measured["tension"] / run.expected["tension"], 1, reference=reference, relative=0.015)
    return Case(
        f"laplace-{radius}",
        f"drop --case free-energy-laplace --radius {radius}",
        cost=(4 * radius) ** 2 * 1e4,
        checks=[ratio, Check("largest speed", "max_speed", at_most=1e-6), MASS],
        title=f"Laplace's law, radius {radius}",
        quick=radius == 16,
    )


paper = Paper(
    title="Free-energy model",
    text="Simonis, Nguyen, Avis, Dörfler and Krause (2023); Semprebon, Krüger and Kusumaatmaja (2016).",
    cases=[laplace(16, 0.9919), laplace(24, 0.9916), laplace(32, 0.9919)],
)
