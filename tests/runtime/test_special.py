import ctypes

import numpy as np
import pytest
from scipy import special

SOURCE = """#include "special.h"
double our_bell(double x) { return bell(x); }
double our_tail(double x) { return bell(x) * mills_ratio(x); }
double our_bessel(double x) { return scaled_bessel(x); }
double our_sine(double x) { double s, c; sine_cosine(x, &s, &c); return s; }
double our_cosine(double x) { double s, c; sine_cosine(x, &s, &c); return c; }
"""


@pytest.fixture(scope="module")
def library(compile_c):
    return ctypes.CDLL(str(compile_c(SOURCE, "-O2", "-shared", "-fPIC")))


@pytest.mark.parametrize(
    ("name", "points", "expected", "tolerance"),
    [
        ("bell", np.linspace(-19, 19, 999), lambda t: np.exp(-t * t / 2), {"rel": 1e-12, "abs": 0}),
        (
            "tail",
            np.linspace(0, 50, 999),
            lambda t: special.ndtr(-t) * 2.5066282746310002,
            {"abs": 1e-11},
        ),
        ("bessel", np.geomspace(1e-9, 1e15, 999), special.i0e, {"rel": 1e-9, "abs": 0}),
        ("sine", np.linspace(-4, 4, 999), np.sin, {"abs": 1e-10}),
        ("cosine", np.linspace(-4, 4, 999), np.cos, {"abs": 1e-10}),
    ],
)
def test_the_vectorisable_functions_match_scipys(library, name, points, expected, tolerance):
    function = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)((f"our_{name}", library))
    assert [function(x) for x in points] == pytest.approx(expected(points), **tolerance)
