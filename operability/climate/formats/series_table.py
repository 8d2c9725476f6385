"""Time series in a table with named columns: plain ones, NORA3, and providers' own CSV exports."""

import re
from dataclasses import dataclass, replace

import numpy as np

from operability.climate.formats.providers import NORA3, PROVIDERS, Choice, choose, convert, known_names
from operability.climate.positions import COMPASS, LatLon
from operability.climate.series import Fields, impossible, in_time_order, quantity_of
from operability.core.arrays import Real
from operability.core.columns import TIME_NAMES, Columns
from operability.core.dates import Times
from operability.core.errors import located
from operability.core.record import warn
from operability.core.tables import split_label

COLUMN_NAMES = tuple(
    dict.fromkeys(
        ["time", "hs", "tp", "direction", *TIME_NAMES, "year", *sorted(set().union(*map(known_names, PROVIDERS)))]
    )
)

_FILL_VALUES = (-1, -9, -9.9, -9.99, 99, 99.9, 99.99, 999, 999.9, 9999, 99999, 32767)
_MOST_RAIN = 0.5
"""[m] ERA5's total precipitation is also named tp."""
_UNIT_ENDING = re.compile(r"(.+?)[ _](m|cm|ft|s|deg|rad)", re.IGNORECASE)


@dataclass(frozen=True)
class PointRecord:
    """What one file holds for one position, in time order."""

    times: Times
    fields: Fields
    position: LatLon | None = None


def record_from_columns(columns: Columns, period: str | None) -> PointRecord:
    columns = replace(columns, labels=[_with_bracketed_unit(label) for label in columns.labels])
    # An empty Tp column must not hide a full one of another period.
    empty = [name for index, name in enumerate(columns.names) if columns.frame[index].first_valid_index() is None]
    filled = set(columns.names) - {name for name in empty if any(name in p.systems[""].periods for p in PROVIDERS)}
    if {"swh", "tp"} <= filled and columns.is_numeric("tp") and not (columns.numbers("tp") > _MOST_RAIN).any():
        filled.remove("tp")
    with located(columns.path):
        choice = _with_met_norway_sense(choose(filled, period), columns)
        times = columns.times()
        values = {name: _read(columns, name, choice) for name in choice.names}
    fields = Fields(values, choice.period_kinds, choice.provider.name)
    return PointRecord(*in_time_order(times, fields, columns.path.name, columns.error), _position(columns))


def _with_bracketed_unit(label: str) -> str:
    """ "hs_m" as "hs [m]"."""
    match = _UNIT_ENDING.fullmatch(label)
    return f"{match[1]} [{match[2]}]" if match and split_label(match[1])[0] in COLUMN_NAMES else label


def _with_met_norway_sense(choice: Choice, columns: Columns) -> Choice:
    """NORA3's directions are "to" and NORAC's are "from", under the same names."""
    if choice.provider is not NORA3 or "direction" not in choice.names:
        return choice
    said = " ".join([*columns.preamble, columns.path.name]).upper()
    if "NORAC" in said:
        return replace(choice, provider=replace(NORA3, name="NORAC", towards=False))
    name = choice.names["direction"]
    if "NORA3" not in said and not re.search("from|to", columns.unit(name) or ""):
        raise columns.error(
            None,
            "nothing says whether this is where waves come from (NORAC) or go to (NORA3)",
            f"Put the product's name in a # line at the top, or write '{name} [deg from]' or '{name} [deg to]'.",
            name,
        )
    if "from" in (columns.unit(name) or ""):
        return replace(choice, provider=replace(NORA3, towards=False))
    return choice


def _read(columns: Columns, name: str, choice: Choice) -> Real:
    column = choice.names[name]
    typed = _numbers(columns, column, quantity_of(name))
    values = convert(typed.copy(), name, choice, columns.unit(column))
    wrong = impossible(name, values)
    if quantity_of(name) == "direction":
        wrong |= _negative_fill(typed)
        if not columns.unit(column) and np.nanmax(np.abs(typed), initial=0) < 6.3 and len(np.unique(typed)) > 10:
            cause = "every direction is under 6.3, as if in radians"
            raise columns.error(None, cause, f"Write '{column} [rad]' or '{column} [deg]'.", column)
    if wrong.any():
        fill = np.isin(typed, _FILL_VALUES) | np.isin(-typed, _FILL_VALUES[4:]) | (np.abs(typed) > 1e19)
        if (wrong & ~fill).any():
            row = int((wrong & ~fill).argmax())
            remedy = "Check the value and the unit, or leave the cell empty for a gap."
            raise columns.error(row, f"{typed[row]:g} is not possible", remedy, column)
        warn(
            f"{columns.path.name}: {wrong.sum()} value(s) of '{column}' such as {typed[wrong][0]:g} were taken as gaps"
        )
        values[wrong] = np.nan
    return values


def _negative_fill(directions: Real) -> np.ndarray:
    """-99 or -1 is a direction only in a column that runs from -180 to 180, and that has other negative values."""
    fill = directions < 0
    if fill.any():
        fill &= np.isin(np.abs(directions[fill]), np.abs(_FILL_VALUES)).all()
    return fill


def _numbers(columns: Columns, column: str, quantity: str) -> Real:
    if quantity == "direction" and not columns.is_numeric(column):
        points = [text.upper() for text in columns.text(column)]
        if set(points) <= {"", *COMPASS}:
            return np.array([COMPASS.get(point, np.nan) for point in points])
    return columns.numbers(column)


def _position(columns: Columns) -> LatLon | None:
    names = columns.find("latitude", "lat"), columns.find("longitude", "lon")
    if names[0] and names[1] and columns.is_numeric(names[0]) and columns.is_numeric(names[1]):
        latitude, longitude = columns.numbers(names[0]), columns.numbers(names[1])
        fixed = np.ptp(latitude) < 0.05 and np.ptp(longitude) < 0.05
        return (float(latitude[0]), float(longitude[0])) if fixed else None
    return stated_position(" ".join(columns.preamble))


def stated_position(text: str) -> LatLon | None:
    """A position in a file's header, as MET Norway writes it."""
    latitude, longitude = (re.search(rf"{word}:\s*(-?\d+\.\d+)", text) for word in ("LATITUDE", "LONGITUDE"))
    return (float(latitude[1]), float(longitude[1])) if latitude and longitude else None
