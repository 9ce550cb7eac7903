"""The wind that a rotor meets at one place."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True, eq=False)
class DiscFlow:
    """Undisturbed velocities (m/s) on the cells of `physics.rotor_disc`, in the disc's frame.

    `hub` and the rows of `axes` (downwind, left, up) place that frame in the user's coordinates.
    """

    velocity: Floats
    hub_speed: float
    hub: Floats = field(default_factory=lambda: np.zeros(3))
    axes: Floats = field(default_factory=lambda: np.eye(3))
    warnings: tuple[str, ...] = ()
