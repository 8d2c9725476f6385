"""Means and straight lines over time, with 95 % intervals.

Neighbouring rows share their weather and their errors, so they are not independent, and an interval from their
number would be far too narrow. The intervals here come from leaving out one week at a time (the jackknife).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from operability.core.arrays import Real
from operability.core.dates import Times

DAY = np.timedelta64(86_400 * 10**9, "ns")
YEAR_DAYS = 365.25
FEWEST_WEEKS = 3
SHORTEST_TREND_DAYS = 28


@dataclass(frozen=True)
class Estimate:
    value: float
    margin: float | None
    """Half the 95 % interval; None with too few weeks to tell."""

    def minus(self, other: "Estimate") -> "Estimate":
        unknown = self.margin is None or other.margin is None
        return Estimate(self.value - other.value, None if unknown else math.hypot(self.margin or 0, other.margin or 0))

    def percent_of(self, whole: float) -> "Estimate":
        return Estimate(100 * self.value / whole, self.margin and 100 * self.margin / abs(whole))


@dataclass(frozen=True)
class Line:
    first: Estimate
    """At the series' first time."""
    last: Estimate
    per_year: Estimate


@dataclass(frozen=True)
class Series:
    """Values without blanks, in order of time."""

    times: Times
    values: Real

    def __len__(self) -> int:
        return len(self.times)

    def between(self, start: np.datetime64, end: np.datetime64) -> "Series":
        """From `start` up to, but without, `end`."""
        first, last = np.searchsorted(self.times, [start, end])
        return Series(self.times[first:last], self.values[first:last])

    def mean(self) -> Estimate | None:
        if not len(self):
            return None
        sums = self._weekly(np.ones(len(self)), self.values)
        count, total = _leaving_out(sums)
        return _jackknife(total / count)

    def line(self) -> Line | None:
        """By least squares; None over less than four weeks, where weather outweighs any trend."""
        if not len(self) or (days := (self.times - self.times[0]) / DAY)[-1] < SHORTEST_TREND_DAYS:
            return None
        sums = self._weekly(np.ones(len(self)), days, self.values, days * days, days * self.values)
        count, x, y, xx, xy = _leaving_out(sums)
        slope = (count * xy - x * y) / (count * xx - x * x)
        first = (y - slope * x) / count
        return Line(_jackknife(first), _jackknife(first + slope * days[-1]), _jackknife(slope * YEAR_DAYS))

    def daily(self) -> "Series":
        """The mean of each date, at the mean of its times."""
        dates = self.times.astype("datetime64[D]")
        starts = np.flatnonzero(np.append(True, dates[1:] != dates[:-1]))
        count = np.diff(starts, append=len(self))
        clock = np.add.reduceat((self.times - dates) / DAY, starts) / count
        return Series(dates[starts] + clock * DAY, np.add.reduceat(self.values, starts) / count)

    def moving_average(self, window: int) -> "Series":
        """The mean of each `window` values in a row, at the time of the middle one."""
        total = np.append(0, np.cumsum(self.values))
        means = (total[window:] - total[:-window]) / window
        return Series(self.times[window // 2 :][: len(means)], means)

    def _weekly(self, *columns: Real) -> Real:
        """Sums (column, week), over the weeks that have rows."""
        week = (self.times - self.times[0]) // (7 * DAY)
        starts = np.flatnonzero(np.append(True, week[1:] != week[:-1]))
        return np.array([np.add.reduceat(column, starts) for column in columns])


def _leaving_out(sums: Real) -> Real:
    """The totals of all weeks, and then, if there are enough weeks, of all but each in turn."""
    total = sums.sum(axis=1, keepdims=True)
    return np.hstack([total, total - sums]) if sums.shape[1] >= FEWEST_WEEKS else total


def _jackknife(estimates: Real) -> Estimate:
    whole, others = float(estimates[0]), estimates[1:]
    if not len(others):
        return Estimate(whole, None)
    freedom = len(others) - 1
    return Estimate(whole, float(stdtrit(freedom, 0.975) * math.sqrt(freedom * others.var())))
