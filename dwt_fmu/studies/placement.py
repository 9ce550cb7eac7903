"""Given N turbines and the room on each façade, where they should go."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Literal

import numpy as np

from .. import limits
from ..arrays import Floats
from ..engines.conditions import Conditions
from ..engines.shortcuts import Series
from ..engines.simulate import WeatherSource, checked_inputs, integrator_for
from ..errors import HostError, InputError, suggestion
from ..model.load import ModelSource, as_model
from .demand import LoadSource, as_load, kilowatt_hours, match_demand

Goal = Literal["energy", "self-consumption"]


@dataclass(frozen=True)
class Placement:
    counts: dict[str, int]
    room: dict[str, int]
    kwh_per_turbine: dict[str, float]
    energy_kwh: float
    self_consumed_kwh: float | None
    # For comparison: the same turbines spread in proportion to the room.
    spread_energy_kwh: float
    spread_self_consumed_kwh: float | None


def place(
    model: ModelSource,
    weather: WeatherSource,
    turbines: int,
    *,
    room: Mapping[str, int] | None = None,
    load: LoadSource | None = None,
    goal: Goal = "energy",
) -> Placement:
    """Share `turbines` among the banks. A bank's room is its `count` unless `room` names it.

    The answer is the true optimum, given that turbines do not shade each other.
    """
    plant = as_model(model).plant
    space = {bank.name: int(bank.count) for bank in plant.banks}
    for name, count in (room or {}).items():
        if name not in space:
            raise InputError(f"room: '{name}' is no bank; {suggestion(name, space)}")
        if not (isinstance(count, Integral) and 0 <= int(count) <= limits.MAX_COUNT):
            raise InputError(f"room: {name} must be a whole number from 0 to {limits.MAX_COUNT}")
        space[name] = int(count)
    if not (isinstance(turbines, Integral) and 1 <= turbines <= sum(space.values())):
        raise InputError(
            f"turbines: {turbines} cannot be placed: there is room for 1 to {sum(space.values())}; "
            "give more with --room BANK=N"
        )
    if goal not in ("energy", "self-consumption"):
        raise InputError(f"goal '{goal}' is unknown; choose energy or self-consumption")
    if goal == "self-consumption" and load is None:
        raise InputError("the goal self-consumption needs the building's demand: give --load")

    record, inputs = checked_inputs(plant, weather)
    demand = None if load is None else as_load(load, record)
    series, integrator = Series(Conditions.from_inputs(inputs)), integrator_for(plant)
    each = np.array([series.power(replace(bank, count=1.0), integrator) for bank in plant.banks])
    most = np.array(list(space.values()), float)
    counts = _most_energy(each.sum(axis=1), most, turbines)
    if demand is not None and goal == "self-consumption":
        counts = _most_used(each, demand, most, counts)

    def used(share: Floats) -> float | None:
        if demand is None:
            return None
        return match_demand(share @ each, demand, record.step).self_consumed_kwh

    spread = most * turbines / most.sum()
    return Placement(
        counts=dict(zip(space, map(int, counts), strict=True)),
        room=space,
        kwh_per_turbine={
            n: kilowatt_hours(p, record.step) for n, p in zip(space, each, strict=True)
        },
        energy_kwh=kilowatt_hours(counts @ each, record.step),
        self_consumed_kwh=used(counts),
        spread_energy_kwh=kilowatt_hours(spread @ each, record.step),
        spread_self_consumed_kwh=used(spread),
    )


def _most_energy(yields: Floats, room: Floats, turbines: int) -> Floats:
    """Energy is linear in the counts, so the best banks are filled first."""
    order = np.argsort(-yields, kind="stable")
    counts = np.empty_like(room)
    counts[order] = np.diff(np.minimum(np.cumsum(room[order]), turbines), prepend=0)
    return counts


def _most_used(each: Floats, demand: Floats, room: Floats, start: Floats) -> Floats:
    """Σ min(generation, demand) is concave in the counts, so each tangent plane bounds it.

    Kelley's method: an integer programme maximises under the planes so far, until their
    bound is no higher than the best counts tried.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    unit = max(float(np.abs(each).sum(axis=1).max()), 1e-30)
    total = LinearConstraint(np.append(np.ones(len(room)), 0), start.sum(), start.sum())
    tried: dict[tuple[float, ...], float] = {}
    planes, heights, counts = [], [], start
    while tuple(counts) not in tried:
        power = counts @ each
        tried[tuple(counts)] = value = float(np.minimum(power, demand).sum()) / unit
        slope = each @ (power < demand) / unit
        planes.append(np.append(-slope, 1))
        heights.append(value - slope @ counts)
        found = milp(
            np.append(np.zeros(len(room)), -1),
            constraints=[total, LinearConstraint(np.array(planes), ub=heights)],
            integrality=np.append(np.ones(len(room)), 0),
            bounds=Bounds(np.append(np.zeros(len(room)), -np.inf), np.append(room, np.inf)),
            options={"mip_rel_gap": 0},
        )
        if found.x is None:
            raise HostError(f"the integer solver failed: {found.message}")
        if -found.fun <= max(tried.values()) + 1e-9:
            break
        counts = np.round(found.x[:-1])
    return np.array(max(tried, key=tried.__getitem__))
