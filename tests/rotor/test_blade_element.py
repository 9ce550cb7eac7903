from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dwt_fmu.physics.airfoil import Polar
from dwt_fmu.physics.blade_element import Blade, Rotor, optimum_blade, solve_elements
from dwt_fmu.physics.rotor_disc import (
    best_operating_point,
    coefficients,
    disc_loads,
    sheared_inflow,
    uniform_inflow,
)

BETZ = 16 / 27
CCBLADE = pd.read_csv(Path(__file__).with_name("ccblade.csv"), comment="#")


def lossless_optimum(ratio):
    """Glauert's blade with no drag, no hub and no tip loss; its lift is 1 at 10°."""
    radius = np.geomspace(1e-4, 1.0, 600)
    chord, angle = optimum_blade(radius, 1.0, 3, ratio, 1.0)
    polar = Polar(np.array([-20.0, 0.0, 20.0]), np.array([-2.0, 0.0, 2.0]), np.zeros(3))
    blade = Blade(radius, chord, angle - 10, (0,) * len(radius))
    return replace(Rotor.from_blade(blade, [(polar,)], 3, 0.0, 1.0), tip_loss=False)


@pytest.mark.parametrize("case", list(CCBLADE.itertuples(index=False)), ids=lambda c: str(c[:5]))
def test_power_and_thrust_are_within_two_percent_of_ccblade(turbine, case):
    inflow = sheared_inflow(turbine.rotor, case.shear, 4.0, case.skew, case.yaw_error)
    ours = coefficients(turbine.rotor, np.array(case.tsr), case.speed, inflow)
    assert ours == pytest.approx((case.cp, case.ct), rel=0.02)


def glauert_limit(ratio):
    """The ideal rotor with wake rotation, from momentum theory alone: no blade is involved."""
    a = 1 / 3 - np.geomspace(1 / 12 - 1e-12, 1e-7, 200_000)
    local = (4 * a - 1) * np.sqrt((1 - a) / (1 - 3 * a))
    integrand = (1 - 3 * a) / (4 * a - 1) * (1 - a) * local**3
    inside = local <= ratio
    return 8 / ratio**2 * np.trapezoid(integrand[inside], local[inside])


def test_a_lossless_optimum_rotor_approaches_betz_as_glauert_found():
    ratios = [1.0, 2.0, 5.0, 10.0, 20.0]
    ours = [float(coefficients(lossless_optimum(r), np.array(r), 7.0)[0]) for r in ratios]
    assert ours == pytest.approx([glauert_limit(ratio) for ratio in ratios], abs=5e-4)
    assert ours == sorted(ours)
    assert 0.995 * BETZ < ours[-1] < BETZ


@given(design=st.floats(1, 20), pitch=st.floats(-10, 10), widening=st.floats(0.3, 3))
def test_no_lossless_rotor_passes_betz(design, pitch, widening):
    rotor = lossless_optimum(design)
    rotor = replace(rotor, twist=rotor.twist + np.radians(pitch), chord=widening * rotor.chord)
    assert coefficients(rotor, design * np.linspace(0.1, 3, 30), 7.0)[0].max() < BETZ


@pytest.mark.parametrize("seed", range(8))
def test_every_element_balances_momentum_whatever_the_blade_polar_and_flow(seed):
    random = np.random.default_rng(seed)
    jagged = Polar(
        np.linspace(-180, 180, 73),
        np.append(lift := random.uniform(-2, 2, 72), lift[0]),
        np.append(drag := random.uniform(0.005, 2, 72), drag[0]),
    )
    stations = np.linspace(0.1, 1, 6)
    blade = Blade(stations, random.uniform(0.01, 0.5, 6), random.uniform(-90, 90, 6), (0,) * 6)
    blades = int(random.integers(1, 9))
    rotor = Rotor.from_blade(blade, [(jagged,)], blades, 0.1, 1.0)
    axial = random.uniform(0.5, 20, (50, 40)) * random.choice([-1, 1], (50, 40))
    tangential = random.uniform(-30, 100, (50, 40))

    solved = solve_elements(rotor, axial, tangential)

    # The textbook balances, written out again in terms of the induced velocities.
    r, sin = rotor.radius, np.abs(np.sin(solved.inflow_angle))
    loss = (2 / np.pi) ** 2 * np.arccos(np.exp(-blades / 2 * (1 - r) / (r * sin)))
    loss *= np.arccos(np.exp(-blades / 2 * (r - 0.1) / (0.1 * sin)))
    through = solved.relative_speed * np.sin(solved.inflow_angle)
    swirl = solved.relative_speed * np.cos(solved.inflow_angle) - tangential
    a = 1 - through / axial
    buhl = 8 / 9 + (4 * loss - 40 / 9) * a + (50 / 9 - 4 * loss) * a**2
    thrust = np.where(a <= 0.4, 4 * loss * a * (1 - a), buhl)
    ring = 1.225 * np.pi * r / blades
    assert (a > 0.4).any()
    assert (a < 0).any()
    assert solved.normal_force == pytest.approx(ring * axial * abs(axial) * thrust, 1e-3, 1e-3)
    assert solved.driving_force == pytest.approx(ring * 4 * loss * abs(through) * swirl, 1e-3, 1e-3)


def test_still_air_and_a_parked_rotor_give_finite_loads(turbine):
    rotor, inflow = turbine.rotor, uniform_inflow(turbine.rotor)
    assert disc_loads(rotor, 0 * inflow, np.array(0.0)).thrust == 0
    assert disc_loads(rotor, 0 * inflow, np.array(40.0)).power <= 0
    parked = disc_loads(rotor, 7 * inflow, np.array(0.0))
    assert parked.power == 0
    assert parked.torque > 0
    assert parked.thrust > 0


def test_tip_and_hub_losses_each_cost_power(turbine):
    rotors = [replace(turbine.rotor, **{loss: False}) for loss in ("tip_loss", "hub_loss")]
    both, no_tip, no_hub = (
        coefficients(r, np.array(6.0), 7.0)[0] for r in (turbine.rotor, *rotors)
    )
    assert no_tip > no_hub > both


def test_a_mirrored_rotor_in_mirrored_flow_gives_the_same_power(turbine):
    def power(clockwise, yaw_error):
        rotor = replace(turbine.rotor, clockwise=clockwise)
        inflow = sheared_inflow(rotor, 0.5, 2.0, yaw_error=yaw_error)
        return coefficients(rotor, np.array(4.0), 7.0, inflow)[0]

    assert power(True, 20) == pytest.approx(power(False, -20), rel=1e-9)
    assert power(True, 20) != pytest.approx(power(True, -20), rel=0.02)


def test_the_example_peaks_near_its_design_ratio_of_six(turbine):
    ratio, peak = best_operating_point(turbine.rotor, 7.0)
    assert ratio == pytest.approx(6, abs=0.25)
    scan = coefficients(turbine.rotor, np.arange(1, 12, 0.05), 7.0)[0]
    assert peak == pytest.approx(scan.max(), abs=1e-4)
