"""The profiles of inlets and the angles of patterned walls, as arrays over the cells that they belong to."""

import copy
from dataclasses import dataclass, replace
from typing import TypeVar, cast

import numpy as np

from ._errors import InputError
from ._surfaces import Conditions, Inlet, Pattern, Surface, Wall
from ._types import Array, real_array

Kind = TypeVar("Kind", bound=Surface)


@dataclass(frozen=True)
class Grid:
    """The `cells` of a box along x, y and, in 3D, z."""

    cells: tuple[int, ...]
    cell_size: float

    def sampled(self, surface: Kind, face: str | None = None) -> Kind:
        """The surface of a face, or else of a solid, with a checked array in the place of each pattern."""
        result = copy.copy(surface)
        if isinstance(result, Wall) and result.contact_angle_at is not None:
            result.contact_angle_at = self._array("contact_angle_at", result.contact_angle_at, face)
        if isinstance(result, Inlet):
            result.profile = None if result.profile is None else self._array("the profile", result.profile, face)
            result.inner = [self.sampled(each, face) for each in result.inner]
        return cast(Kind, result)

    def all_sampled(self, now: Conditions) -> Conditions:
        faces = {name: self.sampled(surface, name) for name, surface in now.faces.items()}
        return replace(now, faces=faces, solids={label: self.sampled(wall) for label, wall in now.solids.items()})

    def _array(self, what: str, pattern: Pattern, face: str | None) -> Array:
        """Over the box, or one cell thick across the `face`."""
        whole, dimensions = self.cells[::-1], len(self.cells)
        axes = [self.cell_size * (axis + 0.5) for axis in np.ogrid[tuple(map(slice, whole))]]
        across = next((k for k, name in enumerate("zyx"[-dimensions:]) if face and face.startswith(name)), None)
        shape = tuple(1 if k == across else length for k, length in enumerate(whole))
        if callable(pattern):
            if face and across is not None:
                axes[across] = np.full((1,) * dimensions, self.cell_size * whole[across] * face.endswith("max"))
            array = real_array(pattern(*axes[::-1]))
            array = np.broadcast_to(array, shape) if array.ndim == 0 else array
        else:
            array = real_array(pattern)
        if across is not None and array.ndim == dimensions - 1:
            array = np.expand_dims(array, across)
        # An axis of length 1 stands for a pattern that does not change along it.
        fits = array.ndim == dimensions and all(n in (1, full) for n, full in zip(array.shape, shape, strict=True))
        if not fits and array.shape != whole:
            order = ", ".join("zyx"[-dimensions:])
            raise InputError(f"{what} has the shape {array.shape}; it must be {shape}, indexed [{order}]")
        return array.astype(np.float64)
