"""What one FMU holds: turbines, or the weather or the consumer of an SSP package."""

from dataclasses import dataclass
from typing import NamedTuple

from ..arrays import Floats
from ..plant import Bank, Plant
from ..variables import Variable, variables_of


@dataclass(frozen=True)
class Signal:
    """An output that replays values, each for `step` seconds, and then starts again."""

    name: str
    step: float
    values: Floats


class Meter(NamedTuple):
    """The names of two powers, and of the outputs for what one lacks or has over the other."""

    demand: str
    generation: str
    imported: str
    exported: str


@dataclass(frozen=True)
class Unit:
    name: str
    description: str
    variables: tuple[Variable, ...]
    banks: tuple[Bank, ...] = ()
    method: tuple[str, int] = ("exact", 0)  # of the gusts, with its number of samples
    signals: tuple[Signal, ...] = ()
    meters: tuple[Meter, ...] = ()

    @classmethod
    def of(cls, plant: Plant) -> "Unit":
        description = plant.description or "Wind turbines on a building"
        method = (plant.method, plant.samples)
        return cls(plant.name, description, variables_of(plant), plant.banks, method)
