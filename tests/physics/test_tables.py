import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dwt_fmu.physics import mounting, pressure
from dwt_fmu.physics.angles import AngleTable

levels = st.lists(st.floats(0.1, 2), min_size=1, max_size=16)
ROUND = np.arange(-360.37, 720, 7.3)


@given(levels, st.floats(0, 360))
def test_each_sector_holds_its_value_about_its_centre(values, first):
    width, table = 360 / len(values), AngleTable.sectors(values, first)
    for offset in (-0.49, 0, 0.49):
        assert list(table(first + width * (np.arange(len(values)) + offset))) == values


@given(levels, levels, st.integers(0, 360))
def test_the_product_of_steps_and_slopes_is_exact(steps, slopes, turn):
    first = AngleTable.sectors(steps, turn)
    for second in (
        AngleTable.periodic(np.linspace(10, 370, len(slopes), endpoint=False), slopes),
        AngleTable.sectors(slopes),
    ):
        assert first.times(second)(ROUND) == pytest.approx(first(ROUND) * second(ROUND))


def test_swami_and_chandra_has_the_signs_and_sizes_of_measured_walls():
    """ASHRAE's 0.6 head-on, and AIVC's exposed square building within the scatter between them."""
    found = pressure.swami_chandra(np.array(pressure.AIVC_ANGLES), 1.0)
    assert found[0] == pytest.approx(0.6, abs=0.005)
    assert list(np.sign(found)) == [1, 1, -1, -1, -1]
    assert found == pytest.approx([0.7, 0.35, -0.5, -0.4, -0.2], abs=0.2)


@pytest.mark.parametrize("ratio", [0.01, 0.25, 1, 4, 100])
def test_the_tabulated_correlation_is_finite_and_symmetric(ratio):
    table = pressure.swami_chandra_table(ratio)
    assert table(ROUND) == pytest.approx(table(-ROUND))


def test_advice_turns_with_the_street():
    case = "3 m mast, above the ridge"
    assert mounting.best_positions(225)[case] == ("north gable", 1.0)
    assert mounting.best_positions(225, street_orientation=45)[case] == (
        "north gable or centre",
        1.3,
    )
    assert mounting.best_positions(None)[case] == ("gable ends or centre", 0.9)


def test_the_mirrored_gable_has_the_values_that_heaths_table_2_gives_it():
    south = mounting.MOUNTING_POINTS["south-gable"].coefficients
    assert (south[0], south[1], south[7]) == (1.3, 1.0, 1.0)
