import shutil
import sys

import numpy as np
import pytest

from dwt_fmu.cli import main
from dwt_fmu.examples import MODELS
from dwt_fmu.rotor.rotor_file import read_rotor

PARAVIEW = '"Points:0","Points:1","Points:2","U:0","U:1","U:2"'


@pytest.fixture(scope="session")
def example():
    return MODELS / "rotors" / "rooftop-rotor.toml"


@pytest.fixture(scope="session")
def turbine(example):
    return read_rotor(example)


@pytest.fixture
def rotor_file(example, tmp_path):
    """Writes a copy of the example with pieces of its text replaced, or with another control."""

    def write(changes=None, control=None):
        shutil.copytree(example.parent, tmp_path, dirs_exist_ok=True)
        text = example.read_text()
        for old, new in (changes or {}).items():
            assert old in text
            text = text.replace(old, new)
        if control is not None:
            text = text.partition("[control]")[0] + "[control]\n" + control.replace("; ", "\n")
        path = tmp_path / "rotor.toml"
        path.write_text(text)
        return path

    return write


@pytest.fixture
def field_file(tmp_path):
    """Writes flow(x, y, z) on a grid: by default a plane across a wind along x."""

    def write(flow, x=(0.0,), y=None, z=None, name="field.csv", header=PARAVIEW, delimiter=","):
        y = np.linspace(-2, 2, 17) if y is None else y
        z = np.linspace(0, 8, 33) if z is None else z
        points = [axis.ravel() for axis in np.meshgrid(x, y, z)]
        rows = np.column_stack(np.broadcast_arrays(*points, *flow(*points)))
        np.savetxt(tmp_path / name, rows, "%.10g", delimiter, header=header, comments="")
        return tmp_path / name

    return write


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `dwt-fmu`, and gives its exit code, stdout and stderr."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["dwt-fmu", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return run
