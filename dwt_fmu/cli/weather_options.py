"""The flags that every command with a weather file shares."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from typing import Annotated, Any, TypeVar

import typer

from ..weather.options import WeatherOptions, flag

Result = TypeVar("Result")

_PANEL = "Reading the weather file"


def with_weather_options(command: Callable[..., Result]) -> Callable[..., Result]:
    """Replace a command's `weather_options` parameter by a flag for each of its fields."""
    signature = inspect.signature(command, eval_str=True)
    own = [each for each in signature.parameters.values() if each.name != "weather_options"]
    parameters = own + [_parameter(each) for each in fields(WeatherOptions)]

    @functools.wraps(command)
    def with_flags(*arguments: Any, **keywords: Any) -> Result:
        given = {f.name: keywords.pop(f.name) for f in fields(WeatherOptions) if f.name in keywords}
        keywords.setdefault("weather_options", WeatherOptions(**given))
        return command(*arguments, **keywords)

    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags


def _parameter(setting: Field[Any]) -> inspect.Parameter:
    choices = setting.metadata.get("choices")
    option = typer.Option(
        flag(setting.name),
        help=setting.metadata["help"] + (f" One of {', '.join(choices)}." if choices else ""),
        metavar="NUMBER" if "range" in setting.metadata else "TEXT",
        rich_help_panel=_PANEL,
    )
    return inspect.Parameter(
        setting.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=setting.default,
        annotation=Annotated[setting.type, option],
    )
