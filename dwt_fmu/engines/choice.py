"""Which engine serves a model."""

from typing import Literal

from ..errors import InputError
from ..plant import Plant

Engine = Literal["native", "python"]


def engine_for(plant: Plant, engine: str | None) -> Engine:
    """The engine asked for, if it serves the model's gust method; by default the faster."""
    if engine not in (None, "native", "python"):
        raise InputError(f"engine '{engine}' is unknown; choose native or python")
    if engine == "native" and plant.method != "exact":
        raise InputError(
            f"model '{plant.name}': gusts.method: the native engine has only 'exact'; "
            f"'{plant.method}' needs --engine python"
        )
    return "native" if plant.method == "exact" and engine != "python" else "python"
