"""Actions for `Every`. A file is in the units of its flow; `units` convert one from the lattice to SI."""

import functools
import threading
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from . import _core
from ._fluids import Units
from ._simulation import Simulation
from ._types import Array, FilePath, Recipe, Vector, encoded


class Action:
    """Call it with a simulation, or give it to `Every`. A copy or a pickle of it is a new one of the same arguments."""

    _arguments: tuple[tuple[Any, ...], dict[str, Any]]

    def __new__(cls, *arguments: Any, **named: Any) -> Self:
        action = super().__new__(cls)
        action._arguments = arguments, named
        return action

    def __reduce__(self) -> Recipe:
        if type(self) is Action:
            raise TypeError("the writer of tracers cannot be copied or pickled; ask the tracers for another")
        return functools.partial(type(self), **self._arguments[1]), self._arguments[0]

    def __init__(self, native: Any, lock: "threading.Lock | None" = None) -> None:
        self._native, self._lock = native, lock or threading.Lock()

    def __call__(self, flow: Simulation) -> None:
        with flow._use() as native, self._lock:
            self._native.call(native)


class WriteVtk(Action):
    """Adds the present step to the series `folder`/`name`.pvd, which ParaView opens."""

    def __init__(self, folder: FilePath, name: str = "fields", units: Units | None = None) -> None:
        super().__init__(_core.vtk(encoded(folder), encoded(name), units))


class WritePng(Action):
    """Writes a picture of the phases into `folder`; in 3D, a shaded view."""

    def __init__(self, folder: FilePath, name: str = "phases") -> None:
        super().__init__(_core.png(encoded(folder), encoded(name)))


class ProbeLog(Action):
    """Adds a CSV row with all fields for each of the `positions`."""

    def __init__(self, file: FilePath, positions: Sequence[Vector], units: Units | None = None) -> None:
        super().__init__(_core.probe_log(encoded(file), positions, units))


class DropLog(Action):
    """Adds a CSV row for each drop of a phase: its number, volume, centre, velocity, merges and splits."""

    def __init__(self, file: FilePath, phase: int = 1, units: Units | None = None) -> None:
        super().__init__(_core.drop_log(encoded(file), phase, units))


class DropGauge(Action):
    """Notes each drop whose middle passes a plane across `axis`. None may move by its own length between two calls."""

    def __init__(self, axis: int, position: float, phase: int = 1) -> None:
        super().__init__(_core.DropGauge(axis, position, phase))

    @property
    def passages(self) -> Array:
        """A row for each drop: the time at which it has passed, its length and its speed."""
        with self._lock:
            return np.reshape(self._native.passages(), (-1, 3))

    @property
    def length(self) -> float:
        """The mean over the drops after the first, which has come from the start of the run."""
        with self._lock:
            return float(self._native.length())

    @property
    def frequency(self) -> float:
        """Of those drops; it takes three in all."""
        with self._lock:
            return float(self._native.frequency())


class Tracers(Action):
    """Massless particles. A call brings them to the present step, and should move none more than two cells.

    After `read_checkpoint`, tracers with the same starting positions go on from where those of the file were.
    """

    def __init__(self, positions: Sequence[Vector]) -> None:
        super().__init__(_core.Tracers(positions))

    @property
    def positions(self) -> Array:
        """A row x, y, z for each particle."""
        with self._lock:
            return np.reshape(self._native.positions(), (-1, 3))

    def writer(self, folder: FilePath, units: Units | None = None) -> Action:
        """An action that adds the particles to the series `folder`/tracers.pvd."""
        return Action(self._native.writer(encoded(folder), units), self._lock)
