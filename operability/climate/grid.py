"""A hindcast or forecast at many positions, read only where and when it is asked for."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from operability.climate.formats.netcdf_waves import Stretch, same_cells, survey
from operability.climate.positions import LatLon, distance_km, position_text
from operability.climate.series import Fields, make_series
from operability.core.arrays import Real
from operability.core.dates import Times, time_text
from operability.core.errors import InputError
from operability.core.reading import register_input, register_sample, require_file
from operability.core.record import note, warn

REACH_KM = 50.0
"""How far from a position its waves may be taken, unless the grid is so coarse that neighbours are farther."""
HASHED_BYTES = 20_000_000
"""Files larger than this together get a sampled checksum, since a whole one would cost more than their use."""
BLOCK_VALUES = 2_000_000

_PROBES = 12
_CLOSE_KM = 10.0


class WaveGrid:
    """netCDF files of the same cells, joined in time. No file stays open, so a grid can be sent to a worker.

    Attributes:
        times: UTC, rising.
        sizes: The dimensions of space: two for a grid, one for stations or an unstructured mesh, none for a point.
        latitude, longitude: Of every cell, in that shape; NaN if the files do not say.
    """

    def __init__(self, paths: Sequence[Path], period: str | None = None) -> None:
        """`period` picks a kind of period; by default it is Tp if the files have it."""
        _register(paths)
        self._stretches = sorted(survey(paths, period), key=lambda stretch: stretch.layout.times.min())
        first = self._stretches[0]
        _require_alike(self._stretches)
        self.path, self.sizes = first.path, first.layout.sizes
        self.shape = tuple(self.sizes.values())
        self.latitude = np.broadcast_to(first.layout.latitude, self.shape)
        self.longitude = np.broadcast_to(first.layout.longitude, self.shape)
        self.times, self._rows = _time_order(self._stretches)
        self._starts = np.cumsum([0, *(len(stretch.layout.times) for stretch in self._stretches)])

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    def read(self, box: Sequence[slice], times: slice = slice(None)) -> xr.Dataset:
        """The series (time, cell) in a `box`, which has a slice for each dimension of space.

        The coordinate `cell` is the index into the flattened grid. Land is a gap at every time.
        """
        box = tuple(slice(*part.indices(size)[:2]) for part, size in zip(box, self.shape, strict=True))
        cells = np.zeros((), int)
        for part, size in zip(box, self.shape, strict=True):
            cells = np.add.outer(cells * size, np.arange(part.start, part.stop))
        return make_series(self.times[times], self._fields(box, times)).assign_coords(
            cell=cells.ravel(),
            latitude=("cell", self.latitude[box].ravel()),
            longitude=("cell", self.longitude[box].ravel()),
        )

    def blocks(self, whole_record: bool = False, values: int = BLOCK_VALUES) -> Iterator[xr.Dataset]:
        """Every cell at every time, once, as `read` gives them, in blocks of about `values` records.

        Blocks follow the way the files are stored, so that nothing is unpacked twice. With `whole_record` each has
        all times; that can be many times slower for a large compressed file that is stored time by time.
        """
        sizes = (len(self.times), *self.shape)
        extents = _block_extents(sizes, self._stretches[0].layout.chunks, values, whole_record)
        cuts = [[slice(a, a + n) for a in range(0, size, n)] for size, n in zip(sizes, extents, strict=True)]
        for *box, times in itertools.product(*cuts[1:], cuts[0]):
            yield self.read(box, times)

    def at(self, position: LatLon | None) -> xr.Dataset:
        """The series of the sea cell nearest to `position`, with the attribute `distance_km`.

        Only files of a single position need no `position`.
        """
        if self.cells == 1:
            return placed(self._cell((0,) * len(self.shape)), position, self.path)
        if position is None:
            raise InputError(
                f"holds {self.cells:,} positions, {self._extent()}",
                file=self.path,
                remedy="Choose one with --at LAT,LON, or with position_deg in an area file.",
            )
        layout = self._stretches[0].layout
        distances = np.broadcast_to(distance_km(position, layout.latitude, layout.longitude), self.shape)
        if np.isnan(distances).all():
            raise InputError("does not give the latitude and longitude of its cells", file=self.path)
        nearest = np.unravel_index(np.nanargmin(distances), self.shape)
        diagonal = self._diagonal_km(nearest)
        if distances[nearest] > (diagonal or REACH_KM):
            raise InputError(
                f"{position_text(position)} is off the grid, {distances[nearest]:.0f} km from the nearest cell",
                file=self.path,
                remedy=f"The cells lie {self._extent()}. Latitude comes first.",
            )
        series, cell = self._cell(nearest), nearest
        if np.isnan(series["hs"].values).all():
            cell = self._nearest_sea(position, distances, max(REACH_KM, 1.5 * diagonal))
            series = self._cell(cell)
        found = f"{position_text((self.latitude[cell], self.longitude[cell]))}, {distances[cell]:.1f} km away"
        if cell != nearest:
            warn(f"the cell nearest to {position_text(position)} is land or has no waves; the sea at {found}, is used")
        else:
            say = warn if distances[cell] > max(0.55 * diagonal, _CLOSE_KM) else note
            say(f"the sea cell nearest to {position_text(position)} is at {found}")
        return series.assign_attrs(distance_km=float(distances[cell]))

    def _fields(self, box: Sequence[slice], times: slice) -> Fields:
        rows = self._rows[times]
        in_order = bool((rows[1:] > rows[:-1]).all())
        rising = rows if in_order else np.sort(rows)
        pieces = []
        cuts = np.searchsorted(rising, self._starts)
        for index in np.flatnonzero(np.diff(cuts)):
            own = rising[cuts[index] : cuts[index + 1]] - self._starts[index]
            piece = self._stretches[index].read(slice(own[0], own[-1] + 1), box)
            whole = own[-1] + 1 - own[0] == len(own)
            pieces.append(piece if whole else {name: values[own - own[0]] for name, values in piece.items()})
        fields = join(pieces)
        if not in_order:
            fields = {name: values[np.searchsorted(rising, rows)] for name, values in fields.items()}
        return Fields(fields, self._stretches[0].period_kinds, self._stretches[0].source)

    def _cell(self, index: Sequence[int | np.intp]) -> xr.Dataset:
        fields = self._fields([slice(i, i + 1) for i in index], slice(None))
        series = make_series(self.times, replace(fields, values={k: v[:, 0] for k, v in fields.values.items()}))
        return with_position(series, (self.latitude[tuple(index)], self.longitude[tuple(index)]))

    def _diagonal_km(self, index: tuple[np.intp, ...]) -> float:
        """Of a cell of a two-dimensional grid; zero for stations."""
        if len(index) != 2:
            return 0.0
        across = tuple(i - 1 if i else min(1, size - 1) for i, size in zip(index, self.shape, strict=True))
        here = self.latitude[index], self.longitude[index]
        return float(np.nan_to_num(distance_km(here, self.latitude[across], self.longitude[across])))

    def _nearest_sea(self, position: LatLon, distances: Real, reach: float) -> tuple[np.intp, ...]:
        """Sea is where there are waves at any of a few times, which is much cheaper to learn than at all."""
        near = np.nonzero(distances <= reach)
        box = tuple(slice(axis.min(), axis.max() + 1) for axis in near)
        sea = np.zeros(distances[box].shape, bool)
        for time in np.unique(np.linspace(0, len(self.times) - 1, _PROBES).astype(int)):
            sea |= np.isfinite(self.read(box, slice(time, time + 1))["hs"].values).reshape(sea.shape)
        candidates = np.where(sea & (distances[box] <= reach), distances[box], np.inf)
        if not np.isfinite(candidates).any():
            raise InputError(
                f"{position_text(position)} is on land: no cell within {reach:.0f} km has waves",
                file=self.path,
                remedy="Choose a position at sea. Latitude comes first.",
            )
        within = np.unravel_index(candidates.argmin(), sea.shape)
        return tuple(part.start + i for part, i in zip(box, within, strict=True))

    def _extent(self) -> str:
        if np.isnan(self.latitude + self.longitude).all():
            return "without coordinates"
        corners = ((float(end(self.latitude)), float(end(self.longitude))) for end in (np.nanmin, np.nanmax))
        return "from {} to {}".format(*map(position_text, corners))


def join(pieces: Sequence[dict[str, Real]]) -> dict[str, Real]:
    """Fields of successive stretches as one. What a stretch lacks is NaN there."""
    if len(pieces) == 1:
        return pieces[0]
    names = dict.fromkeys(name for piece in pieces for name in piece)
    blanks = [np.broadcast_to(np.nan, next(iter(piece.values())).shape) for piece in pieces]
    return {name: np.concatenate([p.get(name, b) for p, b in zip(pieces, blanks, strict=True)]) for name in names}


def with_position(series: xr.Dataset, position: LatLon | None) -> xr.Dataset:
    if position is None or np.isnan(position).any():
        return series
    return series.assign_coords(latitude=float(position[0]), longitude=float(position[1]))


def placed(series: xr.Dataset, position: LatLon | None, path: Path) -> xr.Dataset:
    """The series of a file that holds one position, checked against the `position` that was asked for."""
    if position is None:
        return series
    if "latitude" not in series.coords:
        note(f"{path.name} does not say where it is from, and was taken to be for {position_text(position)}")
        return series
    own = float(series["latitude"]), float(series["longitude"])
    distance = float(distance_km(position, *own))
    found = f"is for {position_text(own)}, {distance:.1f} km from {position_text(position)}"
    if distance > REACH_KM:
        raise InputError(found, file=path, remedy="Check the position, or leave it out. Latitude comes first.")
    (warn if distance > _CLOSE_KM else note)(f"{path.name} {found}")
    return series.assign_attrs(distance_km=distance)


def require_same_periods(kinds: Sequence[Mapping[str, str]], paths: Sequence[Path]) -> None:
    for own, path in zip(kinds, paths, strict=True):
        if any(own.get(name, kind) != kind for name, kind in kinds[0].items()) or ("period" in own) != (
            "period" in kinds[0]
        ):
            raise InputError(
                f"gives another kind of period than {paths[0].name}",
                file=path,
                remedy="Pick one that both have, with --period or the area's key period.",
            )


def _register(paths: Sequence[Path]) -> None:
    for path in paths:
        require_file(path)
    large = sum(path.stat().st_size for path in paths) > HASHED_BYTES
    for path in paths:
        (register_sample if large else register_input)(path)


def _require_alike(stretches: Sequence[Stretch]) -> None:
    for stretch in stretches[1:]:
        if not same_cells(stretch.layout, stretches[0].layout):
            cause = f"is not on the same cells as {stretches[0].path.name}"
            raise InputError(cause, file=stretch.path, remedy="Join only files of one grid or position.")
    require_same_periods([stretch.period_kinds for stretch in stretches], [stretch.path for stretch in stretches])


def _time_order(stretches: Sequence[Stretch]) -> tuple[Times, np.ndarray]:
    """The distinct times, and the row of each when the stretches are laid end to end."""
    times = np.concatenate([stretch.layout.times for stretch in stretches])
    if (times[1:] > times[:-1]).all():
        return times, np.arange(len(times))
    distinct, from_end, counts = np.unique(times[::-1], return_index=True, return_counts=True)
    if (repeated := counts > 1).any():
        first = time_text(distinct[repeated][0])
        warn(f"{repeated.sum()} time(s) occur twice, first {first}; the record that starts later is used for them")
    return distinct, len(times) - 1 - from_end


def _block_extents(sizes: Sequence[int], chunks: Sequence[int], values: int, whole_record: bool) -> list[int]:
    """Whole chunks where they fit; then as many as fit, along the dimension that is stored closest first."""
    extents = [min(chunk, size) for chunk, size in zip(chunks, sizes, strict=True)]
    if whole_record:
        extents[0] = sizes[0]
    for axis in range(whole_record, len(sizes)):
        extents[axis] = min(extents[axis], max(1, values * extents[axis] // math.prod(extents)))
    for axis in reversed(range(len(sizes))):
        extents[axis] = min(sizes[axis], extents[axis] * max(1, values // math.prod(extents)))
    return extents
