"""Sets of points, for drops and for solids. Lengths are in the units of the domain; in 2D leave out z."""

from collections.abc import Iterable
from typing import Any

from . import _core
from ._errors import InputError
from ._types import FilePath, Vector, encoded

DEEPEST = 200  # Levels of combinations. C++ recurses through them, on the small stacks of its threads.


class Shape:
    """A set of points. `a | b`, `a & b`, `a - b` and `~a` combine shapes."""

    def __init__(self, native: Any, depth: int = 0) -> None:
        if depth > DEEPEST:
            raise InputError(f"shapes are combined more than {DEEPEST} levels deep; join many at once with Union")
        self._native, self._depth = native, depth

    def __deepcopy__(self, _copies: object) -> "Shape":
        return self  # A shape never changes.

    def distance(self, position: Vector) -> float:
        """From the surface; negative inside."""
        return float(self._native.distance(position))

    def __invert__(self) -> "Shape":
        return Shape(self._native.complement(), self._depth + 1)

    def __or__(self, other: "Shape") -> "Shape":
        return Union([self, other])

    def __and__(self, other: "Shape") -> "Shape":
        return ~(~self | ~other)

    def __sub__(self, other: "Shape") -> "Shape":
        return ~(~self | other)


class Union(Shape):
    """All that is in any of the parts. A pack of many spheres is searched through a tree."""

    def __init__(self, parts: Iterable[Shape]) -> None:
        self._parts: list[Shape] = []
        for part in parts:
            if not isinstance(part, Shape):
                raise TypeError(f"{part!r} is no Shape")
            self._parts += part._parts if isinstance(part, Union) else [part]
        depth = 1 + max((part._depth for part in self._parts), default=0)
        super().__init__(_core.union([part._native for part in self._parts]), depth)


class Sphere(Shape):
    """A ball; a disc in 2D."""

    def __init__(self, centre: Vector, radius: float) -> None:
        super().__init__(_core.sphere(centre, radius))


class HalfSpace(Shape):
    """All on one side of the plane through `origin`. The normal points out of the set."""

    def __init__(self, origin: Vector, normal: Vector) -> None:
        super().__init__(_core.half_space(origin, normal))


class Cylinder(Shape):
    """A round cylinder without ends, whose axis passes through `centre`."""

    def __init__(self, centre: Vector, axis: Vector, radius: float) -> None:
        super().__init__(_core.cylinder(centre, axis, radius))


class Cuboid(Shape):
    """A block between two corners; a rectangle in 2D."""

    def __init__(self, low: Vector, high: Vector) -> None:
        super().__init__(_core.cuboid(low, high))


class Ellipsoid(Shape):
    """With its axes along x, y and z; an ellipse in 2D."""

    def __init__(self, centre: Vector, semi_axes: Vector) -> None:
        super().__init__(_core.ellipsoid(centre, semi_axes))


def read_stl(
    file: FilePath,
    *,
    scale: float = 1,
    fit: Vector | None = None,
    shift: Vector = (0, 0, 0),
    thickness: float | None = None,
) -> Shape:
    """The solid in an STL file, times `scale` or as large as fits a box of the size `fit`, and then shifted.

    An open surface needs a `thickness`, which is not scaled.
    """
    return Shape(_core.mesh(encoded(file), thickness, scale, shift, fit))


everywhere = Shape(_core.everywhere())
