"""The gust integral by another road than the product's: adaptive or dense quadrature with no
closed forms, written from the definition alone."""

from itertools import pairwise

import numpy as np
from scipy import integrate, stats

STANDARD = 101325 / (287.05 * 288.15)
_X, _W = np.polynomial.legendre.leggauss(40)


def ducted(speed, incidence, intensity, delta, cut_in, on, cut_out=np.inf, cap=np.inf, rays=20000):
    """Watts of a unit turbine. `delta` maps incidence in degrees to inlet Cp − outlet Cp."""
    sigma = intensity * speed
    reach = np.arcsin(7 * intensity) if 7 * intensity < 1 else np.pi
    centre = np.radians((incidence + 180) % 360 - 180)
    first, last = centre - reach, centre + reach
    if on == "normal":  # the edge at ±90° is a jump when cut-in is zero, so the rays end on it
        first, last = (-np.inf, np.inf) if reach == np.pi else (first, last)
        first, last = max(first, -np.pi / 2), min(last, np.pi / 2)
        if first >= last:
            return 0.0
    width = (last - first) / rays
    angle = (first + width * (np.arange(rays) + 0.5))[:, None]
    strength = STANDARD / 27**0.5 * np.maximum(delta(np.degrees(angle)), 0) ** 1.5
    low = np.maximum(cut_in / np.cos(angle) if on == "normal" else cut_in, speed - 8 * sigma)
    high = np.maximum(min(cut_out, speed + 8 * sigma), low)
    knee = np.clip(np.cbrt(cap / np.maximum(strength, 1e-200)), low, high)
    total = 0.0
    for a, b in ((low, knee), (knee, high)):
        s = a + (b - a) * (_X + 1) / 2
        distance = (s * np.cos(angle - centre) - speed) ** 2 + (s * np.sin(angle - centre)) ** 2
        density = s * np.exp(-distance / (2 * sigma**2)) / (2 * np.pi * sigma**2)
        total += ((b - a) / 2 * _W * density * np.minimum(strength * s**3, cap)).sum()
    return total * width


def hawt(speed, intensity, speeds, powers, yaw):
    sigma = intensity * speed
    law = stats.rice(speed / sigma, scale=sigma) if yaw == "free" else stats.norm(speed, sigma)
    edges = np.unique(np.clip(speeds, speed - 9 * sigma, speed + 9 * sigma))
    return sum(
        integrate.fixed_quad(lambda s: np.interp(s, speeds, powers) * law.pdf(s), a, b, n=80)[0]
        for a, b in pairwise(edges)
    )


def random_duct(rng):
    """Keys of a unit turbine with an awkward table and limits, and one wind to meet it."""
    angles = np.sort(rng.choice(np.arange(1.0, 360), rng.integers(3, 14), replace=False))
    angles = np.unique([0.0, 110.0, 230.0, *angles])
    values = rng.uniform(-0.6, 1.6, len(angles))
    values[0] = rng.uniform(0.1, 1.6)
    speed = rng.uniform(1, 25)
    keys = {
        "inlet_cp": {"angles": angles.tolist(), "values": values.tolist()},
        "outlet_cp": 0.0,
        "cut_in": float(rng.choice([0, 0.3, 2, 4, 0.9 * speed])),
        "cut_in_on": str(rng.choice(["normal", "speed"])),
    }
    if rng.random() < 0.4:
        keys["cut_out"] = keys["cut_in"] + speed * rng.uniform(0.2, 1.5)
    if rng.random() < 0.4:
        keys["rated_power"] = 0.24 * speed**3 * 10 ** rng.uniform(-1.5, 0.5)
    intensity = rng.choice(
        [rng.uniform(0.002, 0.05), rng.uniform(0.05, 0.35), rng.uniform(0.35, 1)]
    )
    incidence = rng.choice([rng.uniform(0, 360), rng.uniform(-100, 100)])
    expected = ducted(
        speed,
        incidence,
        intensity,
        lambda angle: np.interp(angle, angles, values, period=360),
        keys["cut_in"],
        keys["cut_in_on"],
        keys.get("cut_out", np.inf),
        keys.get("rated_power", np.inf),
    )
    scale = STANDARD / 27**0.5 * values[0] ** 1.5 * speed**3
    return keys, (speed, incidence, intensity), expected, scale
