"""A flow: its fields, its conditions and its runs."""

import contextlib
import copy
import math
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

from . import _core, _plot
from ._domain import Domain
from ._drops import Film, Packing
from ._errors import Error, FlowWarning, InputError
from ._fluids import Mixture, Units
from ._models import Model, load
from ._process import native_calls
from ._running import Audience, Every, Progress, whole_steps
from ._shapes import Shape
from ._surfaces import Conditions
from ._types import Array, FilePath, Vector, encoded, real_array

# One value for all cells, an array, or a function of the arrays x, y and, in 3D, z that gives either.
Values: TypeAlias = npt.ArrayLike | Callable[..., Any]
Numbers: TypeAlias = Mapping[str, float | Sequence[float]]
Course: TypeAlias = Callable[[Conditions, float], None]

CELLS_A_TICK = 4_000_000  # Cell updates of a rank between two checks for Ctrl-C.


def as_lists(numbers: Numbers | None) -> dict[str, list[float]]:
    return {name: real_array(values).ravel().tolist() for name, values in (numbers or {}).items()}


class Simulation:
    """A flow, in SI if its domain has a cell size and otherwise in lattice units. It starts at rest, and full of the
    last phase. In SI it chooses its own time step, and `print` tells what it has chosen.

    `model` is one of `model_names()`, or a `Model`. A size in place of the `domain` is a periodic box. `gravity` is an
    acceleration, and acts on the density less `reference_density`. `coefficients` are those of the model and its
    extras. `threads` is 0 to leave their number to OpenMP. In SI a creeping flow takes longer steps with fluids that
    have more than their true inertia, unless `added_inertia` is False. No step is longer than `max_time_step`.

    Fields are arrays that are indexed [y, x] or [z, y, x], with the components of a vector last. With an mpi4py
    communicator as `ranks`, they cover this rank's `part`, and all ranks must make the same calls. Any thread may use
    a simulation; each call waits for the one before.
    """

    def __init__(
        self,
        model: str | Model,
        domain: Domain | Sequence[int],
        fluids: Mixture,
        *,
        gravity: Vector = (0, 0, 0),
        reference_density: float | None = None,
        coefficients: Numbers | None = None,
        remainder: int | None = None,
        threads: int = 0,
        ranks: Any = None,
        added_inertia: bool = True,
        max_time_step: float | None = None,
    ) -> None:
        domain = domain if isinstance(domain, Domain) else Domain(domain)
        self._cells, self._axisymmetric, self._phases = domain.cells, domain.axisymmetric, len(fluids.density)
        self._grid, self._size, self._cell_size = domain._grid, domain.size, domain.cell_size
        self._lock, self._warnings = threading.RLock(), _core.Warnings()
        self._course: Course | None = None
        self._is_stepping = False
        self._ranks = _core.Ranks(None if ranks is None else ranks.py2f())
        self._pace = max(1, CELLS_A_TICK * (1 if ranks is None else ranks.size) // math.prod(self._cells))
        scheme = load(model, len(self._cells), self._phases, domain.axisymmetric, self._ranks)
        chosen = SimpleNamespace(gravity=gravity, reference_density=reference_density, remainder=remainder)
        chosen.coefficients, chosen.threads, chosen.added_inertia = as_lists(coefficients), threads, added_inertia
        chosen.max_time_step = max_time_step
        with native_calls.enter():
            self._native = _core.Simulation(scheme, domain._native.copy(), fluids, chosen, self._ranks, self._warnings)
        self._conditions = copy.deepcopy(
            Conditions(domain._faces, domain._solids, gravity, list(fluids.tension), list(fluids.viscosity))
        )
        self._part = tuple(slice(*ends) for ends in zip(*self._native.part(), strict=True))[: len(self._cells)][::-1]
        self._warn()

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Simulation cannot be copied or pickled; write a checkpoint")

    def __str__(self) -> str:
        return str(self._call("text"))

    def _warn(self) -> None:
        for text in self._warnings.take():
            warnings.warn(text, FlowWarning, stacklevel=3)

    @contextlib.contextmanager
    def _use(self) -> Iterator[Any]:
        """The C++ simulation, for this thread alone."""
        with self._lock, native_calls.enter():
            if self._is_stepping:
                raise Error("a function that is called within a step, as by control(), cannot use the simulation")
            try:
                yield self._native
            finally:
                self._is_stepping = False  # Ctrl-C may have come just as a control ended.
        self._warn()

    def _call(self, name: str, *arguments: object) -> Any:
        with self._use() as native:
            return getattr(native, name)(*arguments)

    def _get(self, name: str, *arguments: object) -> Any:
        array = self._call(name, *arguments)
        return array[0] if len(self._cells) == 2 else array

    def _spread(self, values: object, components: tuple[int, ...] = ()) -> Array:
        """A view of the values over this rank's cells."""
        array = np.require(real_array(values), np.float64, "A")
        if array.shape == self._cells[::-1] + components:
            array = array[self._part]
        shape = tuple(part.stop - part.start for part in self._part) + components
        if array.ndim in (0, len(components), len(shape)):
            with contextlib.suppress(ValueError):
                return np.broadcast_to(array, shape)
        order = ", ".join([*"zyx"[-len(self._cells) :], *["component"][: len(components)]])
        raise InputError(f"the array has the shape {array.shape}; it must be {shape}, indexed [{order}]")

    def _set(self, name: str, *arguments: object, values: Values, is_vector: bool = False) -> None:
        dimensions = len(self._cells)
        given = values(*self.coordinates()) if callable(values) else values
        if not is_vector:
            array = self._spread(given)[..., None]
        elif isinstance(given, tuple) and len(given) == dimensions:
            array = np.stack([self._spread(component) for component in given], axis=-1)
        else:
            array = self._spread(given, (dimensions,))
        self._call(name, *arguments, array[None] if dimensions == 2 else array)

    @property
    def size(self) -> tuple[float, ...]:
        """The lengths of the whole box along x, y and, in 3D, z."""
        return self._size

    @property
    def cells(self) -> tuple[int, ...]:
        """Its cells along those axes."""
        return self._cells

    @property
    def cell_size(self) -> float | None:
        """In m; None in lattice units."""
        return self._cell_size

    @property
    def origin(self) -> tuple[float, ...]:
        """Where the lowest corner of the box lies. It moves only if the box follows a phase."""
        return tuple(self._call("origin")[: len(self._cells)])

    @property
    def part(self) -> tuple[slice, ...]:
        """This rank's cells: `whole[flow.part]` matches the arrays that it gets."""
        return self._part

    @property
    def steps_done(self) -> int:
        """The present step."""
        return int(self._call("steps_done"))

    @property
    def time(self) -> float:
        """Since the start. In lattice units it is the step."""
        return float(self._call("time"))

    @property
    def units(self) -> Units:
        """What a cell, the present step and the lattice density 1 are, and the factor on the inertia."""
        return Units(*self._call("units"))

    @property
    def time_step(self) -> float:
        """The length of the present step."""
        return self.units.time

    @property
    def mlups(self) -> float:
        """Million cell updates a second so far, stepping only."""
        return float(self._call("mlups"))

    @property
    def coefficients(self) -> dict[str, list[float]]:
        """The model's own coefficients, as set or worked out."""
        return dict(self._call("coefficients"))

    def coordinates(self) -> tuple[Array, ...]:
        """x, y and, in 3D, z at the centres of this rank's cells, as arrays that broadcast against a field."""
        axes = zip(self.origin, np.ogrid[self._part][::-1], strict=True)
        return tuple(start + self._grid.cell_size * (axis + 0.5) for start, axis in axes)

    def fraction(self, phase: int) -> Array:
        """The volume fraction of a phase. Like all fields it is a new array, with zero in solids."""
        return self._get("fraction", phase)

    def density(self) -> Array:
        """The density of the mixture."""
        return self._get("density")

    def pressure(self) -> Array:
        """The physical pressure, whose jump across an interface obeys Laplace's law."""
        return self._get("pressure")

    def velocity(self) -> Array:
        """The last index is that of the component: 0 is x."""
        return self._get("velocity")[..., : len(self._cells)]

    def solid(self) -> npt.NDArray[np.uint8]:
        """The label of each cell's solid, and 0 in the fluid."""
        return self._get("solid")

    def scalar(self, name: str) -> Array:
        """A scalar that an extra carries, such as "temperature"."""
        return self._get("scalar", name)

    def named(self, name: str, component: int = 0) -> Array:
        """Any field of the model, by its name in C++. The inner ones of a scheme are in lattice units."""
        return self._get("named", name, component)

    def fill(self, phase: int, where: Shape | Packing | npt.ArrayLike, *, velocity: Vector | None = None) -> None:
        """Lays a phase over what is there: in a shape, with the profile of an interface; in a packing; or by an array.

        An array of real numbers holds the share of each cell, and any other is a mask. With a `velocity` a shape is
        launched, and the fluid round it makes way.
        """
        if isinstance(where, Shape):
            self._call("fill", phase, where._native, velocity)
            return
        if velocity is not None:
            raise InputError("only a Shape can be launched; after an array or a packing, use set_velocity")
        if isinstance(where, Packing):
            with self._use() as native:
                _core.pack(native, phase, where.volume_fraction, where.radius, where.spread, where.seed)
            return
        given = real_array(where)
        # The whole array is checked, so that all ranks refuse it. A fraction of a run overshoots a little.
        if given.dtype.kind == "f" and not (abs(given - 0.5) < 0.6).all():
            raise InputError(f"the shares to fill range from {given.min()} to {given.max()}; they must be 0 to 1")
        share = self._spread(given if given.dtype.kind == "f" else given != 0)
        self.set_fraction(phase, share + (1 - share) * self.fraction(phase))

    def merge_drops_after(self, time: float | Callable[[Film], float]) -> None:
        """From now on, separate drops merge once they have touched for this time, or for the one that a function of
        their film gives. That is asked anew every 100 steps, and may be infinite."""
        flow = weakref.proxy(self)  # C++ must hold nothing that keeps the simulation alive.
        with self._use() as native:
            if callable(time):
                _core.merge_drops_by(native, lambda film: flow._lifetime_of(Film(*film)))
                self._lifetime = time
            else:
                _core.merge_drops_after(native, time)

    def _lifetime_of(self, film: Film) -> float:
        self._is_stepping = True
        try:
            return self._lifetime(film)
        finally:
            self._is_stepping = False

    def _drop_layers(self) -> tuple[Array, npt.NDArray[np.int32]]:
        """The fraction and the number of the nearest drop."""
        with self._use() as native:
            fraction, owners = _core.separate_drops(native)
        return (fraction[0], owners[0]) if len(self._cells) == 2 else (fraction, owners)

    def drop_numbers(self) -> npt.NDArray[np.int32]:
        """With separate drops: the number of the one that fills more than half of each cell, and else 0."""
        fraction, owners = self._drop_layers()
        return np.where(fraction > 0.5, owners, 0)

    def follow(self, phase: int, axis: int | None = None) -> None:
        """From now on the box moves with the centre of the phase. Positions and velocities stay the laboratory's.

        The `axis` is by default that of an inlet, else that of gravity, else the longest.
        """
        self._call("follow", phase, axis)

    def set_fraction(self, phase: int, values: Values) -> None:
        """The other phases share the rest of each cell as they did before. Like all setters it works in mid-run."""
        self._set("set_fraction", phase, values=values)

    def set_pressure(self, values: Values) -> None:
        """By default a run starts from the pressure that balances gravity and tension."""
        self._set("set_pressure", values=values)

    def set_velocity(self, values: Values) -> None:
        """A tuple holds the components, each a number or an array."""
        self._set("set_velocity", values=values, is_vector=True)

    def set_body_force(self, values: Values) -> None:
        """A force on each volume, given like a velocity. It holds until it is set again."""
        self._set("set_body_force", values=values, is_vector=True)

    def set_scalar(self, name: str, values: Values) -> None:
        """Sets a scalar that an extra carries."""
        self._set("set_scalar", name, values=values)

    def add_noise(self, phase: int, amplitude: float, seed: int = 0) -> None:
        """Adds uniform noise to a fraction. It depends on the seed and the cell alone."""
        self._call("add_noise", phase, amplitude, seed)

    def saturate(self, drop: int, around: int, radius: float) -> None:
        """Dissolves so much of the phase `drop` that one of this radius keeps its size. Allen-Cahn needs none."""
        self._call("saturate", drop, around, radius)

    @contextlib.contextmanager
    def change(self) -> Iterator[Conditions]:
        """`with flow.change() as now:` edits the conditions. They hold from the end of the block on."""
        with self._use() as native:
            now = copy.deepcopy(self._conditions)
            yield now
            before, self._conditions = self._conditions, copy.deepcopy(now)  # A control starts from these.
            try:
                native.change(self._grid.all_sampled(now))
            except BaseException:
                self._conditions = before
                raise

    def control(self, course: Course, interval: float | None = None) -> None:
        """From now on, `course(now, time)` edits the conditions anew at this `interval`, by default in every step."""
        flow = weakref.proxy(self)  # C++ must hold nothing that keeps the simulation alive.
        with self._use() as native:
            before, self._course = self._course, course
            try:
                native.control(lambda time: flow._conditions_at(time), interval)
            except BaseException:
                self._course = before
                raise

    def _conditions_at(self, time: float) -> Conditions:
        now = copy.deepcopy(self._conditions)
        self._is_stepping = True
        try:
            if self._course:
                self._course(now, time)
        finally:
            self._is_stepping = False
        return self._grid.all_sampled(now)

    def step(self, count: float = 1) -> None:
        """For a loop of your own. Unlike `run`, it looks for a divergence only every 400 steps."""
        count = whole_steps(count)
        with self._use() as native:
            while count > self._pace:
                native.step(self._pace)
                native_calls.check()
                count -= self._pace
            native.step(count)

    def run(
        self,
        steps: float | Every | None = None,
        *observers: Every,
        seconds: float | None = None,
        until_steady: float | None = None,
        progress: bool | None = None,
    ) -> bool:
        """Takes `steps` more steps, or in SI runs for `seconds`, unless an observer ends the run.

        With `until_steady`, the run ends once no fraction or velocity changes by more than that in a step, or in SI in
        a second, and tells whether it has. Other threads go on meanwhile. Ctrl-C ends the run after a whole step, and
        the simulation can go on from there. `progress` is shown by default in a terminal and in a notebook.
        """
        if isinstance(steps, Every):
            observers = (steps, *observers)
            steps = None
        if steps is None and seconds is None and until_steady is None:
            raise InputError("the run has no end; give steps, seconds or until_steady")
        if steps is not None and seconds is not None:
            raise InputError("the run has both steps and seconds; give one of them")
        count, audience = None if steps is None else whole_steps(steps), Audience(observers)
        with self._use() as native:
            line = Progress(progress if self._ranks.rank == 0 else False, native.steps_done(), math.prod(self._cells))

            def tick(step: int, last: int | None, _ends: bool) -> bool:
                native_calls.check()
                self._warn()
                line.update(step, last)
                return True

            def look(_step: int, _last: int | None, ends: bool) -> bool:
                return audience.show(self, native, ends)

            intervals = [observer.interval for observer in observers]
            with contextlib.closing(line):
                return bool(native.run(count, seconds, until_steady, self._pace, tick, intervals, look))

    def _checkpoint(self, name: str, file: FilePath, argument: object) -> Any:
        if not hasattr(_core, name):
            raise Error("checkpoints need HDF5, and this package was built without; install it, and build again")
        with self._use() as native:
            return getattr(_core, name)(native, encoded(file), argument)

    def write_checkpoint(self, file: FilePath, records: Numbers | None = None) -> None:
        """Replaces `file` with the present state, and with numbers of your own. A kill leaves the last one whole."""
        self._checkpoint("write_checkpoint", file, as_lists(records))

    def read_checkpoint(self, file: FilePath, *, allow_changes: bool = False) -> dict[str, list[float]]:
        """Goes on from a checkpoint of the same set-up, from Python or C++. Returns its records."""
        return dict(self._checkpoint("read_checkpoint", file, allow_changes))

    def plot(self, field: str | Array = "phases", *, axes: Any = None, y: float | None = None) -> Any:
        """Draws "phases", "speed", "pressure", "density", a scalar or an array with matplotlib. Returns the axes.

        In 3D it shows the layer of cells at `y`, by default the middle one. With ranks, each draws its own part.
        """
        label = field if isinstance(field, str) else None
        with self._use() as native:
            drops = self._drop_layers() if _core.separate_phase(native) else None
        return _plot.draw(self, self._phases, drops, self._axisymmetric, self._values_to_plot(field), label, axes, y)

    def _values_to_plot(self, field: str | Array) -> Array | None:
        if not isinstance(field, str):
            return self._spread(field)
        if field == "phases":
            return None
        if field == "speed":
            return np.linalg.norm(self.velocity(), axis=-1)
        return getattr(self, field)() if field in ("pressure", "density") else self.scalar(field)
