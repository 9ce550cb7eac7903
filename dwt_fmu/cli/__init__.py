"""The `dwt-fmu` command. Each subcommand imports what it needs only when it runs."""

import sys
import warnings
from typing import Annotated

import typer

from ..errors import HostError, InputError, ModelWarning
from ..version import __version__
from .build import build
from .console import err, print_warnings
from .energyplus import energyplus
from .estimate import estimate
from .mounting import mounting
from .place import place
from .rotor import rotor
from .run import run
from .ssp import ssp
from .sweep import sweep

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (run, build, energyplus, ssp, sweep, place, estimate, mounting, rotor):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"dwt-fmu {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Wind turbines on buildings, as FMI co-simulation units. Try: dwt-fmu run facade-case-study"""


def main() -> None:
    """Exit 2 on bad input, 1 if another program fails; neither shows a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")  # a pipe on Windows may have no ² or δ
    warnings.simplefilter("default", ModelWarning)
    warnings.showwarning = lambda message, *_, **__: print_warnings([str(message)])
    try:
        app(prog_name="dwt-fmu")
    except (InputError, HostError) as error:
        err.print(f"error: {error}", style="red")
        sys.exit(2 if isinstance(error, InputError) else 1)
