"""Regular waves in a tank of finite depth, met head on."""

import math

from scipy.optimize import brentq

from operability.core.units import GRAVITY


def wave_number(frequency: float, depth: float | None) -> float:
    """[rad/m] from ω² = g k tanh(k h), for `frequency` [Hz] and `depth` [m]; None is deep water."""
    deep = (2 * math.pi * frequency) ** 2 / GRAVITY
    if depth is None or deep * depth > 15:
        return deep
    return float(brentq(lambda k: k * math.tanh(k * depth) - deep, deep, 2 * deep / math.tanh(deep * depth)))


def head_sea_encounter(frequency: float, speed: float, depth: float | None) -> float:
    """[Hz] at `speed` [m/s]."""
    return frequency + wave_number(frequency, depth) * speed / (2 * math.pi)
