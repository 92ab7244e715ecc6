"""Voxel images, from arrays and from files."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _core
from ._errors import InputError
from ._process import native_calls
from ._types import FilePath, Recipe, encoded, real_array


class Scan:
    """An image with a label for each cell. Each change gives a copy, and a rank reads only its own part of a file."""

    def __init__(self, labels: npt.ArrayLike) -> None:
        """From an array of whole numbers or of booleans, indexed [y, x] or [z, y, x]."""
        array = real_array(labels)
        if not np.all((array >= 0) & (array <= 65535) & (array == np.floor(array))):
            raise InputError("voxel labels must be whole numbers from 0 to 65535; compare a grey image with a level")
        self._native: Any = _core.Scan(array)
        self._recipe: Recipe | None = None

    @staticmethod
    def _of(native: Any, recipe: Recipe) -> "Scan":
        scan = Scan.__new__(Scan)
        scan._native, scan._recipe = native, recipe
        return scan

    def _changed(self, change: str, *arguments: object) -> "Scan":
        return Scan._of(getattr(self._native, change)(*arguments), (Scan._changed, (self, change, *arguments)))

    def __reduce__(self) -> Recipe:
        return self._recipe or (Scan, (self.labels(),))

    def __deepcopy__(self, _copies: object) -> "Scan":
        return self  # A scan never changes.

    @property
    def size(self) -> tuple[int, ...]:
        """The cells along x, y and, in 3D, z."""
        return tuple(self._native.size)

    @property
    def voxel_size(self) -> float | None:
        """In m, if the file has told it; for `Domain(cell_size=)`."""
        size = self._native.voxel_size()
        return None if size is None else float(size)

    def labels(self) -> npt.NDArray[np.uint16]:
        """The whole image, indexed [y, x] or [z, y, x]."""
        return np.reshape(self._native.labels(), self.size[::-1])

    def thresholded(self, level: float) -> "Scan":
        """The label is 1 from this grey value on, and 0 below it."""
        return self._changed("thresholded", level)

    def cropped(self, begin: Sequence[int], end: Sequence[int]) -> "Scan":
        """The voxels from the corner (x, y, z) `begin` up to but not including `end`."""
        return self._changed("cropped", [*begin, 0][:3], [*end, 1][:3])

    def refined(self, factor: int) -> "Scan":
        """Each voxel becomes `factor` cells along each axis."""
        return self._changed("refined", factor)

    def mirrored(self, axis: int) -> "Scan":
        """With its mirror image behind it, so that the pores of its two ends meet. The axis 0 is x."""
        return self._changed("mirrored", axis)

    def with_reservoirs(self, axis: int, layers: int, pore: int = 0) -> "Scan":
        """With layers of the label `pore` before and behind it. It must be the last change."""
        return self._changed("with_reservoirs", axis, layers, pore)


def read_scan(path: FilePath) -> Scan:
    """The stored values of a TIFF, PNG, NumPy or MetaImage file, or of a folder of slices.

    A single PNG picture stands upright. In all else the first row is y = 0, as in an array.
    """
    whole_path = os.path.abspath(path)  # The file is read when its voxels are needed.
    with native_calls.enter():
        return Scan._of(_core.read_scan(encoded(whole_path)), (read_scan, (whole_path,)))
