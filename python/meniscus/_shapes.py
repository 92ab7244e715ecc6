"""Sets of points, for drops and for solids. Lengths are in the units of the domain; in 2D leave out z."""

import copy
import functools
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._errors import InputError
from ._process import native_calls
from ._types import FilePath, Recipe, Vector, encoded

DEEPEST = 200  # Levels of combinations. C++ recurses through them, on the small stacks of its threads.


class Shape:
    """A set of points. `a | b`, `a & b`, `a - b` and `~a` combine shapes. A shape never changes."""

    _depth = 0

    def __init__(self, native: Any, recipe: Recipe) -> None:
        self._built, self._recipe = native, recipe

    @property
    def _native(self) -> Any:
        return self._built

    def _nest(self, depth: int) -> None:
        if depth > DEEPEST:
            raise InputError(f"shapes are combined more than {DEEPEST} levels deep; join many at once with Union")
        self._depth = depth

    def __reduce__(self) -> Recipe:
        return self._recipe

    def __copy__(self) -> "Shape":
        return self

    def __deepcopy__(self, _copies: object) -> "Shape":
        return self

    def distance(self, position: Vector) -> float:
        """From the surface; negative inside."""
        return float(self._native.distance(position))

    def __invert__(self) -> "Shape":
        return Complement(self)

    def __or__(self, other: "Shape") -> "Shape":
        return Union([self, other])

    def __and__(self, other: "Shape") -> "Shape":
        return ~(~self | ~other)

    def __sub__(self, other: "Shape") -> "Shape":
        return ~(~self | other)


class Complement(Shape):
    """All that is not in a shape."""

    def __init__(self, body: Shape) -> None:
        self._body, self._recipe = body, (Complement, (body,))
        self._nest(body._depth + 1)

    @functools.cached_property
    def _native(self) -> Any:
        return self._body._native.complement()

    def __invert__(self) -> Shape:
        return self._body


class Union(Shape):
    """All that is in any of the parts. A pack of many spheres is searched through a tree."""

    def __init__(self, parts: Iterable[Shape]) -> None:
        self._parts = list(parts)
        for part in self._parts:
            if not isinstance(part, Shape):
                raise TypeError(f"{part!r} is no Shape")
        self._nest(max((part._depth + (not isinstance(part, Union)) for part in self._parts), default=1))

    def _leaves(self) -> list[Shape]:
        """The parts that are no unions, each once."""
        seen: dict[int, Shape] = {}
        waiting: list[Shape] = [self]
        while waiting:
            part = waiting.pop()
            if id(part) not in seen and isinstance(part, Union):
                waiting += reversed(part._parts)
            seen[id(part)] = part
        return [part for part in seen.values() if not isinstance(part, Union)]

    @functools.cached_property
    def _native(self) -> Any:
        """It is built when it is first used, so that each `|` of a long chain costs the same."""
        return _core.union([part._native for part in self._leaves()])

    def __reduce__(self) -> Recipe:
        return Union, (self._leaves(),)


class Primitive(Shape):
    """A shape that C++ makes from a few numbers and vectors."""

    def __init__(self, name: str, *arguments: Any) -> None:
        native = getattr(_core, name)(*arguments)
        super().__init__(native, (type(self), tuple(np.array(each, float).tolist() for each in arguments)))


class Sphere(Primitive):
    """A ball; a disc in 2D."""

    def __init__(self, centre: Vector, radius: float) -> None:
        super().__init__("sphere", centre, radius)


class HalfSpace(Primitive):
    """All on one side of the plane through `origin`. The normal points out of the set."""

    def __init__(self, origin: Vector, normal: Vector) -> None:
        super().__init__("half_space", origin, normal)


class Cylinder(Primitive):
    """A round cylinder without ends, whose axis passes through `centre`."""

    def __init__(self, centre: Vector, axis: Vector, radius: float) -> None:
        super().__init__("cylinder", centre, axis, radius)


class Cuboid(Primitive):
    """A block between two corners; a rectangle in 2D."""

    def __init__(self, low: Vector, high: Vector) -> None:
        super().__init__("cuboid", low, high)


class Ellipsoid(Primitive):
    """With its axes along x, y and z; an ellipse in 2D."""

    def __init__(self, centre: Vector, semi_axes: Vector) -> None:
        super().__init__("ellipsoid", centre, semi_axes)


class Everywhere(Primitive):
    """All points."""

    def __init__(self) -> None:
        super().__init__("everywhere")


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
    with native_calls.enter():
        native = _core.mesh(encoded(file), thickness, scale, shift, fit)
    options = {"scale": scale, "fit": copy.copy(fit), "shift": tuple(shift), "thickness": thickness}
    return Shape(native, (stl_from_bytes, (Path(os.fsdecode(file)).read_bytes(), options)))


def stl_from_bytes(content: bytes, options: dict[str, Any]) -> Shape:
    """A pickle holds the content of the file, so that it does not depend on it."""
    with tempfile.NamedTemporaryFile(suffix=".stl") as file:
        file.write(content)
        file.flush()
        return read_stl(file.name, **options)


everywhere = Everywhere()
