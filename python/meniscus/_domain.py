"""Where the fluid is: a box, its faces, and the solids in it."""

import copy
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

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
        # The arguments of that call and all later ones, for pickle.
        self._calls: list[tuple[Any, ...]] = [(list(size),) if cell_size is None else (list(size), cell_size)]
        self._cell_size, self._axisymmetric = cell_size, bool(axisymmetric)
        self._grid = Grid(tuple(self._native.cells()), cell_size or 1)
        if depth is not None:
            self._edit("set_depth", depth)
        names = [axis + end for axis in "xyz"[: len(size)] for end in ("_min", "_max")]
        self._faces: dict[str, Surface] = {name: Periodic() for name in names}
        self._solids: dict[int, Wall] = {}
        if axisymmetric:
            self._edit("make_axisymmetric")
            self.set_both(0, Symmetry())

    def _edit(self, name: str, *arguments: Any) -> Any:
        natives = (each._native if isinstance(each, Shape | Scan) else each for each in arguments)
        result = getattr(self._native, name)(*natives)
        self._calls.append((name, *copy.deepcopy(arguments)))
        return result

    def __copy__(self) -> "Domain":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _native=self._native.copy(), _calls=[*self._calls])
        twin._faces, twin._solids = copy.deepcopy((self._faces, self._solids))
        return twin

    def __deepcopy__(self, _copies: object) -> "Domain":
        return self.__copy__()

    def __getstate__(self) -> dict[str, Any]:
        """Functions of the position, which pickle may refuse, become arrays."""
        faces = {name: self._grid.sampled(surface, name) for name, surface in self._faces.items()}
        solids = {label: self._grid.sampled(wall) for label, wall in self._solids.items()}
        return vars(self) | {"_native": None, "_faces": faces, "_solids": solids}

    def __setstate__(self, state: dict[str, Any]) -> None:
        first, *edits = state["_calls"]
        vars(self).update(state, _native=_core.Domain(*first), _calls=[first])
        for edit in edits:
            self._edit(*edit)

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
        self._edit("set", face, self._grid.sampled(surface, face))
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
        label = int(self._edit("add_shape", solid, self._grid.sampled(wall)))
        self._solids[label] = copy.deepcopy(wall)
        return label

    def add_labels(
        self, image: Scan | npt.ArrayLike, walls: Mapping[int, Wall], pore: Collection[int] = (0,)
    ) -> dict[int, int]:
        """Adds a solid for each value of the image that has a wall. Returns the label that each got."""
        scan = image if isinstance(image, Scan) else Scan(image)
        sampled = {value: self._grid.sampled(wall) for value, wall in walls.items()}
        labels: dict[int, int] = self._edit("add_scan", scan, sampled, {*pore})
        self._solids |= {label: copy.deepcopy(walls[value]) for value, label in labels.items()}
        return labels

    def remove_isolated_pores(self, axis: int) -> int:
        """Makes the pores solid that do not lead through the box along `axis`. Returns their number."""
        return int(self._edit("remove_isolated", axis))
