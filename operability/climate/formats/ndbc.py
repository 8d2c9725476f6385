"""Standard meteorological text files of NOAA's National Data Buoy Center, in every layout since the 1970s."""

import re
from pathlib import Path

import numpy as np

from operability.climate.formats.series_table import PointRecord
from operability.climate.series import Fields, in_time_order
from operability.core.columns import spaced_columns
from operability.core.dates import times_from_fields
from operability.core.errors import InputError
from operability.core.record import note

_HEADER = re.compile(r"\s*#?(?:YY|YYYY) +MM +DD +hh .*\bWVHT\b.*")
_TIME = {"YY": "year", "YYYY": "year", "MM": "month", "DD": "day", "hh": "hour", "mm": "minute"}
_PERIODS = {"tp": "dpd", "tz": "apd"}


def is_ndbc(text: str) -> bool:
    return _HEADER.match(text) is not None


def read_ndbc(text: str, path: Path, period: str | None) -> PointRecord:
    """`MWD` is where the waves at the spectral peak come from."""
    header = _HEADER.match(text)
    assert header is not None
    kind = period or "tp"
    if kind not in _PERIODS:
        raise InputError(f"has no period {kind}", file=path, remedy="It has tp (DPD) and tz (APD).")
    if kind == "tz":
        note("APD was taken as Tz, which it is on NDBC's own buoys; on Scripps buoys it is T1")
    labels = [_TIME.get(word, word) for word in header[0].replace("#", " ").split()]
    columns = spaced_columns(text, path, labels, header[0].count("\n") + 2)
    clock = [columns.numbers(name) for name in ("year", "month", "day", "hour", "minute") if columns.find(name)]
    clock[0][clock[0] < 100] += 1900
    values = {}
    # Each column has its own fill value: 99 is a real direction.
    for name, column, fill in (("hs", "wvht", 99), ("period", _PERIODS[kind], 99), ("direction", "mwd", 999)):
        values[name] = columns.numbers(column)
        values[name][values[name] == fill] = np.nan
    fields = Fields(values, {"period": kind}, "NDBC")
    return PointRecord(*in_time_order(times_from_fields(clock, columns.error), fields, path.name, columns.error))
