"""Weather file formats. A file's content tells which it is; its suffix does not matter."""

from pathlib import Path

from ...errors import InputError
from ...limits import MAX_SERIES_BYTES
from ...tables.headings import shown
from ...tables.sheet import Sheet, open_sheets
from ..options import WeatherOptions, option
from ..records import Records
from . import epw, esp_r, modelica, tabular


def read_records(path: Path, options: WeatherOptions, notes: list[str]) -> Records:
    sheet = _choose(open_sheets(path, MAX_SERIES_BYTES), path, options)
    for reader in (modelica, esp_r, epw):
        if reader.recognises(sheet):
            records: Records = reader.read(sheet, options, notes)
            return records
    return tabular.read(sheet, options, notes)


def _choose(sheets: list[Sheet], path: Path, options: WeatherOptions) -> Sheet:
    if not sheets[0].name or (len(sheets) == 1 and options.sheet is None):
        return sheets[0]
    if options.sheet is not None:
        chosen = [sheet for sheet in sheets if sheet.name.lower() == options.sheet.lower()]
    else:
        chosen = [s for s in sheets if epw.recognises(s) or tabular.recognises(s, options)]
    if len(chosen) != 1:
        names = ", ".join(shown(sheet.name) for sheet in chosen or sheets)
        raise InputError(f"{path}: choose one of the sheets {names} with {option('sheet')}")
    return chosen[0]
