"""What runs inside a pythonfmu FMU. It travels with the modules that fmu/python_engine.py lists."""

import ctypes
import json
import sys
from dataclasses import replace
from functools import lru_cache
from math import isfinite
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from pythonfmu import Fmi2Slave

from ..engines.bank import bank_power, local_speed
from ..engines.conditions import Conditions
from ..engines.python import integrator_for
from ..plant import Bank, DuctedBank, from_json
from ..variables import variables_of


class TurbineSlave(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._plant = from_json(Path(self.resources, "plant.json").read_text(encoding="utf-8"))
        self._integrator = integrator_for(self._plant)
        self._variables = dict(enumerate(variables_of(self._plant), 1))
        self._values = {variable.name: variable.start for variable in self._variables.values()}
        self._banks = self._plant.banks
        self._stale = self._retuned = True
        self._started = False
        self._per_density = lru_cache(maxsize=50_000)(self._power_at_unit_density)

    def exit_initialization_mode(self) -> None:
        self._started = True

    def set_real(self, vrs: list[int], values: list[float]) -> None:
        self._check_references(vrs)
        variables = [self._variables[reference] for reference in vrs]
        for variable, value in zip(variables, values, strict=True):
            least, most = variable.bounds
            if variable.causality == "output" and (self._started or not variable.total_of):
                self._refuse(f"{variable.name} is an output and cannot be set.")
            if not (isfinite(value) and least <= value <= most):
                self._refuse(f"{variable.name} = {value:g} must be finite, {least:g} to {most:g}.")
        for variable, value in zip(variables, values, strict=True):
            if self._values[variable.name] != value:
                self._values[variable.name] = value
                self._stale = True
                self._retuned |= variable.causality == "parameter"

    def get_real(self, vrs: list[int]) -> list[float]:
        self._check_references(vrs)
        self._refresh()
        return [self._values[self._variables[reference].name] for reference in vrs]

    def _only_reals(self, vrs: list[int], *values: object) -> list[object]:
        return self._refuse("Every variable of this FMU is of type Real.") if vrs else []

    get_integer = get_boolean = get_string = set_integer = set_boolean = set_string = _only_reals

    def do_step(self, current_time: float, step_size: float) -> bool:
        if not self._started:
            self._refuse("DoStep cannot be called before initialisation.")
        if not (isfinite(step_size) and step_size >= 0):
            self._refuse(f"The step size must be finite and not negative; it is {step_size}.")
        self._refresh()
        self._values["energy"] += self._values["power"] * step_size
        return True

    def _get_fmu_state(self) -> dict[str, Any]:
        return {"values": dict(self._values), "started": self._started}

    def _set_fmu_state(self, state: dict[str, Any]) -> None:
        if state.get("values", {}).keys() != self._values.keys():
            self._refuse("The state is damaged or of another model.")
        self._values, self._started = dict(state["values"]), state["started"]
        self._stale = self._retuned = True

    @staticmethod
    def _fmu_state_from_bytes(state: bytes) -> dict[str, Any]:
        """With no instance at hand this cannot refuse safely; setting the state will."""
        try:
            found = json.loads(state)
            values = {name: float(value) for name, value in found["values"].items()}
            return {"values": values, "started": bool(found["started"])}
        except (ValueError, TypeError, LookupError, AttributeError):
            return {}

    def _refuse(self, message: str) -> NoReturn:
        """An exception is the only way to fail a call: pythonfmu logs it and returns fmi2Fatal.

        It then drops its references to these three objects but goes on using them, and drops
        them again at the end. With spare ones the instance stays whole and the host alive.
        """
        for held in (type(self), self, self.log_queue):
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(held))
        # pythonfmu passes the message on only if the host turned logging on.
        print(f"{self.instance_name}: {message}", file=sys.stderr)
        raise ValueError(message)

    def _check_references(self, references: list[int]) -> None:
        for reference in references:
            if reference not in self._variables:
                self._refuse(f"No variable has the value reference {reference}.")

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
        wind = values["wind_speed"], values["wind_direction"], values["turbulence_intensity"]
        values["power"] = 0.0
        for bank in self._banks:
            if isinstance(bank, DuctedBank) and bank.proportional_to_density:
                power = float(conditions.density[0]) * self._per_density(bank, *wind)
            else:
                power = float(bank_power(bank, conditions, self._integrator)[0])
            values[f"{bank.name}_wind_speed"] = float(local_speed(bank, conditions)[0])
            values[f"{bank.name}_power"] = power
            values["power"] += power
        self._stale = self._retuned = False

    def _power_at_unit_density(
        self, bank: Bank, speed: float, direction: float, intensity: float
    ) -> float:
        """Cached: stations round their readings, so most winds of a year have been met before."""
        conditions = Conditions(*np.array([[speed], [direction], [1.0], [intensity]]))
        return float(bank_power(bank, conditions, self._integrator)[0])
