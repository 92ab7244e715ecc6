"""Where the fluid is: a box, its faces, and the solids in it."""

import copy
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy.typing as npt

from . import _core
from ._errors import InputError
from ._patterns import Grid
from ._scans import Scan
from ._shapes import Shape
from ._surfaces import Inlet, Periodic, Surface, Symmetry, Wall


class Domain:
    """A box of this `size` along x, y and, in 3D, z. It is periodic and empty until faces and solids are given.

    With a `cell_size` in m, all that goes into a simulation or comes out of it is in SI, and the size is rounded to
    whole cells. Without one, all is in lattice units, and cells are centred at half-integers. The last axis points up.

    An `axisymmetric` box is the (r, z) plane of a body of revolution, with the axis on the face "x_min". A plane with a
    `depth` is a channel between a floor and a lid, which drag on the fluids and curve their interfaces. They have the
    contact angles of the other walls, unless the faces "z_min" and "z_max" are set.
    """

    def __init__(
        self,
        size: Sequence[float],
        *,
        cell_size: float | None = None,
        depth: float | None = None,
        axisymmetric: bool = False,
    ) -> None:
        if cell_size is None and any(isinstance(length, float) for length in size):
            raise TypeError(f"the size is {tuple(size)}; give whole numbers of cells, or lengths with a cell_size")
        self._native = _core.Domain(size) if cell_size is None else _core.Domain(size, cell_size)
        self._cell_size, self._axisymmetric = cell_size, bool(axisymmetric)
        self._grid = Grid(tuple(self._native.cells()), cell_size or 1)
        if depth is not None:
            self._native.set_depth(depth)
        names = [axis + end for axis in "xyz"[: len(size)] for end in ("_min", "_max")]
        self._faces: dict[str, Surface] = {name: Periodic() for name in names}
        self._solids: dict[int, Wall] = {}
        if axisymmetric:
            self._native.make_axisymmetric()
            self.set_both(0, Symmetry())

    @property
    def size(self) -> tuple[float, ...]:
        """The lengths along x, y and, in 3D, z."""
        return tuple(self._grid.cell_size * count for count in self.cells)

    @property
    def cells(self) -> tuple[int, ...]:
        """The cells along x, y and, in 3D, z. Arrays have the reverse as their shape."""
        return self._grid.cells

    @property
    def cell_size(self) -> float | None:
        """In m; None in lattice units."""
        return self._cell_size

    @property
    def axisymmetric(self) -> bool:
        """Whether x is the distance from an axis."""
        return self._axisymmetric

    def set(self, face: str, surface: Surface) -> "Domain":
        """Says what a face is, such as "x_min" or "y_max"."""
        if not isinstance(surface, Surface):
            raise TypeError(f"{surface!r} is no Wall, Inlet, Outlet, Symmetry or Periodic")
        self._native.set(face, self._grid.sampled(surface, face))
        if face in self._faces:  # The floor and the lid of a channel cannot change in mid-run.
            self._faces[face] = copy.deepcopy(surface)
        return self

    def add_inlet(self, face: str, within: Shape, inlet: Inlet) -> int:
        """Lets `inlet` take the part of a face's inlet that is `within` a shape. Returns its place in `Inlet.inner`."""
        outer = self._faces.get(face)
        if not isinstance(within, Shape) or not isinstance(inlet, Inlet):
            raise TypeError("add_inlet takes a face, a Shape and an Inlet")
        if not isinstance(outer, Inlet):
            raise InputError(f"the face {face} is no inlet; set one first, with a speed of 0 if the rest is closed")
        self.set(face, replace(outer, inner=[*outer.inner, replace(inlet, within=within)]))
        return len(outer.inner)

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
        label = int(self._native.add_shape(solid._native, self._grid.sampled(wall)))
        self._solids[label] = copy.deepcopy(wall)
        return label

    def add_labels(
        self, image: Scan | npt.ArrayLike, walls: Mapping[int, Wall], pore: Collection[int] = (0,)
    ) -> dict[int, int]:
        """Adds a solid for each value of the image that has a wall. Returns the label that each got."""
        scan = image if isinstance(image, Scan) else Scan(image)
        sampled = {value: self._grid.sampled(wall) for value, wall in walls.items()}
        labels: dict[int, int] = self._native.add_scan(scan._native, sampled, {*pore})
        self._solids |= {label: copy.deepcopy(walls[value]) for value, label in labels.items()}
        return labels

    def remove_isolated_pores(self, axis: int) -> int:
        """Makes the pores solid that do not lead through the box along `axis`. Returns their number."""
        return int(self._native.remove_isolated(axis))
