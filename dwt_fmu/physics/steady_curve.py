"""Taking the test site's turbulence out of a measured power curve."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import linprog

from ..arrays import Floats
from .gusts import hawt_mean
from .power_curve import PowerCurve, Yaw

TOLERANCE = 0.02  # of the measured peak
# Sharp corners need an overshoot, as a multiple of the peak. The least that meets the tolerance is
# taken; if none does, the first, since spikes that still miss it would only mislead.
_CEILINGS = (1.25, 1.5, 2.0, 3.0)


@dataclass(frozen=True)
class SteadyCurve:
    curve: PowerCurve
    worst_error: float  # gusts put back in, against the measured curve, as a share of its peak


@lru_cache(maxsize=64)
def steady_curve(measured: PowerCurve, intensity: float, yaw: Yaw) -> SteadyCurve:
    """The zero-turbulence curve whose mean in gusts of `intensity` is the measured curve.

    The aim is that of IEC 61400-12-1's turbulence normalisation. We invert our own gust integral,
    which is linear in the curve: a linear programme finds the curve with the least bending that
    fits, weighting low powers most, since an urban year is made of them.
    """
    last, peak = measured.speeds[-1], measured.peak
    knots = np.append(np.linspace(0.0, last, 65), last * (1 + intensity * np.array([1.0, 2, 7])))
    speeds = np.union1d(np.linspace(0.0, last, 129), _thinned(measured.speeds))
    target = measured(speeds) / peak
    sigma = np.full(len(speeds), intensity)
    blur = np.column_stack(
        [
            hawt_mean(PowerCurve(tuple(knots), tuple(hat)), yaw, speeds, sigma)
            for hat in np.eye(len(knots))
        ]
    )
    slopes = np.diff(np.eye(len(knots)), axis=0) / np.diff(knots)[:, None] * last
    bend = np.vstack([np.diff(slopes, axis=0), 100 * slopes[-1]])  # and level far beyond the test
    checked = np.union1d(speeds, measured.speeds)
    fits = []
    for ceiling in _CEILINGS:
        powers = _fit(blur, bend, target, (min(0.0, target.min()), ceiling))
        curve = PowerCurve(tuple(knots.tolist()), tuple((peak * powers).tolist()))
        back = hawt_mean(curve, yaw, checked, np.full(len(checked), intensity))
        fits.append(SteadyCurve(curve, float(np.abs(back - measured(checked)).max() / peak)))
        if fits[-1].worst_error <= TOLERANCE:
            return fits[-1]
    return fits[0]


def _thinned(speeds: tuple[float, ...]) -> tuple[float, ...]:
    return speeds[:: len(speeds) // 200 + 1]


def _fit(blur: Floats, bend: Floats, target: Floats, bounds: tuple[float, float]) -> Floats:
    """Unknowns: the powers, each point's misfit, each knot's bend, the misfit beyond tolerance."""
    points, knots, bends = len(target), blur.shape[1], len(bend)

    def rows(matrix: Floats, slack: Floats, at: int) -> Floats:
        """|matrix · powers − something| ≤ slack, as two blocks of rows."""
        block = np.zeros((len(matrix), knots + points + bends + 1))
        block[:, at : at + slack.shape[1]] = -slack
        below = block.copy()
        block[:, :knots], below[:, :knots] = matrix, -matrix
        return np.vstack([block, below])

    band = 0.9 * TOLERANCE  # leaves room for the speeds between those that are fitted
    weights = 1 / (np.abs(target) + 0.05)
    solution = linprog(
        np.concatenate([np.zeros(knots), weights / points, np.full(bends, 3e-4), [30.0]]),
        A_ub=np.vstack(
            [
                rows(blur, np.eye(points), knots),
                rows(bend, np.eye(bends), knots + points),
                rows(blur, np.ones((points, 1)), knots + points + bends),
            ]
        ),
        b_ub=np.concatenate([target, -target, np.zeros(2 * bends), band + target, band - target]),
        bounds=[bounds] * knots + [(0, None)] * (points + bends + 1),
    )
    return np.asarray(solution.x[:knots])
