"""Stepping one of our FMUs with FMPy."""

import ctypes
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import fmpy
import numpy as np
from fmpy.fmi1 import FMICallException

from ..arrays import Floats
from ..errors import HostError, InputError


class Stepper:
    """An initialised FMU whose chosen inputs and outputs are exchanged a step at a time."""

    def __init__(self, slave: Any, inputs: Sequence[int], outputs: Sequence[int]) -> None:
        self._slave = slave
        self._inputs = (ctypes.c_uint * len(inputs))(*inputs)
        self._outputs = (ctypes.c_uint * len(outputs))(*outputs)
        self._given = (ctypes.c_double * len(inputs))()
        self._found = (ctypes.c_double * len(outputs))()
        # FMPy's own setReal and getReal build new arrays on every call, which doubles a run's time.
        prefix = "fmi2" if hasattr(slave, "fmi2SetReal") else "fmi1"
        self._set, self._get = (getattr(slave, prefix + name) for name in ("SetReal", "GetReal"))
        self.time = 0.0

    def step(self, inputs: Sequence[float], seconds: float) -> Sequence[float]:
        """Hold `inputs` for `seconds`; the outputs are that step's, with the energy at its end."""
        self._given[:] = list(inputs)
        self._set(self._slave.component, self._inputs, len(self._given), self._given)
        self._slave.doStep(self.time, seconds)
        self.time += seconds
        self._get(self._slave.component, self._outputs, len(self._found), self._found)
        return self._found[:]


@contextmanager
def stepping(fmu: Path, inputs: Sequence[str], outputs: Sequence[str]) -> Iterator[Stepper]:
    with ExitStack() as cleanup:
        # Windows may still hold the library when the folder is removed.
        folder = cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        try:
            fmpy.extract(str(fmu), folder)
            description = fmpy.read_model_description(folder, validate=False)
            if not Path(folder, "binaries", fmpy.platform).is_dir():
                raise FileNotFoundError(f"it has no {fmpy.platform} binary; build it with one")
            references = {v.name: v.valueReference for v in description.modelVariables}
            chosen = [[references[name] for name in names] for names in (inputs, outputs)]
            slave = fmpy.instantiate_fmu(folder, description, "CoSimulation", logger=_log)
        except Exception as error:  # FMPy raises the bare class
            raise InputError(f"{fmu}: cannot be loaded: {error}") from error
        cleanup.callback(slave.freeInstance)
        try:
            if description.fmiVersion == "1.0":
                slave.initialize()
            else:
                slave.setupExperiment(startTime=0.0)
                slave.enterInitializationMode()
                slave.exitInitializationMode()
            yield Stepper(slave, *chosen)
            slave.terminate()
        except FMICallException as error:
            raise HostError(f"{fmu}: {error}") from error


def run_fmu(
    fmu: Path, inputs: Mapping[str, Floats], outputs: Sequence[str], seconds: float
) -> dict[str, Floats]:
    """Each output in each step, with every row of the inputs held for `seconds`."""
    rows = np.column_stack(list(inputs.values()))
    results = np.empty((len(rows), len(outputs)))
    with stepping(fmu, list(inputs), outputs) as stepper:
        for index, row in enumerate(rows):
            results[index] = stepper.step(row.tolist(), seconds)
    return dict(zip(outputs, results.T, strict=True))


def _log(environment: object, name: bytes, status: int, category: bytes, message: bytes) -> None:
    """FMPy's own logger prints to stdout, where it would spoil --json."""
    print(f"FMU: {message.decode(errors='replace')}", file=sys.stderr)
