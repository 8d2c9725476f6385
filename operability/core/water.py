"""Density and viscosity of fresh water and of standard sea water, by temperature.

They agree with the tables of ITTC 7.5-02-01-03 (2011). A temperature that is NaN gives NaN.
"""

from typing import Literal

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from operability.core.arrays import Real
from operability.core.errors import InputError

Water = Literal["fresh", "sea"]

TEMPERATURE_RANGE = (-2.0, 40.0)
"""[°C]; outside it the functions here refuse."""
TABULATED_RANGE = (1.0, 30.0)
"""[°C]; outside it the properties of sea water continue the trend of the ITTC's table."""

# Rows of that table. The quartics through them meet its other rows to 0.001 kg/m³ and 0.01 %.
_TEMPERATURES = [1, 5, 10, 15, 20, 25, 30]
_SEA_DENSITY = Polynomial.fit(
    _TEMPERATURES, [1028.0941, 1027.7225, 1027.0, 1026.021, 1024.8103, 1023.3873, 1021.7694], 4
)
_SEA_INVERSE_VISCOSITY = Polynomial.fit(
    _TEMPERATURES, 1e6 / np.array([1.7926, 1.5762, 1.3604, 1.1892, 1.0508, 0.93713, 0.84253]), 4
)


def density(temperature: ArrayLike, water: Water) -> Real:
    """[kg/m³] at `temperature` [°C]. Fresh water after Tanaka et al. (2001)."""
    t = _checked(temperature)
    if water == "sea":
        return _SEA_DENSITY(t)
    return 999.97495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def kinematic_viscosity(temperature: ArrayLike, water: Water) -> Real:
    """[m²/s] at `temperature` [°C]. Fresh water after Sharqawy, Lienhard and Zubair (2010)."""
    t = _checked(temperature)
    if water == "sea":
        return 1 / _SEA_INVERSE_VISCOSITY(t)
    return (4.2844e-5 + 1 / (0.157 * (t + 64.993) ** 2 - 91.296)) / density(t, water)


def _checked(temperature: ArrayLike) -> Real:
    t = np.asarray(temperature, dtype=float)
    low, high = TEMPERATURE_RANGE
    if (outside := (t < low) | (t > high)).any():
        raise InputError(
            f"a water temperature of {t[outside].flat[0]:g} °C is outside {low:g} to {high:g} °C",
            remedy="Give it in degrees Celsius.",
        )
    return t
