import pytest

from dwt_fmu.errors import InputError
from dwt_fmu.tables import read_power_curve


@pytest.mark.parametrize(
    "text",
    [
        "Wind Speed [m/s],Power [kW],Cp [-]\n2.5,-0.008,-0.1\n5,0.15,0.3\n10,1.5,0.3\n",
        "speed,power\n10,1500\n2.5,-8\n5,150\n5,150\n",
        "2.5,-8\n5,150\n10,1500\n",
        "A 1.5 kW turbine\nspeed,power\n2.5,-8\n5,150\n10,1500\n",
        "Windgeschwindigkeit in km/h;Leistung in kW\n9;-0,008\n18;0,15\n36;1,5\n",
        "v (m/s),P (MW)\n2.5,-8e-6\n5,1.5e-4\n10,0.0015\n",
    ],
)
def test_a_curve_comes_out_sorted_in_watts_with_its_standby_draw(csv, text):
    curve = read_power_curve(csv(text))
    assert curve.speeds == pytest.approx((2.5, 5, 10))
    assert curve.powers == pytest.approx((-8, 150, 1500))


def test_a_tiny_turbine_is_believed_when_its_header_says_watts(csv):
    assert read_power_curve(csv("speed,power (W)\n3,0\n12,20\n")).peak == 20


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speed,power\n3,0\n12,2.5\n", "may be W or kW; write the unit in the header"),
        ("Output in kW\nspeed,power\n3,0\n12,100\n", "may be W or kW"),
        ("speed,power [-]\n3,0\n12,1\n", "power cannot be in '-'"),
        ("speed,power [mW]\n3,0\n12,900\n", "power cannot be in 'mW'"),
        ("speed,power\n3,0\n12,900\n12,950\n", "line 4: wind_speed 12 is also on line 3"),
        ("speed,power\n-3,0\n12,900\n", "line 2: wind_speed is -3"),
        ("0,3\n900,12\n", "line 2: wind_speed is 900"),
        ("speed,power\n12,900\n", "at least two speeds"),
        ("speed,power\n3,0\n12,-900\n", "no power is above zero"),
    ],
)
def test_a_doubtful_curve_is_refused(csv, text, message):
    with pytest.raises(InputError, match=message):
        read_power_curve(csv(text))
