"""What can bound the fluid, in the units of the domain."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any, ClassVar, TypeAlias

import numpy.typing as npt

from ._shapes import Shape
from ._types import Vector

# An array that is indexed like a field, or a function of the arrays x, y and, in 3D, z that gives one.
Pattern: TypeAlias = npt.ArrayLike | Callable[..., npt.ArrayLike]


@dataclass(slots=True)
class Surface:
    """A kind of face. Only a `Wall` can also be the surface of a solid."""

    kind: ClassVar[str]

    def __getstate__(self) -> tuple[None, dict[str, Any]]:
        """The oldest protocols of pickle need this for a class with slots."""
        return None, {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(slots=True)
class Periodic(Surface):
    """What leaves through this face enters through the opposite one."""

    kind = "periodic"


@dataclass(slots=True)
class Symmetry(Surface):
    """A mirror plane, which is also a free-slip wall."""

    kind = "symmetry"


@dataclass(slots=True)
class Wall(Surface):
    """A solid surface, which may slide, or spin about `pivot` in radians for each time.

    `contact_angle` is in degrees through phase 1, and by default 90. Three or more fluids need one for each pair; see
    `Mixture.contact_angles`. In its place, `contact_angle_at` is an array over the box, or a function of x, y and z.
    `hysteresis` is the advancing angle less the receding one. Without `interpolated`, the wall of a shape is the
    staircase of its cells. `values` and `fluxes` are those of scalars, by name. `slip_length` is Navier's; however
    small, it sets how fast a contact line moves. By default it is 1 nm in SI, and there is none in lattice units.
    """

    kind = "wall"
    contact_angle: float | Sequence[float] | None = None
    _: KW_ONLY
    velocity: Vector = (0, 0, 0)
    spin: Vector = (0, 0, 0)
    pivot: Vector = (0, 0, 0)
    interpolated: bool = True
    extrapolated: bool = False
    hysteresis: float = 0
    contact_angle_at: Pattern | None = None
    values: dict[str, float] = field(default_factory=dict)
    fluxes: dict[str, float] = field(default_factory=dict)
    slip_length: float | None = None


@dataclass(slots=True)
class Inlet(Surface):
    """Lets in fluid with the volume fractions `composition`. Give one of `speed`, `flow_rate` and `pressure`.

    `profile` is the shape of the velocity, in any scale: a function of x, y and z, or an array over the face. `values`
    are those of scalars, by name. `inner` lists the inlets that `Domain.add_inlet` has laid `within` shapes on it.
    """

    kind = "inlet"
    composition: Sequence[float]
    _: KW_ONLY
    speed: float | None = None
    flow_rate: float | None = None
    pressure: float | None = None
    profile: Pattern | None = None
    values: dict[str, float] = field(default_factory=dict)
    inner: list["Inlet"] = field(default_factory=list)
    within: Shape | None = None


@dataclass(slots=True)
class Outlet(Surface):
    """A face at a set pressure, through which any phase may leave. A membrane `passes` only that phase."""

    kind = "outlet"
    pressure: float = 0
    _: KW_ONLY
    passes: int | None = None


@dataclass(slots=True)
class Conditions:
    """What can change while a simulation runs. A face keeps its kind.

    `faces` are known by their names, such as "x_min", and `solids` by the labels that `Domain.add` gave.
    """

    faces: dict[str, Surface]
    solids: dict[int, Wall]
    gravity: Vector
    tension: list[float]
    viscosity: list[float]
