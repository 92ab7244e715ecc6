"""The fluids of a simulation, and their conversion from SI."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from . import _core
from ._models import Model, load, one_of
from ._types import Array

Amount = TypeVar("Amount", float, Array)

# In the order of the C++ enumeration `quantity`.
QUANTITIES = (
    *("length", "time", "density", "velocity", "viscosity", "tension", "pressure"),
    *("acceleration", "flow_rate", "force", "permeability", "mobility"),
)


@dataclass
class Mixture:
    """Two or more immiscible fluids, numbered from 1.

    `density` and the kinematic `viscosity` have a value for each phase, and `tension` one for each pair: 12, 13, ...,
    23, ... `interface_width` and `mobility` belong to the method, and are always in lattice units.
    """

    density: Sequence[float]
    viscosity: Sequence[float]
    tension: Sequence[float]
    interface_width: float = 4
    mobility: float | None = None

    def __post_init__(self) -> None:
        _core.validate_mixture(self)

    def contact_angles(self, first: int, second: int, degrees: float) -> list[float]:
        """A wall's angles for all pairs, from the one through phase `first` against phase `second`."""
        return list(_core.contact_angles(self, first, second, degrees))


@dataclass(frozen=True)
class Units:
    """The edge of a cell in m, a step in s, and the lattice density 1 in kg/m³."""

    length: float
    time: float
    density: float

    def _scale(self, quantity: str) -> float:
        return float(_core.scale_of(self, QUANTITIES.index(one_of("quantity", quantity, QUANTITIES))))

    def to_si(self, quantity: str, value: Amount) -> Amount:
        """Converts a number or an array, such as a "velocity" or a "pressure"."""
        return value * self._scale(quantity)

    def to_lattice(self, quantity: str, value: Amount) -> Amount:
        """The reverse of `to_si`."""
        return value / self._scale(quantity)

    def mixture(self, fluids: Mixture) -> Mixture:
        """The lattice values of fluids that are given in kg/m³, m²/s and N/m."""
        names = ("density", "viscosity", "tension")
        return replace(fluids, **{name: [self.to_lattice(name, x) for x in getattr(fluids, name)] for name in names})


def choose_units(fluids: Mixture, cell_size: float, speed: float, model: str | Model = "allen-cahn") -> Units:
    """The longest time step within the model's stable range, for fluids in SI and the highest expected speed in m/s."""
    dimensions = 3 if isinstance(model, Model) and (model.lattice or "").startswith("d3") else 2
    return Units(*_core.choose_units(fluids, cell_size, speed, load(model, dimensions, len(fluids.density))))
