"""Wave parameters or spectra in netCDF: ERA5, Copernicus Marine, WAVEWATCH III, NORA3, or any with CF names."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np

from operability.climate.formats import spectra
from operability.climate.formats.netcdf_layout import Layout, attribute, find_layout, open_waves, read_part, unpack
from operability.climate.formats.providers import CF, PROVIDERS, Choice, Provider, choose, convert, known_names
from operability.core.arrays import Real
from operability.core.errors import InputError, located
from operability.core.record import note, warn

_KNOWN = set().union(*map(known_names, (*PROVIDERS, CF)))
_SPECTRAL_VALUES = 5_000_000


@dataclass(frozen=True)
class Parameters:
    """A stretch of time whose parameters are in one file, or in one file each."""

    layout: Layout
    choice: Choice
    places: dict[str, tuple[Path, str]]
    """The file and variable of each of the series' variables."""

    @property
    def path(self) -> Path:
        return next(iter(self.places.values()))[0]

    @property
    def source(self) -> str:
        return self.choice.provider.name

    @property
    def period_kinds(self) -> dict[str, str]:
        return self.choice.period_kinds

    def read(self, times: slice, box: Sequence[slice]) -> dict[str, Real]:
        values = {}
        for path in dict.fromkeys(path for path, _ in self.places.values()):
            with open_waves(path) as stored:
                for name in (name for name, place in self.places.items() if place[0] == path):
                    variable = stored[self.places[name][1]]
                    standard = attribute(variable, "standard_name")
                    _doubt_meaning(standard, name, self.choice, path)
                    stated = standard if "_direction" in standard else attribute(variable, "long_name")
                    about = attribute(variable, "units"), stated
                    values[name] = convert(read_part(variable, self.layout, times, box), name, self.choice, *about)
        return values


@dataclass(frozen=True)
class Spectra:
    """A stretch of time given as two-dimensional spectra."""

    layout: Layout
    path: Path
    name: str
    inner: tuple[str, str]
    axes: spectra.SpectralAxes
    period_kinds: dict[str, str]
    source = "spectral"

    def read(self, times: slice, box: Sequence[slice]) -> dict[str, Real]:
        cells = math.prod(part.stop - part.start for part in box)
        step = max(1, _SPECTRAL_VALUES // (cells * self.axes.frequency.size * self.axes.direction.size))
        pieces = []
        with open_waves(self.path) as stored:
            for start in range(times.start, times.stop, step):
                some = slice(start, min(start + step, times.stop))
                density = read_part(stored[self.name], self.layout, some, box, self.inner)
                pieces.append(spectra.spectral_parameters(density, self.axes, self.period_kinds["period"]))
        return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}


Stretch = Parameters | Spectra


def survey(paths: Sequence[Path], period: str | None) -> list[Stretch]:
    """What the files hold, without reading any waves. Files of the same times may each hold some variables."""
    stretches: list[Stretch] = []
    groups: dict[bytes, list[tuple[Layout, dict[str, tuple[Path, str]]]]] = {}
    for path in paths:
        with open_waves(path) as stored:
            names = _wave_variables(stored)
            spectrum = next((name for name in spectra.SPECTRUM_NAMES if name in stored.variables), None)
            if spectrum and not _suffice(names, period):
                stretches.append(_spectra(stored, path, spectrum, period))
                continue
            if not names:
                listed = ", ".join(list(stored.variables)[:12])
                raise InputError(f"holds no wave parameters or spectra that are known, only: {listed}")
            layout = find_layout(stored, max(names.values(), key=lambda name: stored[name].ndim))
        places = {key: (path, name) for key, name in names.items()}
        alike = groups.setdefault(layout.times.tobytes(), [])
        partner = next((own for other, own in alike if same_cells(layout, other) and not own.keys() & places), None)
        if partner is None:
            alike.append((layout, places))
        else:
            partner.update(places)
    for layout, places in (group for alike in groups.values() for group in alike):
        with located(next(iter(places.values()))[0]):
            choice = _choose(places, period)
        stretches.append(Parameters(layout, choice, {name: places[key] for name, key in choice.names.items()}))
    return stretches


def same_cells(one: Layout, other: Layout) -> bool:
    if list(one.sizes.values()) != list(other.sizes.values()):
        return False
    apart = one.latitude - other.latitude, (one.longitude - other.longitude + 180) % 360 - 180
    return not any((np.abs(difference) > 0.002).any() for difference in apart)


def _wave_variables(stored: netCDF4.Dataset) -> dict[str, str]:
    """The variables by those of their names and standard names that some provider uses."""
    found: dict[str, str] = {}
    for name, variable in stored.variables.items():
        # Axes and spectra share some names with the parameters, and "t", "tp" or "height" may be the weather's.
        spectral = any(dim.lower() in spectra.FREQUENCY_NAMES for dim in variable.dimensions)
        rain = name == "tp" and attribute(variable, "units") == "m"
        flow = attribute(variable, "standard_name").startswith(("wind_", "sea_water_", "direction_of_sea_water"))
        if not (name in stored.dimensions or spectral or rain or flow or name in ("t", "height")):
            keys = (text.lower().replace("_", " ") for text in (name, attribute(variable, "standard_name")))
            found = {key: name for key in keys if key in _KNOWN} | found
    return found


def _doubt_meaning(standard_name: str, name: str, choice: Choice, path: Path) -> None:
    """Short names such as mwp or hs mean other things to other people, so a standard name must bear them out."""
    words = standard_name.replace("_", " ")
    kind = choice.period_kinds.get(name)
    other_kind = any(names.periods.get(words, kind) != kind for names in CF.systems.values())
    partition = name == "hs" and any(words in names.hs for part, names in CF.systems.items() if part)
    if other_kind or partition:
        read_as = kind.capitalize() if kind else "the height of the whole sea"
        warn(f"{path.name}: '{choice.names[name]}' was read as {read_as}, but its standard name is {standard_name}")


def _choose(available: Collection[str], period: str | None) -> Choice:
    """By the variables' own names, unless standard names give more."""
    try:
        by_name = choose(available, period)
    except InputError:
        if not _suffice(available, period, [CF]):
            raise
        return choose(available, period, [CF])
    if "direction" not in by_name.names and _suffice(available, period, [CF]):
        return max(by_name, choose(available, period, [CF]), key=lambda choice: len(choice.names))
    return by_name


def _suffice(
    available: Collection[str], period: str | None, providers: Collection[Provider] = (*PROVIDERS, CF)
) -> bool:
    try:
        choose(available, period, providers)
    except InputError:
        return False
    return True


def _spectra(stored: netCDF4.Dataset, path: Path, name: str, period: str | None) -> Spectra:
    variable = stored[name]
    frequency, direction = (
        next((dim for dim in variable.dimensions if dim.lower() in names and dim in stored.variables), None)
        for names in (spectra.FREQUENCY_NAMES, spectra.DIRECTION_NAMES)
    )
    if frequency is None or direction is None or stored[frequency].size * stored[direction].size > _SPECTRAL_VALUES:
        raise InputError(f"the spectrum '{name}' has no usable axes of frequency and direction")
    frequencies, directions = unpack(stored[frequency]).ravel(), unpack(stored[direction]).ravel()
    if name == "d2fd":
        axes = spectra.era5_axes(frequencies, directions)
    else:
        meaning, unit = attribute(stored[direction], "standard_name"), attribute(variable, "units")
        axes = spectra.stated_axes(frequencies, attribute(stored[frequency], "units"), directions, meaning, unit)
    note("spectra were reduced to Hs, a period and the mean direction, without a high-frequency tail")
    layout = find_layout(stored, name, (frequency, direction))
    return Spectra(layout, path, name, (frequency, direction), axes, {"period": period or "tp"})
