"""A long record of unrounded winds condensed into fewer, weighted ones with the same total power.

Gusts blur a duct's power ÷ U³ by about σ in direction and in ln U, so it can be interpolated from
a lattice. For a sum over the record, the interpolation weights are gathered on the lattice once,
whatever the bank; then only the lattice is integrated.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .conditions import Conditions

_NEIGHBOURS = np.arange(-3, 5)
_LAGRANGE = np.linalg.inv(np.vander(_NEIGHBOURS.astype(float)))
_PER_SIGMA = 2.2  # lattice points; eight neighbours then keep every step within the tolerance


@dataclass(frozen=True)
class Condensed:
    winds: Conditions  # at unit density
    weights: Floats


def condense(record: Conditions, sigma: float) -> Condensed | None:
    """Serves any intensity from `sigma` up. None if it would save too little."""
    speed, density = record.wind_speed, record.density
    light = speed <= speed.max() / 10  # ln U has no end, so these stay as they are
    turns = int(np.ceil(2 * np.pi * _PER_SIGMA * np.sqrt(1 + 3 * sigma**2) / sigma))
    spacing = sigma / (1 + 2 * sigma) / _PER_SIGMA
    rings = int(np.log(10) / spacing) + len(_NEIGHBOURS) + 1
    if turns * rings + light.sum() > 0.7 * len(speed):
        return None

    slowest = speed.max() / 10 * np.exp(spacing * _NEIGHBOURS[0])
    ring, ring_shares = _stencil(np.log(speed[~light] / slowest) / spacing)
    turn, turn_shares = _stencil(record.wind_direction[~light] / 360 * turns)
    ring = np.clip(ring, 0, rings - 1)  # only rounding could take one off the lattice
    ring_shares *= (density * speed**3)[~light, None]
    totals = np.zeros(rings * turns)
    for column in range(len(_NEIGHBOURS)):
        points = ring[:, [column]] * turns + turn % turns
        totals += np.bincount(
            points.ravel(), (ring_shares[:, [column]] * turn_shares).ravel(), len(totals)
        )

    used = np.flatnonzero(totals)
    speeds, directions = slowest * np.exp(spacing * (used // turns)), used % turns * (360 / turns)
    weights = np.append(totals[used] / speeds**3, density[light])
    winds = Conditions(
        np.append(speeds, speed[light]),
        np.append(directions, record.wind_direction[light]),
        np.ones(len(weights)),
    )
    return Condensed(winds, weights)


def _stencil(place: Floats) -> tuple[np.typing.NDArray[np.intp], Floats]:
    """For each place on a lattice of unit spacing, its neighbours and the weight of each."""
    below = np.floor(place)
    shares = np.vander(place - below, len(_NEIGHBOURS)) @ _LAGRANGE
    return below.astype(np.intp)[:, None] + _NEIGHBOURS, shares
