"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

EngineOption = Annotated[
    Literal["native", "python"] | None,
    typer.Option(help="Default: native, unless the model's gust method needs Python."),
]
WeatherOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A weather file. Default: the sample year, Chicago O'Hare."),
]
LoadOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="The building's electric demand, for self-consumption."),
]
LoadUnitOption = Annotated[
    str | None,
    typer.Option(metavar="W|kW|Wh|kWh", help="The demand's unit, if its header names none."),
]
ReportOption = Annotated[
    Path | None, typer.Option(metavar="FILE.html", help="Write a report that opens offline.")
]
PvYieldOption = Annotated[
    float | None,
    typer.Option(
        min=0, max=1000, metavar="KWH", help="PV's yield per m² and year, for the report."
    ),
]
PlatformOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAMES",
        help="Binaries to include: all, or some of linux64,win64,darwin64. Default: this machine's.",
    ),
]
