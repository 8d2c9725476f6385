"""Two-dimensional spectra reduced to their parameters: WAVEWATCH III, wavespectra and ERA5."""

from dataclasses import dataclass

import numpy as np

from operability.core.arrays import Real
from operability.core.errors import InputError

SPECTRUM_NAMES = ("efth", "d2fd")
FREQUENCY_NAMES = ("frequency", "freq", "frequencynumber")
DIRECTION_NAMES = ("direction", "dir", "directionnumber")

_ORDERS = {"te": -1, "t1": 1, "tz": 2}


@dataclass(frozen=True)
class SpectralAxes:
    frequency: Real
    """[Hz], rising."""
    direction: Real
    """Where waves come from [rad]."""
    sector: float
    """The width of a direction's bin, in the unit that the density is given per."""
    logarithmic: bool = False


def era5_axes(frequency_numbers: Real, direction_numbers: Real) -> SpectralAxes:
    """ERA5's axes are bin numbers, its directions are "to", and its density is log10 of m² s/rad."""
    if (frequency_numbers % 1).any() or not np.array_equal(direction_numbers, np.arange(1, 25)):
        raise InputError("the axes of d2fd are not ERA5's bin numbers, with all 24 directions")
    towards = 7.5 + 15 * (direction_numbers - 1)
    return SpectralAxes(0.03453 * 1.1 ** (frequency_numbers - 1), np.radians(towards + 180), np.radians(15), True)


def stated_axes(frequency: Real, frequency_unit: str, direction: Real, meaning: str, unit: str) -> SpectralAxes:
    """Axes from the standard name of the directions (`meaning`) and the `unit` of the density."""
    if "rad" in frequency_unit:
        raise InputError("the spectrum is given over angular frequency", remedy="Give it over frequency in Hz.")
    if not (len(frequency) > 2 and frequency[0] > 0 and (np.diff(frequency) > 0).all()):
        raise InputError("the spectrum's frequencies are not positive and rising")
    steps = np.diff(np.sort(direction % 360))
    if len(direction) < 4 or not np.allclose(steps, 360 / len(direction), atol=0.1):
        raise InputError("the spectrum's directions are not degrees evenly spaced round the compass")
    if ("rad" in unit) == ("deg" in unit):
        raise InputError(f"the unit '{unit}' of the spectrum does not say whether it is per degree or per radian")
    if ("to_direction" in meaning) == ("from_direction" in meaning):
        raise InputError(
            "nothing says whether the spectrum's directions are where waves come from or go to",
            remedy="Give them the standard_name sea_surface_wave_from_direction or sea_surface_wave_to_direction.",
        )
    sector = (2 * np.pi if "rad" in unit else 360) / len(direction)
    return SpectralAxes(frequency, np.radians(direction + 180 * ("to_direction" in meaning)), sector)


def spectral_parameters(density: Real, axes: SpectralAxes, period_kind: str) -> dict[str, Real]:
    """Hs, a period and the mean direction of spectra (..., frequency, direction).

    No tail is added, and Tp is that of the highest band. Spectra without energy, as on land, are gaps.
    """
    if axes.logarithmic:
        density = np.nan_to_num(10 ** np.minimum(density, 30))
    by_frequency = density.sum(axis=-1) * axes.sector
    bands = np.gradient(axes.frequency)
    m0 = by_frequency @ bands
    m0[~(m0 > 0)] = np.nan
    if period_kind == "tp":
        period = 1 / axes.frequency[by_frequency.argmax(axis=-1)]
    else:
        order = _ORDERS[period_kind]
        moment = by_frequency @ (bands * axes.frequency**order)
        period = (m0 / np.where(moment > 0, moment, np.nan)) ** (1 / order)
    resultant = bands @ density @ np.exp(1j * axes.direction)
    return {"hs": 4 * np.sqrt(m0), "period": period, "direction": np.degrees(np.angle(resultant)) % 360}
