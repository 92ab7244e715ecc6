"""Where the fluid is: a box, its faces, and the solids in it."""

import copy
from collections.abc import Collection, Mapping, Sequence

import numpy.typing as npt

from . import _core
from ._errors import InputError
from ._scans import Scan
from ._shapes import Shape
from ._surfaces import Periodic, Surface, Symmetry, Wall


class Domain:
    """A box of `size` cells along x, y and, in 3D, z. It is periodic and empty until faces and solids are given.

    Cells are centred at half-integers, and the last axis points up. An `axisymmetric` box is the (r, z) plane of a
    body of revolution, with the axis on the face "x_min".
    """

    def __init__(self, size: Sequence[int], *, axisymmetric: bool = False) -> None:
        self._native = _core.Domain(size)
        self._size, self._axisymmetric = tuple(map(int, size)), bool(axisymmetric)
        names = [axis + end for axis in "xyz"[: len(size)] for end in ("_min", "_max")]
        self._faces: dict[str, Surface] = {name: Periodic() for name in names}
        self._solids: dict[int, Wall] = {}
        if axisymmetric:
            self._native.make_axisymmetric()
            self.set_both(0, Symmetry())

    @property
    def size(self) -> tuple[int, ...]:
        """The cells along x, y and, in 3D, z. Arrays have the reverse as their shape."""
        return self._size

    @property
    def axisymmetric(self) -> bool:
        """Whether x is the distance from an axis."""
        return self._axisymmetric

    def set(self, face: str, surface: Surface) -> "Domain":
        """Says what a face is, such as "x_min" or "y_max"."""
        if not isinstance(surface, Surface):
            raise TypeError(f"{surface!r} is no Wall, Inlet, Outlet, Symmetry or Periodic")
        self._native.set(face, surface)
        self._faces[face] = copy.deepcopy(surface)
        return self

    def set_both(self, axis: int, surface: Surface) -> "Domain":
        """Sets both faces across the axis 0 (x), 1 (y) or 2 (z)."""
        if axis not in (0, 1, 2):
            raise InputError(f"axis is {axis!r}; it must be 0 (x), 1 (y) or 2 (z)")
        return self.set("xyz"[axis] + "_min", surface).set("xyz"[axis] + "_max", surface)

    def add(self, solid: Shape | Scan | npt.ArrayLike, wall: Wall | None = None) -> int:
        """Makes a shape solid, or the cells in which a mask or a scan is 1. Returns the solid's label."""
        wall = Wall() if wall is None else wall
        if not isinstance(solid, Shape):
            return self.add_labels(solid, {1: wall})[1]
        label = int(self._native.add_shape(solid._native, wall))
        self._solids[label] = copy.deepcopy(wall)
        return label

    def add_labels(
        self, image: Scan | npt.ArrayLike, walls: Mapping[int, Wall], pore: Collection[int] = (0,)
    ) -> dict[int, int]:
        """Adds a solid for each value of the image that has a wall. Returns the label that each got."""
        scan = image if isinstance(image, Scan) else Scan(image)
        labels: dict[int, int] = self._native.add_scan(scan._native, dict(walls), {*pore})
        self._solids |= {label: copy.deepcopy(walls[value]) for value, label in labels.items()}
        return labels

    def remove_isolated_pores(self, axis: int) -> int:
        """Makes the pores solid that do not lead through the box along `axis`. Returns their number."""
        return int(self._native.remove_isolated(axis))
