"""Types that the modules share, and the checks of values that cross into C++."""

import os
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

from ._errors import InputError

Vector: TypeAlias = Sequence[float]  # x, y and, in 3D, z
Array: TypeAlias = npt.NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
Recipe: TypeAlias = tuple[Callable[..., Any], tuple[Any, ...]]  # a function and its arguments, for pickle and copy


def real_array(values: object) -> npt.NDArray[Any]:
    """The values as an array, without a copy. Text, objects and complex numbers are refused."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"the values have the type {array.dtype}; give real numbers")
    return array


def encoded(path: FilePath) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise InputError(f"the path {path!r} holds a null character")
    return name
