"""The fluids of a simulation, and their conversion from SI."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import overload

import numpy.typing as npt

from . import _core
from ._errors import InputError
from ._models import Model, load, one_of
from ._types import Array, real_array

# In the order of the C++ enumeration `quantity`.
QUANTITIES = (
    *("length", "time", "density", "velocity", "viscosity", "tension", "pressure"),
    *("acceleration", "flow_rate", "force", "permeability", "mobility", "diffusivity", "rate", "force_density"),
)


@dataclass(init=False)
class Mixture:
    """Two or more immiscible fluids, numbered from 1.

    `density` has a value for each phase, and so has either the kinematic `viscosity` or the `dynamic_viscosity`.
    `tension` has one for each pair: 12, 13, ..., 23, ... `interface_width` and `mobility` belong to the method, and are
    always in lattice units.
    """

    density: Sequence[float]
    viscosity: Sequence[float]
    tension: Sequence[float]
    interface_width: float
    mobility: float | None

    def __init__(
        self,
        density: Sequence[float],
        viscosity: Sequence[float] | None = None,
        tension: Sequence[float] = (),
        interface_width: float = 4,
        mobility: float | None = None,
        *,
        dynamic_viscosity: Sequence[float] | None = None,
    ) -> None:
        stated = viscosity if dynamic_viscosity is None else dynamic_viscosity
        if stated is None or (viscosity is not None and dynamic_viscosity is not None):
            raise InputError("give either viscosity, which is kinematic, or dynamic_viscosity")
        self.density, self.viscosity, self.tension = density, stated, tension
        self.interface_width, self.mobility = interface_width, mobility
        _core.validate_mixture(self)
        if dynamic_viscosity is not None:
            self.dynamic_viscosity = dynamic_viscosity

    @classmethod
    def of(cls, *names: str, tension: Sequence[float] = ()) -> "Mixture":
        """Common fluids in SI, such as "water", "air" and "hexadecane". `tension` replaces that of clean interfaces."""
        return cls(*_core.mixture_of(names, tension))

    @property
    def dynamic_viscosity(self) -> Sequence[float]:
        """The density times the kinematic viscosity."""
        return [rho * nu for rho, nu in zip(self.density, self.viscosity, strict=True)]

    @dynamic_viscosity.setter
    def dynamic_viscosity(self, values: Sequence[float]) -> None:
        self.viscosity = [mu / rho for rho, mu in zip(self.density, values, strict=True)]

    def contact_angles(self, first: int, second: int, degrees: float) -> list[float]:
        """A wall's angles for all pairs, from the one through phase `first` against phase `second`."""
        return list(_core.contact_angles(self, first, second, degrees))


def _plain(values: Array) -> float | Array:
    return values if values.ndim else float(values)


@dataclass(frozen=True)
class Units:
    """The edge of a cell in m, a step in s, the lattice density 1 in kg/m³, and the factor on the fluids' inertia."""

    length: float
    time: float
    density: float
    inertia: float = 1

    def _scale(self, quantity: str) -> float:
        return float(_core.scale_of(self, QUANTITIES.index(one_of("quantity", quantity, QUANTITIES))))

    @overload
    def to_si(self, quantity: str, value: float) -> float: ...
    @overload
    def to_si(self, quantity: str, value: Array | Sequence[float]) -> Array: ...
    def to_si(self, quantity: str, value: npt.ArrayLike) -> float | Array:
        """Converts a number, a tuple or an array, such as a "velocity" or a "pressure"."""
        return _plain(real_array(value) * self._scale(quantity))

    @overload
    def to_lattice(self, quantity: str, value: float) -> float: ...
    @overload
    def to_lattice(self, quantity: str, value: Array | Sequence[float]) -> Array: ...
    def to_lattice(self, quantity: str, value: npt.ArrayLike) -> float | Array:
        """The reverse of `to_si`."""
        return _plain(real_array(value) / self._scale(quantity))

    def mixture(self, fluids: Mixture) -> Mixture:
        """The lattice values of fluids that are given in kg/m³, m²/s and N/m."""
        names = ("density", "viscosity", "tension")
        return replace(fluids, **{name: [self.to_lattice(name, x) for x in getattr(fluids, name)] for name in names})


def choose_units(fluids: Mixture, cell_size: float, speed: float, model: str | Model = "allen-cahn") -> Units:
    """The longest time step within the model's stable range, for fluids in SI and the highest expected speed in m/s."""
    dimensions = 3 if isinstance(model, Model) and (model.lattice or "").startswith("d3") else 2
    return Units(*_core.choose_units(fluids, cell_size, speed, load(model, dimensions, len(fluids.density))))
