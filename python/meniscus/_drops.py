"""Many drops, and the films between them."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Packing:
    """Round drops at seeded places, for `Simulation.fill`. Where so many do not fit, they have flat sides.

    `volume_fraction` is a share of the cells that are not solid. `radius` is the mean, and `spread` the standard
    deviation over that. The logarithms of the radii are normal.
    """

    volume_fraction: float
    radius: float
    spread: float = 0
    seed: int = 0


class Film(NamedTuple):
    """Between two drops that touch: their surfaces are less than an interface width apart."""

    drops: list[int]  # their numbers, the lower first
    volumes: list[float]  # of those
    area: float  # in which they are that near
    thickness: float  # the least
    age: float  # for how long they have touched
