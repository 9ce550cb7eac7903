"""Power curves from makers' and test centres' tables."""

import re
from pathlib import Path

from ..errors import InputError
from ..limits import WIND_SPEED
from ..physics.power_curve import PowerCurve
from .columns import Column, Table, read_table
from .units import POWER, SPEED

_SPEED = Column(
    "wind_speed",
    (
        *("speed", "speeds", "wind speeds", "wind", "velocity", "wind velocity", "ws", "v", "u"),
        *("hub height wind speed", "hub wind speed", "mean wind speed", "windgeschwindigkeit"),
    ),
    SPEED,
)
_POWER = Column(
    "power",
    (
        *("power output", "powers", "output", "output power", "electrical power", "net power"),
        *("electric power", "active power", "mean power", "p", "leistung", "puissance"),
    ),
    POWER,
)
_SMALLEST_PEAK = 50.0  # W; a smaller number is likelier a turbine rated in kW


def read_power_curve(path: Path) -> PowerCurve:
    """Speeds (m/s) in rising order with their powers (W). Negative standby values are kept."""
    table = read_table(path, (_SPEED, _POWER), header_optional=True)
    speeds = table.values["wind_speed"]
    low, high = WIND_SPEED
    table.require("wind_speed", (speeds >= low) & (speeds <= high), f"it must be 0 to {high:g} m/s")
    points = table.sorted_by("wind_speed")
    if len(points["power"]) < 2:
        raise InputError(f"{path}: a power curve needs at least two speeds")
    if points["power"].max() <= 0:
        raise InputError(f"{path}: no power is above zero; write generation as positive")
    if table.units["power"] is None:
        _check_watts(table)
    return PowerCurve(tuple(points["wind_speed"].tolist()), tuple(points["power"].tolist()))


def _check_watts(table: Table) -> None:
    layout = table.body.layout
    peak = table.values["power"].max()
    # "5 kW turbine" is a rating; "Power in kW" is the column's unit.
    titled = re.search(r"(?<![\d\s-])\s*\b[kM]W\b|^\s*[kM]W\b", layout.titles, re.I)
    if peak < _SMALLEST_PEAK or titled:
        raise InputError(
            f"{layout.place}: power has no unit, and its peak of {peak:g} may be W or kW; write "
            "the unit in the header, as in 'wind_speed,power [kW]'"
        )
