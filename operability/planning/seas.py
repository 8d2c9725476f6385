"""A wave series as the sea states that a ship is judged in."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from operability.climate.series import wave_systems, with_peak_periods
from operability.core.arrays import Real
from operability.core.record import note, warn

_EXCESS, _ROUNDING = 1.1, 0.1
"""Partitions may add up to this many times the whole sea's height, plus this [m], before it is doubtful."""


@dataclass(frozen=True)
class Seas:
    """Heights [m], peak periods [s] and directions [deg], each (system, record).

    The first system is the whole sea. The others are its parts, which have a height only in those records
    where all of them are known. A gap is NaN in the whole sea's height.
    """

    hs: Real
    tp: Real
    direction: Real

    def __getitem__(self, records: np.ndarray) -> "Seas":
        return Seas(self.hs[:, records], self.tp[:, records], self.direction[:, records])

    @property
    def known(self) -> np.ndarray:
        return ~np.isnan(self.hs[0])

    @property
    def in_parts(self) -> np.ndarray:
        return self.hs[1:].sum(axis=0) > 0

    @property
    def periods(self) -> Real:
        """Every period that a ship is judged at."""
        return np.concatenate([self.tp[0, self.known], self.tp[1:][self.hs[1:] > 0]])


def seas_of(series: xr.Dataset, gamma: float) -> Seas:
    """The sea states of a series, for a spectrum with the peak enhancement `gamma`."""
    if (kind := series["period"].attrs["period_kind"]) != "tp":
        note(f"the period {kind.capitalize()} was converted to Tp by the study's spectrum")
    series = with_peak_periods(series, gamma)
    blank = np.full(series.sizes["time"], np.nan)
    systems = [series, *wave_systems(series)]
    seas = Seas(
        *(
            np.array([system[name].values if name in system else blank for system in systems], float)
            for name in ("hs", "period", "direction")
        )
    )
    if len(systems) > 1:
        seas = _with_remainder(seas)
    aimless = seas.known & np.isnan(seas.direction[0])
    if aimless.any():
        which = "the records have" if aimless.sum() == seas.known.sum() else f"{aimless.sum():,} record(s) have"
        warn(f"{which} no wave direction, so each is judged at its worst heading, whatever the course")
    return seas


def _with_remainder(seas: Seas) -> Seas:
    """The seas with their unusable partitions emptied, and one more part for what the partitions leave over."""
    whole, parts = seas.hs[0], seas.hs[1:]
    complete = ((parts == 0) | ~np.isnan(parts + seas.tp[1:] + seas.direction[1:])).all(axis=0)
    parts = np.where(complete, parts, 0.0)
    split, summed = parts.any(axis=0), np.hypot.reduce(parts, axis=0)
    if split.any():
        note("the responses to wind sea and swell were added, each with the study's spectrum and spreading")
    if lacking := int((seas.known & ~complete).sum()):
        warn(f"in {lacking:,} record(s) wind sea or swell lacks a value, so the whole sea is judged as one")
    if higher := int((summed > _EXCESS * whole + _ROUNDING).sum()):
        warn(
            f"in {higher:,} record(s) wind sea and swell are higher than hs, which is read as the whole sea; "
            "if it is the wind sea, name its columns 'wind sea hs' and so on"
        )
    remainder = np.where(split, np.sqrt(np.maximum(whole**2 - summed**2, 0)), 0.0)
    of_highest = np.choose(parts.argmax(axis=0), seas.direction[1:])
    direction = np.where(split & np.isnan(seas.direction[0]), of_highest, seas.direction[0])
    return Seas(
        np.vstack([np.maximum(whole, summed), parts, remainder]),
        np.vstack([seas.tp, seas.tp[0]]),
        np.vstack([direction, seas.direction[1:], direction]),
    )
