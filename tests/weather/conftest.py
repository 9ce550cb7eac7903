import pandas as pd
import pytest

from dwt_fmu.weather import WeatherOptions, as_weather


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "site.txt"
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.fixture
def read(write):
    """The weather in a text."""
    return lambda text, **options: as_weather(write(text), WeatherOptions(**options))


@pytest.fixture
def logger(read):
    """The weather in a CSV file of the given columns. The others are steady and need no note."""

    def logger(columns, times=None, **options):
        rows = len(times if times is not None else next(iter(columns.values())))
        if times is None:
            times = pd.date_range("2021-06-01", periods=rows, freq="h")
        steady = {
            "speed": ("wind_speed", 5),
            "dir": ("wind_direction", 180),
            "temp": ("air_temperature (C)", 10),
            "pressure": ("air_pressure", 100_000),
        }
        given = " ".join(columns).lower()
        table = {"time": list(times), **columns} | dict(steady[w] for w in steady if w not in given)
        return read(pd.DataFrame(table, dtype=object).to_csv(index=False), **options)

    return logger
