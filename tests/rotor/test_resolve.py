import json

import numpy as np
import pytest

import dwt_fmu
from dwt_fmu import InputError
from dwt_fmu.examples import SAMPLE_WEATHER
from dwt_fmu.physics.rotor_disc import sheared_inflow
from dwt_fmu.rotor import resolve_rotor
from dwt_fmu.rotor.control import controlled_loads
from dwt_fmu.rotor.rotor_file import read_rotor

FIXED = "kind = 'fixed-speed'; rpm = 450; cut_in = 3; cut_out = 20; efficiency = 0.85"
WEST = {"direction": 270, "file": "field.csv"}
PLACE = {"hub": [0, 0, 4], "reference_speed": 5}


def misses(path, inflow):
    """The worst error as a share of the peak, and that in the energy of a 5 m/s Rayleigh wind."""
    turbine, resolved = read_rotor(path), resolve_rotor(path, inflow, path.parent)
    equivalent = np.linspace(3.05, 19.95, 60)
    speeds = equivalent / resolved.inflow_factor.at(0)
    flow = sheared_inflow(turbine.rotor, **inflow)
    shaft = controlled_loads(turbine.rotor, turbine.control, flow, speeds).power
    direct, tabled = turbine.control.generated(shaft), resolved.curve(equivalent)
    weights = speeds * np.exp(-np.pi / 4 * (speeds / 5) ** 2)
    return abs(direct - tabled).max() / direct.max(), abs(weights @ tabled / (weights @ direct) - 1)


@pytest.mark.parametrize("inflow", [{"skew": 20}, {"shear": 0.5, "height": 2, "skew": 30}])
def test_at_variable_speed_one_equivalent_speed_gives_the_power_in_any_wind(example, inflow):
    worst, energy = misses(example, inflow)
    assert worst < 0.015
    assert energy < 0.003
    assert resolve_rotor(example, inflow, example.parent).warnings == ()


def test_at_fixed_speed_it_gives_the_energy_and_warns_of_the_power(rotor_file):
    path, inflow = rotor_file(control=FIXED), {"skew": 20}
    worst, energy = misses(path, inflow)
    assert energy < 0.015
    (warning,) = resolve_rotor(path, inflow, path.parent).warnings
    assert f"up to {100 * worst:.0f} % of its peak" in warning


def test_without_inflow_both_factors_are_one(example):
    resolved = resolve_rotor(example, None, example.parent)
    assert set(resolved.speed_factor.values + resolved.inflow_factor.values) == {1}
    assert resolved.diameter == 2
    assert {file.name for file in resolved.files} == {
        "rooftop-rotor.toml",
        "rooftop-blade.csv",
        "naca4412.csv",
    }


def test_planes_resolve_by_direction_and_a_uniform_one_changes_only_the_speed(example, field_file):
    west = field_file(lambda x, y, z: (6, 0, 0))
    east = field_file(lambda x, y, z: (-3 * np.sqrt(3), 0, 3), name="east.csv")
    planes = [WEST, {"direction": 90, "file": "east.csv", "reference_speed": 10}]
    resolved = resolve_rotor(example, {**PLACE, "planes": planes}, west.parent)
    skewed = resolve_rotor(example, {"skew": 30}, west.parent).inflow_factor.at(0)
    assert resolved.speed_factor(np.array([270, 90, 0])) == pytest.approx([1.2, 0.6, 0.9])
    assert resolved.inflow_factor(np.array([270, 90])) == pytest.approx([1, skewed], abs=1e-6)
    assert resolved.files[-2:] == (west, east)
    assert resolved.warnings == ("inflow: planes: a gap of 180° in direction is interpolated",)


def test_skew_may_vary_with_direction_and_costs_a_little_more_than_its_cosine(example):
    skew = {"directions": [0, 90, 180, 270], "values": [0, 0, 20, 0]}
    factor = resolve_rotor(example, {"skew": skew}, example.parent).inflow_factor
    assert factor.at(0) == pytest.approx(1)
    assert 0.98 < factor.at(180) / np.cos(np.radians(20)) < 1


def test_still_air_gives_no_wind(example, field_file):
    folder = field_file(lambda x, y, z: (0, 0, 0)).parent
    assert resolve_rotor(example, {**PLACE, "planes": [WEST]}, folder).speed_factor.at(0) == 0


def test_a_result_is_reused_until_any_of_its_files_changes(rotor_file, field_file, tmp_path):
    path, inflow = rotor_file(), {**PLACE, "planes": [WEST]}
    field_file(lambda x, y, z: (6, 0, 0))
    first = resolve_rotor(path, inflow, tmp_path)
    assert resolve_rotor(path, dict(inflow), tmp_path) is first
    field_file(lambda x, y, z: (7, 0, 0))
    assert resolve_rotor(path, inflow, tmp_path).speed_factor.at(0) == pytest.approx(1.4)
    (tmp_path / "rooftop-blade.csv").write_text("radius,chord,twist\n0.1,0.1,9\n1,0.05,0\n")
    assert resolve_rotor(path, inflow, tmp_path).curve != first.curve


@pytest.mark.parametrize(
    ("inflow", "cause"),
    [
        ({"sheer": 0.2}, "did you mean 'shear'"),
        ({"shear": 0.2}, "shear and height together"),
        ({"shear": 0.2, "height": 1}, "does not clear"),
        ({"skew": 95}, "inflow: skew: should be less"),
        ({"skew": {"directions": [0, 90], "values": [1]}}, "as many values"),
        ({"hub": [0, 0, 4]}, "needs planes"),
        ({**PLACE, "planes": [WEST], "skew": 5}, "planes already describe"),
        ({**PLACE, "planes": [WEST, WEST]}, "270° is given twice"),
        ({"planes": [WEST], "reference_speed": 5}, "needs hub"),
        ({"planes": [WEST], "hub": [0, 0, 4]}, "needs reference_speed"),
        ({**PLACE, "planes": [WEST], "reference_speed": 0.1}, "over 10 times"),
        ({**PLACE, "planes": [{**WEST, "axis": [1, 0, 1]}]}, "level direction"),
    ],
)
def test_a_bad_inflow_is_refused(example, field_file, inflow, cause):
    with pytest.raises(InputError, match=cause):
        resolve_rotor(example, inflow, field_file(lambda x, y, z: (6, 0, 0)).parent)


def test_a_bank_in_a_plane_gives_the_power_of_the_rotor_solved_in_it(
    rotor_file, field_file, tmp_path, command
):
    rotor, field = rotor_file(), field_file(lambda x, y, z: (3 + z, 0, 2))
    (tmp_path / "model.toml").write_text(
        "format = 1\nname = 'roof'\n[site]\nprofile = 'none'\nturbulence_intensity = 0\n"
        "[[hawt]]\nname = 'a'\nhub_height = 10\nrotor = 'rotor.toml'\n"
        "density_correction = 'none'\n[hawt.inflow]\nhub = [0, 0, 4]\nreference_speed = 5\n"
        "planes = [{ direction = 270, file = 'field.csv' }]\n"
    )
    rows = "".join(f"2020-01-01 {hour:02}:00,5,270,15,101325\n" for hour in range(1, 7))
    header = "time,wind_speed,wind_direction,air_temperature,air_pressure\n"
    (tmp_path / "wind.csv").write_text(header + rows)
    solved = json.loads(command("rotor", rotor, "--field", field, "--hub", "0,0,4", "--json")[1])

    with pytest.warns(dwt_fmu.ModelWarning, match="every wind direction"):
        model = dwt_fmu.load_model(tmp_path / "model.toml")
    table = dwt_fmu.simulate(model, dwt_fmu.read_weather(tmp_path / "wind.csv"))
    assert table["power"].to_numpy() == pytest.approx(0.85 * solved["inflow"]["shaft_power"], 0.01)
    assert table["a_wind_speed"].to_numpy() == pytest.approx(np.hypot(7, 2))


def test_the_example_runs_as_an_fmu_and_agrees_with_the_python_engine(example, command):
    code, printed, _ = command("run", "rooftop-rotor", "--json")
    model = dwt_fmu.load_model(example.parents[1] / "rooftop-rotor.toml")
    table = dwt_fmu.simulate(model, dwt_fmu.read_weather(SAMPLE_WEATHER), engine="python")
    assert code == 0
    assert table["power"].max() > 500
    assert json.loads(printed)["energy_kwh"] == pytest.approx(table["power"].sum() / 1000, 1e-4)
