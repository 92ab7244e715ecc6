"""Drops that do not merge: dense emulsions in shear, and the viscosity of dilute ones."""

from runner import Case, Check, Paper, Result


def dense(name: str, options: str, drops: int, cost: float, title: str) -> Case:
    checks = [
        Check("drops", "drops", drops, absolute=0),
        Check("largest change of a volume", "volume_change", at_most=0.02),
        Check("viscosity over that of phase 2", "viscosity"),
        Check("from the force on the walls", "wall_viscosity"),
        Check("thinnest film, in cells", "thinnest_film"),
    ]
    return Case(name, f"emulsion {options}", cost, checks, title, picture=True)


def dilute(dimensions: int, ratio: float, radius: int, known_miss: str = "") -> Case:
    side = round(radius * (20 if dimensions == 2 else 7.2))
    reynolds, strain = (0.025, 0.6) if radius <= 12 else (0.05, 0.3)
    options = f"--radius {radius} --viscosity-ratio {ratio:g} --re {reynolds} --ca 0.02 --strain {strain}"
    check = Check(
        "increase of the viscosity",
        lambda run: run.measured["viscosity"] - 1,
        lambda run: run.expected["viscosity"] - 1,
        relative=0.1,
        known_miss=known_miss,
    )
    return Case(
        f"taylor-{dimensions}d-{ratio:g}-{radius}",
        f"emulsion --centred --size{f' {side}' * dimensions} {options}",
        side**dimensions * strain * 6 * radius**2 / reynolds,
        [check],
        f"A dilute emulsion in {dimensions}D, viscosity ratio {ratio:g}, radius {radius}",
    )


COARSE = "The drop is small for its interface; one of radius 14 holds the bound."

paper = Paper(
    title="Emulsions",
    text="""
The drops are [kept apart](../emulsions.md), between walls that slide. Viscosities are means over the second half of
a run. A dilute emulsion is one drop that fills 1 % of the box, against G. I. Taylor, Proc. R. Soc. Lond. A 138, 41
(1932), and the same law for cylinders.
""",
    cases=[
        dense("dense-2d", "--size 340 340 --radius 12 --fraction 0.8 --strain 20", 200, 8e9, "Area fraction 0.8"),
        dense("dense-3d", "--size 76 76 76 --radius 9.94 --fraction 0.5 --strain 3", 50, 3.2e9, "Volume fraction 0.5"),
        *(dilute(2, ratio, 12) for ratio in (0.2, 1, 4)),
        dilute(3, 1, 10, COARSE),
        *(dilute(3, ratio, 14) for ratio in (0.2, 1, 4)),
    ],
    results=[
        Result("Dense emulsions in shear keep their drops", "", ["dense-2d", "dense-3d"]),
        Result("Taylor's viscosity in 2D", "", [f"taylor-2d-{ratio}-12" for ratio in (0.2, 1, 4)]),
        Result("In 3D at a radius of 14", "", [f"taylor-3d-{ratio}-14" for ratio in (0.2, 1, 4)]),
        Result("At a radius of 10", "", ["taylor-3d-1-10"], why_not="the drop is small for its interface"),
    ],
)
