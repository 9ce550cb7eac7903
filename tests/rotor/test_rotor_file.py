from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dwt_fmu import InputError
from dwt_fmu.rotor.control import shaft_power
from dwt_fmu.rotor.rotor_file import read_rotor

CCBLADE = pd.read_csv(Path(__file__).with_name("ccblade.csv"), comment="#")
LIMITS = "cut_in = 3; cut_out = 20; efficiency = 0.85"


def ccblade_power(speed, ratio):
    rows = CCBLADE[(CCBLADE.speed == speed) & (CCBLADE.tsr == ratio)]
    return 0.85 * rows.cp.iloc[0] * 0.5 * 1.225 * np.pi * speed**3


def test_variable_speed_holds_the_ratio_between_cut_in_and_rated_power(turbine):
    powers = turbine.curve(np.array([2.99, 4, 7, 12, 20, 20.01]))
    expected = [0, ccblade_power(4, 6), ccblade_power(7, 6), 1000, 1000, 0]
    assert powers == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("control", "speed", "ratio"),
    [
        ("kind = 'fixed-speed'; rpm = 458.37", 12, 4),
        ("kind = 'variable-speed'; rated_power = 9000; max_rpm = 458.37", 12, 4),
        ("kind = 'variable-speed'; rated_power = 9000; min_rpm = 305.58", 4, 8),
    ],
)
def test_a_held_rotor_speed_sets_the_ratio(rotor_file, control, speed, ratio):
    curve = read_rotor(rotor_file(control=f"{control}; {LIMITS}")).curve
    assert curve(np.array(speed)) == pytest.approx(ccblade_power(speed, ratio), rel=0.01)
    assert len(curve.speeds) <= 200
    assert np.all(np.diff(curve.speeds) > 0)


def test_the_curve_is_true_between_its_points(turbine):
    speeds = np.linspace(3, 20, 333)
    direct = np.minimum(0.85 * shaft_power(turbine.rotor, turbine.control, speeds), 1000)
    assert turbine.curve(speeds) == pytest.approx(direct, abs=0.2)


def test_a_rotor_that_cannot_generate_draws_only_its_standby_power(rotor_file):
    path = rotor_file(control=f"kind = 'fixed-speed'; rpm = 600; standby_power = 5; {LIMITS}")
    curve = read_rotor(path).curve
    assert curve(np.array([0, 2.9, 3.5])).tolist() == [-5, -5, -5]
    assert min(curve.powers) == -5


def test_pitch_adds_to_the_twist(rotor_file, turbine):
    pitched = read_rotor(rotor_file({"blades = 3": "blades = 3\npitch = 2"}))
    assert np.degrees(pitched.rotor.twist - turbine.rotor.twist) == pytest.approx(2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("blades =", "blads =", "blads: unknown key; did you mean 'blades'"),
        ("0.85", "85", "control.efficiency"),
        ("cut_out = 20.0", "cut_out = 2", "cut_out: must be above cut_in"),
        ("rated_power = 1000", "", "needs rated_power"),
        ("max_rpm = 700", "rpm = 700", "rpm: has no meaning"),
        ("max_rpm = 700", "max_rpm = 700\nmin_rpm = 800", "must not be below min_rpm"),
        ("hub_diameter = 0.2", "hub_diameter = 2", "leaves no blade"),
        ("blades = 3", "blades = 3\npitch = 80", "gives no power"),
        ('"naca4412.csv"', "[]", "airfoils"),
        ('"naca4412.csv"', '"gone.csv"', "gone.csv: no such file"),
        ('"naca4412.csv"', '"naca4412.csv", "naca4412.csv"', "no airfoil column"),
    ],
)
def test_a_bad_rotor_file_is_refused_with_its_key_and_cause(rotor_file, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_rotor(rotor_file({old: new}))


def test_polars_that_do_not_cover_the_blade_are_warned_of(rotor_file, tmp_path, turbine):
    rows = "re,alpha,cl,cd\n6e6,-4,0,0.01\n6e6,0,0.4,0.01\n6e6,8,1.2,0.01\n"
    (tmp_path / "big.csv").write_text(rows)
    far, short = read_rotor(rotor_file({"naca4412.csv": "big.csv"})).warnings
    assert "nearest polar is for 6,000,000" in far
    assert "ends at 8°" in short
    assert turbine.warnings == ()
