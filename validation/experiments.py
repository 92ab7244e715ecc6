"""Axisymmetric drops, bubbles and threads, and what a laboratory would measure of them."""

from runner import Case, Check, Paper, Result

paper = Paper(
    title="Axisymmetric experiments",
    text="""
The bubble's speed was measured by P. C. Duineveld, J. Fluid Mech. 292, 325 (1995). The law of spreading is that of
N. Laan and others, Phys. Rev. Applied 2, 044018 (2014). The thread's growth rate is Rayleigh's, with viscosity. The
warm drop is that of N. O. Young, J. S. Goldstein and M. J. Block, J. Fluid Mech. 6, 350 (1959). On the infused surface,
"theory" is the limit of a vanishing ridge, in 2D.
""",
    cases=[
        Case(
            "water-1mm",
            "rising_bubble --case water-1mm --axisymmetric",
            1.3e9,
            [Check("terminal speed, m/s", "terminal_velocity", 0.27, relative=0.15)],
            "An air bubble of 1 mm in water",
        ),
        Case(
            "impact",
            "drop_impact --axisymmetric --time 1.5",
            1.4e8,
            [Check("largest diameter over that of the drop", "largest_spreading", relative=0.1)],
            "A water drop of 2 mm hits a wall at 1 m/s",
            picture=True,
        ),
        Case(
            "pinch-off",
            "pinch_off --steps 11800",
            1.3e8,
            [Check("growth rate", "growth_rate", relative=0.05)],
            "A thread breaks up",
            picture=True,
        ),
        Case(
            "focusing", "flow_focusing", 1e9, [Check("drop diameter", "drop_diameter")], "Flow focusing", picture=True
        ),
        Case(
            "infused",
            "infused_surface",
            7e8,
            [Check("apparent angle", "apparent_angle")],
            "A drop on a liquid-infused surface",
            picture=True,
        ),
        Case(
            "warm-drop",
            "thermocapillary_drop --axisymmetric",
            8e7,
            [Check("speed", "velocity", relative=0.05)],
            "A drop in a temperature gradient",
        ),
    ],
    results=[
        Result("The speed of an air bubble of 1 mm in water", "", ["water-1mm"]),
        Result("The spreading of a drop that hits a wall", "", ["impact"]),
        Result("Rayleigh's growth rate of a thread", "", ["pinch-off"]),
        Result("A drop in a temperature gradient", "", ["warm-drop"]),
    ],
)
