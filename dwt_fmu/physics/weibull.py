"""The Weibull distribution of wind speed. Shape 2 is Rayleigh's."""

from math import gamma

import numpy as np

from ..arrays import Floats


def scale(mean_speed: float, shape: float) -> float:
    return mean_speed / gamma(1 + 1 / shape)


def exceedance(speed: Floats, mean_speed: float, shape: float) -> Floats:
    """The share of the time that the wind is faster than `speed`."""
    return np.exp(-((speed / scale(mean_speed, shape)) ** shape))


def energy_flux(mean_speed: float, shape: float, density: float) -> float:
    """Mean kinetic power per area (W/m²): Popovac eq. 2."""
    return 0.5 * density * scale(mean_speed, shape) ** 3 * gamma(1 + 3 / shape)


def bins(mean_speed: float, shape: float, count: int = 1000) -> tuple[Floats, Floats]:
    """The middles of equal speed bins, and the share of the time in each. 1e-10 is left beyond."""
    edges = np.linspace(0.0, scale(mean_speed, shape) * 23.0 ** (1 / shape), count + 1)
    return (edges[:-1] + edges[1:]) / 2, -np.diff(exceedance(edges, mean_speed, shape))
