"""Warnings for a regression used outside the range of the ships behind it."""

from collections.abc import Mapping

from operability.core.record import warn


def warn_outside(method: str, values: Mapping[str, float], ranges: Mapping[str, tuple[float, float]]) -> None:
    """One warning for each parameter outside its range, which is quoted to two or three figures."""
    for name, value in values.items():
        low, high = ranges[name]
        if not 0.998 * low <= value <= 1.002 * high:
            warn(f"{name} is {value:.3g}, outside the range {low:g} to {high:g} of {method}")
