import numpy as np
import pytest

from dwt_fmu.physics.airfoil import Polar, SectionTable, broadside_drag, extend_past_stall


def polar(first=-10.0, last=15.0, scale=1.0, reynolds=None):
    angles = np.linspace(first, last, 26)
    return Polar(angles, scale * np.sin(np.radians(2 * angles)), np.full(26, 0.02), reynolds)


@pytest.mark.parametrize("span", [(-10, 15), (0, 12), (-20, 85), (-90, 90), (0, 180), (-180, 180)])
def test_an_extended_polar_keeps_its_points_and_closes_round_the_circle_without_jumps(span):
    given = polar(*span)
    full = extend_past_stall(given, 1.3)
    assert np.interp(given.angles, full.angles, full.lift) == pytest.approx(given.lift, abs=2e-3)
    assert np.abs(np.diff(full.lift)).max() < 0.02
    assert np.abs(np.diff(full.drag)).max() < 0.02
    assert (full.lift[0], full.drag[0]) == pytest.approx((full.lift[-1], full.drag[-1]))
    assert full.drag.min() > 0


def test_past_stall_the_polar_follows_viterna():
    # By hand, from lift 0.5 and drag 0.02 at 15°: A2 = 0.04924 and B2 = -0.06875.
    full = extend_past_stall(polar(), broadside_drag(10))
    assert np.interp([45, 90], full.angles, full.lift) == pytest.approx([0.6798, 0], abs=1e-4)
    assert np.interp([45, 90], full.angles, full.drag) == pytest.approx([0.5964, 1.29], abs=1e-4)


def test_lift_is_linear_in_the_logarithm_of_reynolds_number_and_level_beyond_the_polars():
    airfoil = (polar(scale=1, reynolds=1e4), polar(scale=2, reynolds=1e6))
    table = SectionTable.blend([airfoil], np.ones((1, 1)), 1.3)
    lift, _ = table.at(np.array([[0], [1e4], [1e5], [1e6], [1e9]]))(np.full((5, 1), np.pi / 12))
    assert lift.ravel() == pytest.approx([0.5, 0.5, 0.75, 1, 1])


def test_sections_mix_airfoils_by_their_shares():
    shares = np.array([[1, 0], [0.5, 0.5], [0, 1]])
    table = SectionTable.blend([(polar(),), (polar(scale=3),)], shares, 1.3)
    assert table.at(np.full(3, 1e5))(np.full(3, np.pi / 12))[0] == pytest.approx([0.5, 1, 1.5])
