"""How often a Gaussian response passes a level (Rice, 1945; Ochi, 1964)."""

import math

import numpy as np

from operability.core.arrays import Real


def slamming_threshold(length: float) -> float:
    """Relative vertical velocity [m/s] that a re-entering keel must exceed to slam.

    Ochi and Motter (1973) found 3.66 m/s on a ship of 158.5 m; this scales it to `length` [m] by Froude's law.
    """
    return 3.66 * math.sqrt(length / 158.5)


def crossing_rate(m0: Real, m2: Real) -> Real:
    """Zero up-crossings per second of a response with the spectral moments `m0` and `m2`."""
    return np.sqrt(m2 / m0) / (2 * np.pi)


def event_exponent(m0: Real, m2: Real, distance: float, velocity: float = 0.0) -> Real:
    """−ln of the chance that a cycle passes `distance` faster than `velocity`. It falls as 1/Hs²."""
    return distance**2 / (2 * m0) + velocity**2 / (2 * m2)


def most_probable_maximum(m0: Real, m2: Real, duration: float) -> Real:
    """The most probable largest amplitude in `duration` [s].

    With too few cycles for the formula, it is the most probable amplitude of a single one, √m0.
    """
    cycles = np.maximum(duration * crossing_rate(m0, m2), math.exp(0.5))
    return np.sqrt(2 * m0 * np.log(cycles))
