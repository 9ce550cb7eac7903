import making
import numpy as np
import oracle
import pytest

from dwt_fmu import simulate, sweep
from dwt_fmu.engines.bank import bank_power
from dwt_fmu.engines.condensed import condense
from dwt_fmu.engines.conditions import Conditions
from dwt_fmu.engines.native import Native


@pytest.mark.parametrize("seed", range(30))
def test_a_record_that_dwells_on_one_wind_keeps_the_tolerance(seed):
    """The worst case: no error of the interpolation cancels against another step's."""
    rng = np.random.default_rng(seed)
    speed, direction, sigma = rng.uniform(2, 12), rng.uniform(-100, 100), rng.uniform(0.1, 1) ** 1.5
    sigma = max(sigma, 0.1)
    table = {"angles": [0, 20, 100, 190, 330], "values": [1, *rng.uniform(-0.5, 1.2, 4).tolist()]}
    rule, cut_in = str(rng.choice(["normal", "speed"])), speed * rng.uniform(0, 1.2)
    site = {"turbulence_intensity": sigma}
    model = making.duct(site, inlet_cp=table, outlet_cp=0, cut_in=cut_in, cut_in_on=rule)
    rows = 20_000
    speeds = np.append(np.full(rows, speed), speed * rng.uniform(1, 3))
    density = np.append(np.full(rows, oracle.STANDARD), 0)
    found = condense(Conditions(speeds, np.full(rows + 1, direction), density), sigma)

    mean = bank_power(model.plant.banks[0], found.winds, Native()) @ found.weights / rows
    expected = simulate(model, making.wind(speed, direction))["power"].iloc[0]
    assert abs(mean - expected) <= 2e-4 * (expected + oracle.STANDARD / 27**0.5 * speed**3)


def test_a_sweep_of_an_unrounded_year_gives_the_fmus_energy():
    weather = making.random_wind(8760)
    vary = {
        "site.turbulence_intensity": [0.05, 0.17, 0.4, 1],
        "duct.cut_in_on": ["normal", "speed"],
    }
    for row in sweep(making.duct(), weather, vary).to_dict("records"):
        with making.running(making.duct().with_values({key: row[key] for key in vary})) as fmu:
            assert row["energy_kwh"] == pytest.approx(fmu.through(weather).sum() / 1000, rel=1e-6)
