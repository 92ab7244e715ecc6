"""Measurements of a simulation, in its own units. The axis 0 is x. With ranks, all must call, and all get the same."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._drops import Film
from ._shapes import Shape
from ._simulation import Simulation
from ._types import Array, Vector


class Cap(NamedTuple):
    """A drop on a wall, by the circle or sphere that fits it."""

    angle: float  # in degrees, through the drop
    height: float
    base: float  # the distance across the contact line
    curvature: float
    residual: float  # the root mean square distance of the interface from the fit


class Deformation(NamedTuple):
    """Taylor's description of a drop, by the distances from its centre to its contour."""

    deformation: float  # (longest - shortest) / (longest + shortest)
    inclination: float  # of the long axis, in degrees from x
    longest: float
    shortest: float


class Lens(NamedTuple):
    """The circles or spheres that fit the two caps of a lens. Angles are in degrees."""

    diameter: float
    upper_height: float
    lower_height: float
    upper_angle: float
    lower_angle: float


class Trapped(NamedTuple):
    """A number of regions, and their share of all fluid cells."""

    clusters: int
    saturation: float


class PointValues(NamedTuple):
    """The fields at some positions, with a row for each."""

    fraction: Array  # a column for each phase
    density: Array
    pressure: Array
    velocity: Array


class Drop(NamedTuple):
    """The part of a drop that lies in the box."""

    number: int  # a separate drop keeps it until it breaks or merges
    volume: float
    centre: Array
    velocity: Array
    neighbours: list[int]  # the separate drops with which it shares a film


class Sizes(NamedTuple):
    """Each drop counts with the radius of the disc or ball that is as large."""

    radii: Array  # the largest first
    mean: float
    spread: float  # the standard deviation over the mean
    sauter: float  # the radius that has the same volume for each area as all drops together


class Stress(NamedTuple):
    """Matrices without a trace. The rest is for a shear flow along x, whose speed varies along the last axis."""

    total: Array  # of viscosity and interfaces
    interfacial: Array

    def viscosity(self, shear_rate: float) -> float:
        """The effective one, if the mean shear rate is this."""
        return float(self.total[0, -1] / shear_rate)

    @property
    def normal_differences(self) -> tuple[float, float]:
        """The first and the second. In 2D the second is 0."""
        return float(self.total[0, 0] - self.total[-1, -1]), float(self.total[-1, -1] - self.total[1, 1])


def _of(flow: Simulation, name: str, *arguments: object) -> Any:
    with flow._use() as native:
        return getattr(_core, name)(native, *arguments)


def _vector(flow: Simulation, name: str, *arguments: object) -> Array:
    return np.array(_of(flow, name, *arguments)[: len(flow.size)])


def volume(flow: Simulation, phase: int) -> float:
    """The integral of the phase's fraction. This is what the models conserve."""
    return _of(flow, "volume", phase)


def kinetic_energy(flow: Simulation) -> float:
    """The sum of density times speed squared, over two."""
    return _of(flow, "kinetic_energy")


def free_energy(flow: Simulation) -> float:
    """For a flat interface it is the tension times the area."""
    return _of(flow, "free_energy")


def max_speed(flow: Simulation) -> float:
    """The speed of the fastest cell."""
    return _of(flow, "max_speed")


def force_on(flow: Simulation, where: str | int) -> Array:
    """The force of pressure and viscosity on a face that is a wall, or on the solid of this label."""
    return _vector(flow, "force_on", where)


def drop_count(flow: Simulation, phase: int = 1) -> int:
    """The number of separate regions in which the fraction exceeds 1/2."""
    return _of(flow, "drop_count", phase)


def drop_volumes(flow: Simulation, phase: int = 1) -> list[float]:
    """The volume of each drop, largest first."""
    return _of(flow, "drop_volumes", phase)


def drop_sizes(flow: Simulation, phase: int = 1) -> Sizes:
    """The distribution of the drops' radii."""
    radii, *moments = _of(flow, "drop_sizes", phase)
    return Sizes(np.array(radii), *moments)


def drops(flow: Simulation, phase: int = 1) -> list[Drop]:
    """All drops, in the order of their numbers. `DropLog` writes their paths."""
    return [
        Drop(number, size, np.array(centre[: len(flow.size)]), np.array(velocity[: len(flow.size)]), neighbours)
        for number, size, centre, velocity, neighbours in _of(flow, "drops", phase)
    ]


def films(flow: Simulation) -> list[Film]:
    """Those between separate drops."""
    return [Film(*each) for each in _of(flow, "films")]


def mean_stress(flow: Simulation) -> Stress:
    """The mean over all fluid cells, in an Allen-Cahn model."""
    return Stress(*(np.array(rows)[: len(flow.size), : len(flow.size)] for rows in _of(flow, "mean_stress")))


def drop_radius(flow: Simulation, phase: int = 1) -> float:
    """The radius of the disc or ball that is as large as the largest drop."""
    return _of(flow, "drop_radius", phase)


def circularity(flow: Simulation, phase: int = 1) -> float:
    """1 for one round drop, and else less. In 3D it is the sphericity."""
    return _of(flow, "circularity", phase)


def centre_of_mass(flow: Simulation, phase: int = 1) -> Array:
    """The centroid of all drops of the phase."""
    return _vector(flow, "centre_of_mass", phase)


def drop_velocity(flow: Simulation, phase: int = 1) -> Array:
    """The mean velocity over all drops of the phase."""
    return _vector(flow, "drop_velocity", phase)


def extent(flow: Simulation, phase: int = 1) -> Array:
    """The size of the largest drop along each axis."""
    return _vector(flow, "extent", phase)


def deformation(flow: Simulation, phase: int = 1, across: int | None = None) -> Deformation:
    """The shape of the largest drop; in 3D, that of its section `across` an axis, by default y."""
    return Deformation(*_of(flow, "deformation", phase, across))


def lens(flow: Simulation, drop: int = 1, above: int = 2, below: int = 3) -> Lens:
    """The largest drop as a lens between two other phases."""
    return Lens(*_of(flow, "lens", drop, above, below))


def interface_area(flow: Simulation, first: int, second: int) -> float:
    """The area, or in 2D the length, on which two phases meet."""
    return _of(flow, "interface_area", first, second)


def pressure_jump(flow: Simulation, inner: int = 1, outer: int | None = None) -> float:
    """The pressure in one phase less that in another, or in all others, clear of the interfaces."""
    return _of(flow, "pressure_jump", inner, outer)


def capillary_pressure(flow: Simulation, non_wetting: int = 1, wetting: int = 2) -> float:
    """The same for phases that lie in small pores."""
    return _of(flow, "capillary_pressure", non_wetting, wetting)


def pressure_drop(flow: Simulation, axis: int) -> float:
    """The mean pressure on the low face across the axis less that on the high face."""
    return _of(flow, "pressure_drop", axis)


def flux(flow: Simulation, axis: int, position: float, phase: int | None = None) -> float:
    """The volume, of all phases or of one, that crosses a plane in a unit of time."""
    return _of(flow, "flux", axis, position, phase)


def porosity(flow: Simulation) -> float:
    """The share of the cells that are fluid."""
    return _of(flow, "porosity")


def saturation(flow: Simulation, phase: int) -> float:
    """The share of the fluid cells that the phase fills."""
    return _of(flow, "saturation", phase)


def superficial_velocity(flow: Simulation, phase: int | None = None) -> Array:
    """Darcy's velocity, of all phases or of one: the mean over the whole box."""
    return _vector(flow, "superficial_velocity", phase)


def permeability(flow: Simulation, axis: int, force: float | None = None, phase: int | None = None) -> float:
    """Darcy's permeability. `force` drives each volume, and is by default the gradient of the pressure."""
    return _of(flow, "permeability", axis, force, phase)


def percolates(flow: Simulation, phase: int, axis: int) -> bool:
    """Whether one region of the phase leads through the box along the axis."""
    return _of(flow, "percolates", phase, axis)


def trapped(flow: Simulation, phase: int, axis: int) -> Trapped:
    """The regions of the phase that do not lead through the box along the axis."""
    return Trapped(*_of(flow, "trapped", phase, axis))


def euler_number(flow: Simulation, phase: int) -> int:
    """The regions of the phase, less its loops, plus its cavities."""
    return _of(flow, "euler_number", phase)


def widest_pores(flow: Simulation, saturation: float) -> Array:
    """The fraction of a phase that fills the widest pores up to this saturation, for `set_fraction`."""
    fraction = _of(flow, "widest_pores", saturation)
    return fraction[0] if len(flow.size) == 2 else fraction


def cap(flow: Simulation, phase: int, ground: str | int | Shape, against: int | None = None) -> Cap:
    """The drop that covers most of a face, of a solid that was added as a shape, or of any shape."""
    return Cap(*_of(flow, "cap", phase, ground._native if isinstance(ground, Shape) else ground, against))


def contact_angle(flow: Simulation, phase: int, ground: str | int | Shape, against: int | None = None) -> float:
    """The angle of `cap`, in degrees through the phase."""
    return cap(flow, phase, ground, against).angle


def wetted_area(flow: Simulation, phase: int, ground: str | int) -> float:
    """The area on which the phase touches a face or a solid; in a plane without a depth, the length."""
    return _of(flow, "wetted_area", phase, ground)


def film_thickness(flow: Simulation, drop: int, ground: str | int | Shape, at: Vector | None = None) -> float:
    """From a wall to the phase `drop`, along the wall's normal through `at`, by default the centre of that phase."""
    return _of(flow, "film_thickness", drop, ground._native if isinstance(ground, Shape) else ground, at)


def contour(flow: Simulation, phase: int = 1, plane: tuple[int, float] | None = None) -> list[Array]:
    """The curves on which the fraction is 1/2, with a row for each point. In 3D, give a plane's axis and position."""
    return [np.array(curve)[:, : len(flow.size)] for curve in _of(flow, "contour", phase, plane)]


def values_at(flow: Simulation, positions: Sequence[Vector]) -> PointValues:
    """All fields at any positions, linear between the centres of cells."""
    rows = _of(flow, "values_at", positions)
    fraction, density, pressure, velocity = (np.array([row[k] for row in rows]) for k in range(4))
    return PointValues(fraction, density, pressure, velocity.reshape(-1, 3)[:, : len(flow.size)])
