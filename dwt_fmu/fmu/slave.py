"""What runs inside a pythonfmu FMU. It travels with the modules that fmu/python_engine.py lists."""

from dataclasses import replace
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np
from pythonfmu import Fmi2Slave

from ..engines.bank import bank_power, local_speed
from ..engines.conditions import Conditions
from ..engines.python import integrator_for
from ..plant import from_json
from ..variables import variables_of


class TurbineSlave(Fmi2Slave):  # type: ignore[misc]
    """pythonfmu reports any exception as fmi2Fatal with its text; nothing has changed by then."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._plant = from_json(Path(self.resources, "plant.json").read_text(encoding="utf-8"))
        self._integrator = integrator_for(self._plant)
        self._variables = dict(enumerate(variables_of(self._plant), 1))
        self._values = {variable.name: variable.start for variable in self._variables.values()}
        self._banks = self._plant.banks
        self._stale = self._retuned = True
        self._started = False

    def exit_initialization_mode(self) -> None:
        self._started = True

    def set_real(self, vrs: list[int], values: list[float]) -> None:
        self._check_references(vrs)
        variables = [self._variables[reference] for reference in vrs]
        for variable, value in zip(variables, values, strict=True):
            least, most = variable.bounds
            if variable.causality == "output" and (variable.name != "energy" or self._started):
                raise ValueError(f"{variable.name} is an output and cannot be set.")
            if not (isfinite(value) and least <= value <= most):
                raise ValueError(
                    f"{variable.name} = {value:g} must be finite and from {least:g} to {most:g}."
                )
        for variable, value in zip(variables, values, strict=True):
            if self._values[variable.name] != value:
                self._values[variable.name] = value
                self._stale = True
                self._retuned |= variable.causality == "parameter"

    def get_real(self, vrs: list[int]) -> list[float]:
        self._check_references(vrs)
        self._refresh()
        return [self._values[self._variables[reference].name] for reference in vrs]

    def do_step(self, current_time: float, step_size: float) -> bool:
        if not (isfinite(step_size) and step_size >= 0):
            raise ValueError(f"The step size must be finite and not negative; it is {step_size}.")
        self._refresh()
        self._values["energy"] += self._values["power"] * step_size
        return True

    def _get_fmu_state(self) -> dict[str, Any]:
        return {"values": dict(self._values), "started": self._started}

    def _set_fmu_state(self, state: dict[str, Any]) -> None:
        if state["values"].keys() != self._values.keys():
            raise ValueError("The state is of another model.")
        self._values, self._started = dict(state["values"]), state["started"]
        self._stale = self._retuned = True

    def _check_references(self, references: list[int]) -> None:
        for reference in references:
            if reference not in self._variables:
                raise ValueError(f"No variable has the value reference {reference}.")

    def _refresh(self) -> None:
        if not self._stale:
            return
        values, variables = self._values, self._variables.values()
        if self._retuned:
            tuned: dict[str | None, dict[str, Any]] = {}
            for variable in variables:
                if variable.causality == "parameter":
                    tuned.setdefault(variable.bank, {})[variable.key] = values[variable.name]
            self._banks = tuple(replace(bank, **tuned[bank.name]) for bank in self._plant.banks)
        conditions = Conditions.from_inputs(
            {v.name: np.array([values[v.name]]) for v in variables if v.causality == "input"}
        )
        values["power"] = 0.0
        for bank in self._banks:
            power = float(bank_power(bank, conditions, self._integrator)[0])
            values[f"{bank.name}_wind_speed"] = float(local_speed(bank, conditions)[0])
            values[f"{bank.name}_power"] = power
            values["power"] += power
        self._stale = self._retuned = False
