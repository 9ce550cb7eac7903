import json
import sys

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def rotor(command):
    def run(*arguments):
        code, printed, errors = command("rotor", *arguments, "--json")
        assert code == 0, errors
        return json.loads(printed)

    return run


def test_a_rotor_is_found_by_name_by_its_file_or_through_a_model(rotor, example):
    model = example.parents[1] / "rooftop-rotor.toml"
    results = [rotor(name) for name in ("rooftop-rotor", example, model)]
    assert [result["max_cp"] for result in results] == pytest.approx([0.4597] * 3, rel=0.005)
    assert [result["best_tsr"] for result in results] == pytest.approx([6] * 3, abs=0.25)
    assert 0.97 < results[2]["bank_inflow"][0]["inflow_factor"] < np.cos(np.radians(10))


def test_sites_are_ranked_and_drawn(command, rotor, field_file, tmp_path):
    pytest.importorskip("matplotlib")
    field = field_file(lambda x, y, z: (3 + z + y, 0, 0))
    options = ["--field", field, "--position", "0,-0.4,0", "--position", "0,0.4,0"]
    sites = rotor("rooftop-rotor", *options, "--masts", "2:4:1")["sites"]
    assert [site["hub_speed"] for site in sites] == pytest.approx([7.4, 6.6, 6.4, 5.6, 5.4, 4.6])
    assert (sites[0]["position"], sites[0]["mast"]) == ([0, 0.4, 0], 4)
    plot = tmp_path / "sites.png"
    _, printed, _ = command("rotor", "rooftop-rotor", *options, "--masts", "2,4", "--plot", plot)
    assert f"{sites[0]['shaft_power']:.1f}" in printed
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_the_exported_sources_sum_to_the_thrust_and_torque(rotor, field_file, tmp_path):
    field = field_file(lambda x, y, z: (0, 3 + z, 1), x=np.linspace(-2, 2, 17), y=(0,))
    result = rotor("rooftop-rotor", "--field", field, "--hub", "0.5,0,4", "--cfd", tmp_path)
    cells = pd.read_csv(tmp_path / "sources.csv")
    force = cells[["S_x", "S_y", "S_z"]].to_numpy() * cells[["volume"]].to_numpy()
    moment = np.cross(cells[["x", "y", "z"]].to_numpy() - [0.5, 0, 4], force).sum(axis=0)
    assert force[:, 1].sum() == pytest.approx(-result["inflow"]["thrust"], rel=1e-9)
    rotor_speed = result["cfd"]["rpm"] * np.pi / 30
    assert -moment[1] * rotor_speed == pytest.approx(result["inflow"]["shaft_power"], rel=1e-8)
    assert "S_k" not in cells
    assert "--c-epsilon" in result["warnings"][0]


def test_uniform_sources_carry_ccblades_thrust_and_the_turbulence_of_equation_6(rotor, tmp_path):
    rotor("rooftop-rotor", "--cfd", tmp_path, "--c-epsilon", "0.5", "--thickness", "0.2")
    cells = pd.read_csv(tmp_path / "sources.csv")
    thrust = 0.8444 * 0.5 * 1.225 * np.pi * 7**2
    production = 0.24 * 0.8444 * thrust * 7
    assert cells.volume.sum() == pytest.approx(0.2 * np.pi * (1 - 0.1**2))
    totals = cells.volume @ cells[["S_x", "S_k", "S_epsilon_per_rate"]]
    assert list(totals) == pytest.approx([-thrust, 0.5 * production, 0.48 * production], rel=0.002)


def test_the_default_inlet_is_the_papers_london(rotor, tmp_path):
    rotor("rooftop-rotor", "--cfd", tmp_path)
    case = json.loads((tmp_path / "case.json").read_text())
    inlet = pd.read_csv(tmp_path / "inlet.csv")
    at = {name: np.interp(58.4, inlet.height, inlet[name]) for name in inlet}
    assert case["displacement"] == pytest.approx(13.04, abs=0.005)
    assert case["sand_grain_roughness"] == pytest.approx(9.793 * 0.03 / 0.5)
    assert at["U"] == pytest.approx(6.95, abs=0.005)
    assert at["k"] == pytest.approx(0.55**2 / 0.3)
    assert at["epsilon"] == pytest.approx(0.55**3 / 0.4 / 58.4, rel=0.002)
    assert at["epsilon_displaced"] == pytest.approx(0.55**3 / 0.4 / (58.4 - 13.04), rel=0.002)


def test_sources_past_rated_power_come_with_a_warning(rotor, tmp_path):
    result = rotor("rooftop-rotor", "--cfd", tmp_path, "--c-epsilon", "0.5", "--speed", "14")
    assert "past its rated power" in result["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rooftop-roter", "did you mean 'rooftop-rotor'"),
        ("rooftop-rotor --speed nan", "--speed: nan is not from"),
        ("rooftop-rotor --hub 0,0,4", "--hub: needs --field"),
        ("rooftop-rotor --c-epsilon 1", "--c-epsilon: needs --cfd"),
        ("rooftop-rotor --field field.csv", "needs --hub"),
        ("rooftop-rotor --field field.csv --hub 0,4", "not three numbers"),
        ("rooftop-rotor --field field.csv --hub 0,0,4 --skew 5", "--skew: cannot go with"),
        ("rooftop-rotor --field field.csv --position 0,0,0 --masts 4:2:1", "--masts"),
        ("rooftop-rotor --field field.csv --position 0,0,0 --masts 2:4:1e-9", "more than 2000"),
        ("rooftop-rotor --field field.csv --hub 0,0,40 --cfd out", "reaches outside"),
        ("rooftop-rotor --plot plot.doc --cfd out", "must end in .png"),
        ("rooftop-rotor --cfd out --building-height 0.1", "below the ground"),
        ("rooftop-rotor --cfd field.csv", "not a folder"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(command, field_file, monkeypatch, arguments, cause):
    field = field_file(lambda x, y, z: (7, 0, 0))
    monkeypatch.chdir(field.parent)
    code, printed, errors = command("rotor", *arguments.split())
    assert (code, printed) == (2, "")
    assert cause in errors
    assert list(field.parent.iterdir()) == [field]


def test_a_plot_without_matplotlib_names_the_extra(command, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    code, _, errors = command("rotor", "rooftop-rotor", "--plot", tmp_path / "rotor.png")
    assert code == 2
    assert "dwt-fmu[report]" in errors
