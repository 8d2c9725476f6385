"""Warnings for a regression used outside the range of the ships behind it."""

from collections.abc import Mapping

from operability.core.record import warn

Ranges = Mapping[str, tuple[float, float]]


def outside(values: Mapping[str, float], ranges: Ranges) -> list[str]:
    """The names of the `values` that lie outside their ranges, which are quoted to two or three figures."""
    return [name for name, value in values.items() if not 0.998 * ranges[name][0] <= value <= 1.002 * ranges[name][1]]


def warn_outside(method: str, values: Mapping[str, float], ranges: Ranges, remedy: str = "") -> None:
    """One warning for each parameter outside its range."""
    for name in outside(values, ranges):
        low, high = ranges[name]
        warn(f"{name} is {values[name]:.3g}, outside the range {low:g} to {high:g} of {method}{remedy}")
