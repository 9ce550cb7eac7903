"""Tables that run round the compass: pressure coefficients, local effects and wind roses."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..limits import MAX_SPEED_FACTOR, WIND_SPEED
from .columns import Column, Table, read_table
from .numbers import COMPASS_POINTS
from .units import ANGLE, FRACTION, SPEED

_LEAST_SHAPE = 0.5
_DIRECTION = Column(
    "direction",
    ("wind direction", "directions", "dir", "wind dir", "wd", "sector", "bearing", "angle"),
    ANGLE,
    words=COMPASS_POINTS,
)
_CP_TABLE = (
    Column(
        "angle",
        (
            *("angles", "incidence", "incidence angle", "angle of incidence", "wind angle"),
            *("direction", "wind direction", "theta", "θ", "alpha", "α", "winkel"),
        ),
        ANGLE,
    ),
    Column(
        "cp",
        ("pressure coefficient", "wind pressure coefficient", "value", "values", "mean cp"),
    ),
)
_LOCAL_EFFECTS = (
    _DIRECTION,
    Column(
        "speed_factor",
        ("speed up", "speed up factor", "speed ratio", "velocity ratio", "factor"),
        required=False,
    ),
    Column("skew", ("skew angle", "inclination", "flow inclination"), ANGLE, required=False),
    Column("turbulence_intensity", ("turbulence", "ti"), FRACTION, required=False),
)
_WIND_ROSE = (
    _DIRECTION,
    Column(
        "frequency",
        ("freq", "f", "probability", "share", "occurrence", "hours", "count", "percent", "%"),
        dict.fromkeys(("-", "%", "h", "h/year", "hours/year", "h/a", "count", "days"), 1.0),
    ),
    Column(
        "mean_speed",
        ("mean wind speed", "average speed", "average wind speed", "wind speed", "speed", "mean"),
        SPEED,
        required=False,
    ),
    Column("weibull_shape", ("weibull k", "shape", "shape factor", "k"), required=False),
    Column("weibull_scale", ("weibull a", "weibull c", "scale", "a", "c"), SPEED, required=False),
)


def read_cp_table(path: Path) -> tuple[list[float], list[float]]:
    """Angles of incidence (degrees) in rising order, and the pressure coefficient at each."""
    table = read_table(path, _CP_TABLE, header_optional=True)
    _check_degrees(table, "angle")
    points = table.sorted_by("angle")
    return points["angle"].tolist(), points["cp"].tolist()


def read_local_effects(path: Path) -> dict[str, Floats]:
    """`direction` in [0, 360), rising, with any of speed_factor, skew and turbulence_intensity."""
    table = read_table(path, _LOCAL_EFFECTS)
    if len(table.values) == 1:
        raise InputError(
            f"{table.body.layout.place}: has no speed_factor, skew or turbulence_intensity values"
        )
    _within(table, "speed_factor", 0, MAX_SPEED_FACTOR, ", as a ratio")
    _within(table, "skew", -90, 90, " degrees")
    _within(table, "turbulence_intensity", 0, 1, "; for per cent, put (%) in the header")
    return _round_the_compass(table)


def read_wind_rose(path: Path) -> dict[str, Floats]:
    """`direction` in [0, 360), rising, `frequency` on any scale, mean_speed and weibull_shape."""
    table = read_table(path, _WIND_ROSE)
    frequency = table.values["frequency"]
    table.require("frequency", frequency >= 0, "it cannot be negative")
    if not frequency.any():
        raise InputError(f"{path}: every frequency is zero")
    _within(table, "mean_speed", *WIND_SPEED, " m/s")
    if "weibull_shape" in table.values:
        blowing = (table.values["weibull_shape"] > 0) | (frequency == 0)
        table.require("weibull_shape", blowing, "it must be above zero")
    _within(table, "weibull_scale", *WIND_SPEED, " m/s")
    rose = _round_the_compass(table)
    scale = rose.pop("weibull_scale", None)
    if scale is not None and "mean_speed" not in rose:
        shape = rose.get("weibull_shape", np.zeros_like(scale))
        if (shape[rose["frequency"] > 0] < _LEAST_SHAPE).any():
            raise InputError(
                f"{table.body.layout.place}: a Weibull scale needs a weibull_shape of at least "
                f"{_LEAST_SHAPE} beside it"
            )
        rose["mean_speed"] = scale * [math.gamma(1 + 1 / max(k, _LEAST_SHAPE)) for k in shape]
    return rose


def _within(table: Table, name: str, low: float, high: float, remark: str) -> None:
    if name in table.values:
        values = table.values[name]
        rule = f"it must be {low:g} to {high:g}{remark}"
        table.require(name, (values >= low) & (values <= high), rule)


def _check_degrees(table: Table, name: str) -> None:
    if table.units[name] is None and 3 < np.abs(table.values[name]).max() < 6.3:
        raise InputError(
            f"{table.body.layout.place}: the {name}s have no unit and look like radians; put (rad) "
            "or (deg) in the header"
        )


def _round_the_compass(table: Table) -> dict[str, Floats]:
    _within(table, "direction", -360, 360, " degrees")
    directions = table.values["direction"]
    counted = np.array_equal(np.sort(directions), directions.min() + np.arange(len(directions)))
    if counted and 3 < len(directions) <= 72 and table.units["direction"] is None:
        raise InputError(
            f"{table.body.layout.place}: the directions look like sector numbers; give each "
            "sector's centre in degrees, or as a compass point"
        )
    _check_degrees(table, "direction")
    turned = np.round(directions, 9) % 360.0
    return replace(table, values={**table.values, "direction": turned}).sorted_by("direction")
