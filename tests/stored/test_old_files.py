"""Files of every format version open, and give the reference tables' values."""

from pathlib import Path

import making
import pytest

from dwt_fmu import load_model
from dwt_fmu.engines.conditions import Conditions
from dwt_fmu.engines.shortcuts import Series
from dwt_fmu.engines.simulate import outputs_of
from dwt_fmu.plant import from_json

HERE = Path(__file__).parent


@pytest.mark.parametrize("name", ["model-1.toml", "plant-1.json"])
def test_a_stored_file_opens_whole(name):
    path = HERE / name
    plant = load_model(path).plant if path.suffix == ".toml" else from_json(path.read_text())
    weather = making.wind([7, 8], 120, fed_inlet_cp=0.3)
    inputs = {column: weather[column].to_numpy() for column in weather}
    found = outputs_of(plant, Series(Conditions.from_inputs(inputs)))
    assert found["duct_power"][0] == pytest.approx(59.325652, rel=2e-4)
    assert found["rotor_power"][1] == pytest.approx(524.42269, rel=2e-4)
    fed = plant.banks[1]
    assert (fed.outlet_azimuth, fed.cut_out, fed.rated_power, fed.inlet_cp.start) == (
        45,
        20,
        300,
        0.3,
    )
