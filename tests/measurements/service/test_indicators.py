"""Trends, their intervals and the indicators, on series whose answers are known."""

import numpy as np
import pytest

from operability.measurements.service.indicators import History
from operability.measurements.service.source import Event, Periods
from operability.measurements.service.trends import DAY, Series

START = np.datetime64("2020-01-01", "ns")


def event(day, docking=False):
    return Event(date=str((START + day * DAY).astype("datetime64[D]")), name=f"day {day}", dry_docking=docking)


def test_the_four_iso_indicators_compare_the_right_periods():
    days = np.arange(1500)
    # A loss of 0.01 a day; the second docking leaves 1, and the cleaning gives back 2.
    loss = -np.where(days < 700, 0.01 * days, 1 + 0.01 * (days - 700) - 2 * (days >= 1200))
    history = History(Series(START + days * DAY, loss), [event(0, True), event(700, True), event(1200)], Periods())
    found = {one.name: (one.change.value, one.reference.rows, one.evaluation.rows) for one in history.iso_indicators()}
    assert found == {
        "dry-docking performance": (pytest.approx(-1), 365, 365),
        "in-service performance": (pytest.approx(-4 + 2 * 300 / 435), 365, 435),
        "maintenance trigger": (pytest.approx(-7.09 + 2), 91, 91),
        "maintenance effect": (pytest.approx(2 - 0.91), 91, 91),
    }
    cleaning = history.effects()[-1]
    assert (cleaning.change.value, cleaning.step.value) == pytest.approx((2 - 0.3, 2 - 0.01))
    assert [segment.trend.per_year.value for segment in history.segments()] == pytest.approx([-3.6525] * 3)


def test_a_short_log_says_why_it_has_no_indicators():
    history = History(Series(START + np.arange(10) * DAY, np.zeros(10)), [], Periods())
    assert all(one.change is None and one.remark for one in history.iso_indicators())
    (segment,) = history.segments()
    assert (segment.trend, segment.change, segment.whole.mean.margin) == (None, None, None)


def test_a_relative_change_is_a_share_of_the_value_before():
    days = np.arange(80)
    history = History(Series(START + days * DAY, np.where(days < 40, 0.02, 0.015)), [event(40)], Periods(), True)
    assert history.effects()[0].change.value == pytest.approx(-25)


def test_intervals_cover_the_truth_though_errors_last_for_days():
    random, hours = np.random.default_rng(0), np.arange(24 * 180)
    covered = []
    for _ in range(400):
        weather = np.interp(hours, np.arange(0, 4400, 48), random.normal(size=92))
        series = Series(START + hours * (DAY // 24), weather + random.normal(size=len(hours)))
        covered.append([abs(one.value) < one.margin for one in (series.mean(), series.line().per_year)])
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.035)
