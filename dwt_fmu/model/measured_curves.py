"""Published power curves, by name. measured_curves.toml holds the figures and their credit."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..physics.power_curve import PowerCurve


@dataclass(frozen=True)
class MeasuredCurve:
    diameter: float
    curve: PowerCurve


@cache
def measured_curves() -> dict[str, MeasuredCurve]:
    turbines = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    curves = {}
    for name, turbine in turbines.items():
        speeds, powers = (tuple(map(float, turbine[key])) for key in ("speeds", "powers"))
        if speeds[0] > 0 > powers[0]:  # a test has no bin for calm, but the standby draw goes on
            speeds, powers = (0.0, *speeds), (powers[0], *powers)
        curves[name] = MeasuredCurve(float(turbine["diameter"]), PowerCurve(speeds, powers))
    return curves
