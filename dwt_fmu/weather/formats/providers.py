"""What the CSV files of known providers leave unsaid in their headings, or say above them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ...tables.sheet import Layout, Sheet
from ...tables.units import key
from ..cells import to_elevation
from ..records import HOUR, SECOND

_FEET = 0.3048


@dataclass(frozen=True)
class Conventions:
    """`units` hold for columns that state none. The rest are as in `Clock` and `Records`."""

    units: Mapping[str, str] = field(default_factory=dict)
    stamps: str | None = None
    utc_offset: int | None = None
    standard: bool = False
    typical: bool = False
    elevation: float | None = None
    centred_hours: bool = False  # hourly records are stamped at half past


def conventions(layout: Layout) -> Conventions:
    facts = _facts(layout)
    names = {heading.name for heading in layout.headings}
    titles = [row for row in layout.preamble if any(map(str.strip, row))]
    found = Conventions(elevation=_elevation(facts))
    metric = {"wind_speed": "m/s", "air_temperature": "degC"}
    marked = any(row[0].strip().upper() == "TOA5" for row in titles)
    if marked or any(heading.remarks == ("TS",) for heading in layout.headings):
        return replace(found, stamps="end")
    if {"wspd", "wdir", "etr", "drybulb"} <= names:  # TMY3
        elevation = to_elevation("".join(titles[-1][6:7])) if titles else None
        return Conventions(stamps="end", standard=True, typical=True, elevation=elevation)
    if {"time", "ws10m", "t2m"} <= names:  # PVGIS
        return replace(found, units=metric, typical=True)
    if "locationid" in facts:  # NSRDB and SAM
        units = metric | {"air_pressure": "hPa"}
        offset = _offset(facts.get("timezone"), HOUR)
        found = replace(found, units=units, typical=True, centred_hours=True)
        return replace(found, utc_offset=offset, standard=True)
    if "utcoffsetseconds" in facts:  # Open-Meteo keeps one offset through a download
        return replace(found, utc_offset=_offset(facts["utcoffsetseconds"], SECOND), standard=True)
    return found


def first_series(layout: Layout) -> Layout:
    """Open-Meteo puts daily values in a second table, below the hourly ones."""
    if "utcoffsetseconds" not in _facts(layout):
        return layout
    sheet = layout.sheet
    for match in re.finditer(r'\n[,;\t ]*\n"?time\b', sheet.text):
        if sheet.text.count("\n", 0, match.start()) >= layout.start:
            return replace(
                layout, sheet=Sheet(sheet.source, sheet.text[: match.start()], sheet.name)
            )
    return layout


def _facts(layout: Layout) -> dict[str, str]:
    """Names with their values: as `name: value`, side by side, or one row above the other."""
    rows = [[cell.strip() for cell in row] for row in layout.preamble if any(map(str.strip, row))]
    facts: dict[str, str] = {}
    for row in rows:
        cells = [cell for cell in row if cell]
        name, colon, value = cells[0].partition(":")
        if len(cells) <= 2 and (colon or len(cells) == 2):
            facts[key(name)] = value.strip() or "".join(cells[1:])
    for names, values in pairwise(rows):
        for name, value in zip(names, values, strict=False):
            facts.setdefault(key(name), value)
    return facts


def _elevation(facts: Mapping[str, str]) -> float | None:
    for name, value in facts.items():
        if match := re.fullmatch("(?:site|station)?(?:elevation|altitude)(m|ft)?", name):
            feet = match[1] == "ft" or value.endswith("ft")
            elevation = to_elevation(value.removesuffix("ft").removesuffix("m"))
            return None if elevation is None else elevation * (_FEET if feet else 1)
    return None


def _offset(text: str | None, unit: int) -> int | None:
    if text is None or not re.fullmatch(r"[-+]?\d{1,5}([.,]\d+)?", text):
        return None
    offset = round(float(text.replace(",", ".")) * unit)
    return offset if abs(offset) <= 15 * HOUR else None
