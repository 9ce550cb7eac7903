"""resources/plant.bin, the Plant as the C runtime reads it (runtime/plant.c).

Little-endian throughout. After `DWTPLANT`, the format and a CRC-32 of the rest come the GUID, the
variables and the banks, each in the order written here. A count precedes every list and text.
"""

import struct
import zlib
from collections.abc import Mapping, Sequence
from math import inf

from ..physics.angles import AngleTable
from ..plant import PLANT_FORMAT, Bank, DuctedBank, Plant
from ..variables import references_of, variables_of


def encode(plant: Plant, guid: str) -> bytes:
    variables, references = variables_of(plant), references_of(plant)
    parts = [_text(guid), _whole(len(variables))]
    for variable in variables:
        causality = ("input", "parameter", "output").index(variable.causality)
        parts += [_text(variable.name), _whole(causality), _real(variable.start, *variable.bounds)]
    parts.append(_whole(len(plant.banks)))
    parts += [_bank(bank, references) for bank in plant.banks]
    body = b"".join(parts)
    return b"DWTPLANT" + _whole(PLANT_FORMAT, zlib.crc32(body)) + body


def _bank(bank: Bank, references: Mapping[str, int]) -> bytes:
    def slots(*keys: str) -> bytes:
        return _whole(*(references[f"{bank.name}_{key}"] for key in keys))

    common = (
        _whole(not isinstance(bank, DuctedBank))
        + slots("power", "wind_speed", "count", "speed_factor")
        + _tables(bank.speed_ratio, bank.turbulence)
    )
    if isinstance(bank, DuctedBank):
        outlet = "azimuth" if bank.outlet_azimuth is None else "outlet_azimuth"
        fed = (slots(key) if key in bank.fed else _whole(0) for key in ("inlet_cp", "outlet_cp"))
        return (
            common
            + slots("azimuth", outlet, "area", "efficiency", "cut_in")
            + b"".join(fed)
            + _whole(bank.cut_in_on == "normal")
            + _real(bank.velocity_coefficient, bank.cut_out or inf, bank.rated_power or inf)
            + _tables(*bank.tables)
        )
    return (
        common
        + _whole(bank.yaw == "free", ("none", "power", "speed").index(bank.density_correction))
        + _real(bank.mean_cut_out or inf)
        + _tables(bank.inflow_factor)
        + _points(bank.curve.speeds, bank.curve.powers)
    )


def _tables(*tables: AngleTable) -> bytes:
    return b"".join(_points(table.angles, table.values) for table in tables)


def _points(x: Sequence[float], y: Sequence[float]) -> bytes:
    return _whole(len(x)) + _real(*x, *y)


def _text(text: str) -> bytes:
    return _whole(len(text)) + text.encode("ascii")


def _whole(*numbers: int) -> bytes:
    return struct.pack(f"<{len(numbers)}I", *numbers)


def _real(*numbers: float) -> bytes:
    return struct.pack(f"<{len(numbers)}d", *numbers)
