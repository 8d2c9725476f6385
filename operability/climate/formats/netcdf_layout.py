"""Where a netCDF file keeps its times and positions, and reading part of a variable from it."""

import datetime
import math
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from operability.core.arrays import Real
from operability.core.dates import FIRST_YEAR, LAST_YEAR, Times
from operability.core.errors import InputError, located
from operability.core.netcdf import open_undecoded
from operability.core.reading import first_bytes

MAX_CELLS = 50_000_000
MAX_TIMES = 20_000_000
MAX_ZIPPED_BYTES = 500_000_000

_SECONDS = {"d": 86400, "h": 3600, "min": 60, "s": 1, "milli": 1e-3, "micro": 1e-6, "nano": 1e-9}
_EPOCH = datetime.datetime(1970, 1, 1)
_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")


@dataclass(frozen=True)
class Layout:
    times: Times
    time_dim: str | None
    """None if the file holds one time, without a dimension."""
    sizes: dict[str, int]
    """Of the dimensions of space."""
    latitude: Real
    """With an axis for each dimension of space, of length one where it does not vary; NaN if not known."""
    longitude: Real
    chunks: tuple[int, ...]
    """The extent in time and in each dimension of space of what is stored together."""


def zipped_netcdf(path: Path) -> str | None:
    """The wave file in an archive such as the Climate Data Store returns, whatever the archive is named."""
    if first_bytes(path, 2) != b"PK":
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if name.endswith(".nc")]
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return None
    names = [name for name in names if "wave" in name] or names
    if len(names) > 1:
        raise InputError(f"holds {len(names)} netCDF files", file=path, remedy="Unpack it and name those to read.")
    return names[0] if names else None


@contextmanager
def open_waves(path: Path) -> Iterator[netCDF4.Dataset]:
    content = None
    if (member := zipped_netcdf(path)) is not None:
        try:
            with zipfile.ZipFile(path) as archive:
                if archive.getinfo(member).file_size > MAX_ZIPPED_BYTES:
                    raise InputError("is too large to read while zipped", file=path, remedy="Unpack it.")
                content = archive.read(member)
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError) as error:
            raise InputError(f"is a damaged archive: {error}", file=path) from None
    with located(path), open_undecoded(path, content) as stored:
        yield stored


def attribute(variable: Any, name: str) -> str:
    """An attribute as text in lower case; "" if it is absent."""
    return str(variable.getncattr(name)).strip().lower() if name in variable.ncattrs() else ""


def unpack(variable: Any, index: Any = ...) -> Real:
    """Values as numbers, with NaN for every kind of fill value."""
    stored = np.asarray(variable[index])
    if stored.dtype.kind not in "iuf":
        raise InputError(f"'{variable.name}' does not hold numbers")
    given = {name: variable.getncattr(name) for name in variable.ncattrs()}
    fills = [given.get("_FillValue", netCDF4.default_fillvals[stored.dtype.str[1:]]), given.get("missing_value", [])]
    with np.errstate(all="ignore"):
        values = stored.astype(float)
        for fill in (value for listed in fills for value in np.ravel(listed)):
            if isinstance(fill, np.number) and not np.isnan(fill):
                values[stored == fill.astype(stored.dtype)] = np.nan
        if "scale_factor" in given or "add_offset" in given:
            values *= float(np.ravel(given.get("scale_factor", 1))[0])
            values += float(np.ravel(given.get("add_offset", 0))[0])
        values[np.abs(values) > 1e19] = np.nan
    return values


def find_layout(stored: netCDF4.Dataset, name: str, inner: Sequence[str] = ()) -> Layout:
    """The layout of the variable `name`, apart from its `inner` dimensions."""
    variable = stored[name]
    sizes = {dim: size for dim, size in zip(variable.dimensions, variable.shape, strict=True) if dim not in inner}
    times, time_dim = _times(stored, sizes)
    axes = [_axis(stored, sizes, names) for names in (("latitude", "lat"), ("longitude", "lon"))]
    placed = {dim for axis in axes if axis is not None for dim in axis.dimensions}
    space = {dim: n for dim, n in sizes.items() if dim not in (time_dim, "expver") and (n != 1 or dim in placed)}
    if placed and (others := [dim for dim in space if dim not in placed]):
        raise InputError(f"'{name}' also varies along '{others[0]}'", remedy="Save one member or level of it.")
    if not 0 < (cells := math.prod(space.values())) <= MAX_CELLS:
        raise InputError(f"has {cells:,} cells; there must be from 1 to {MAX_CELLS:,}")
    latitude, longitude = (_coordinates(axis, space, time_dim) for axis in axes)
    chunking = variable.chunking()
    chunks = dict(zip(variable.dimensions, chunking, strict=True)) if isinstance(chunking, list) else {}
    return Layout(
        times, time_dim, space, latitude, longitude, tuple(chunks.get(d or "", 1) for d in (time_dim, *space))
    )


def read_part(variable: Any, layout: Layout, times: slice, box: Sequence[slice], inner: Sequence[str] = ()) -> Real:
    """Values (time, cell, *inner) in a `box` of the dimensions of space."""
    wanted: dict[Any, slice] = {layout.time_dim: times, **dict(zip(layout.sizes, box, strict=True))}
    wanted |= dict.fromkeys(inner, slice(None))
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    expected = layout.sizes | ({layout.time_dim: len(layout.times)} if layout.time_dim else {})
    others = [dim for dim in sizes if dim not in wanted]
    if any(sizes.get(dim) != n for dim, n in expected.items()) or any(sizes[d] != 1 for d in others if d != "expver"):
        raise InputError(f"'{variable.name}' is not on the same times and positions as the wave height")
    values = unpack(variable, tuple(wanted.get(dim, slice(None)) for dim in variable.dimensions) or ...)
    values = values.transpose([variable.dimensions.index(dim) for dim in (*others, *wanted) if dim is not None])
    for _ in others:
        # Old ERA5 files hold final and preliminary data along `expver`, each blank where the other is not.
        values = values[0, ...] if len(values) == 1 else np.where(np.isnan(values[0]), values[-1], values[0])
    return values.reshape(len(values) if layout.time_dim else 1, -1, *(sizes[dim] for dim in inner))


def _times(stored: netCDF4.Dataset, sizes: Mapping[str, int]) -> tuple[Times, str | None]:
    clocks = [
        variable
        for variable in stored.variables.values()
        if variable.ndim <= 1 and set(variable.dimensions) <= set(sizes) and " since " in attribute(variable, "units")
    ]
    if not clocks:
        raise InputError("has no time axis", remedy="It needs one with units such as 'hours since 2000-01-01'.")
    clock = max(clocks, key=lambda variable: (variable.ndim, variable.name == "valid_time", variable.name == "time"))
    if not 0 < clock.size <= MAX_TIMES:
        raise InputError(f"has {clock.size:,} times; there must be from 1 to {MAX_TIMES:,}")
    if (calendar := attribute(clock, "calendar")) not in _CALENDARS:
        raise InputError(f"uses the calendar '{calendar}'", remedy="Convert its times to the standard one.")
    step, _, origin = attribute(clock, "units").partition(" since ")
    size = next((size for start, size in _SECONDS.items() if re.match(start, step)), None)
    try:
        epoch = netCDF4.date2num(_EPOCH, f"seconds since {origin.upper()}", calendar or "standard")
    except (ValueError, TypeError):
        size = None
    if size is None:
        raise InputError(f"the unit of time '{step} since {origin}' is not known")
    seconds = np.rint(unpack(clock).ravel() * size - float(epoch))
    first, last = ((year - 1970) * 365.25 * 86400 for year in (FIRST_YEAR, LAST_YEAR))
    if not first < seconds.min() <= seconds.max() < last:
        raise InputError(f"has times that are missing, or not from {FIRST_YEAR} to {LAST_YEAR}")
    return (seconds.astype(np.int64) * 10**9).view("datetime64[ns]"), next(iter(clock.dimensions), None)


def _axis(stored: netCDF4.Dataset, sizes: Mapping[str, int], names: Sequence[str]) -> Any:
    fitting = [variable for variable in stored.variables.values() if set(variable.dimensions) <= set(sizes)]
    named = (v for v in fitting if v.name.lower() in names or attribute(v, "standard_name") == names[0])
    return next(named, None)


def _coordinates(axis: Any, space: Mapping[str, int], time_dim: str | None) -> Real:
    if axis is None:
        return np.full([1] * len(space), np.nan)
    own = [dim for dim in axis.dimensions if dim != time_dim]
    values = unpack(axis, tuple(0 if dim == time_dim else slice(None) for dim in axis.dimensions) or ...)
    values = values.transpose([own.index(dim) for dim in space if dim in own])
    # Single precision leaves noise such as -1.3999939.
    return np.round(values, 4).reshape([size if dim in own else 1 for dim, size in space.items()])
