"""RAO tables computed from a hull's geometry."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from pydantic import InstanceOf
from threadpoolctl import threadpool_limits

from operability.core.arrays import Complex, Real
from operability.core.errors import InputError, located
from operability.core.library import resolve
from operability.core.record import note, recording, warn
from operability.geometry.hydrostatics import Hydrostatics, hydrostatics, warn_of_wrong_axes
from operability.geometry.lines import Lines
from operability.geometry.source import Geometry, load_lines
from operability.geometry.stations import fill_gaps
from operability.hydrodynamics.loads import mass_curve
from operability.hydrodynamics.periods import resonance
from operability.hydrodynamics.roll_damping import require_appendages_on_hull
from operability.hydrodynamics.solver import (
    HEADINGS,
    default_frequencies,
    roll_amplitudes,
    solve,
    strips_of,
    warn_outside_range,
)
from operability.hydrodynamics.vessel import Vessel, floating_kg
from operability.raos.following_seas import holding_frequency
from operability.raos.table import make_table
from operability.study import cache
from operability.study.hulls import Hull
from operability.study.scaling import at_scale

MAX_CASES = 2_000_000
"""Speeds times headings times frequencies."""


class ReadGeometry(Geometry):
    """Offsets or a mesh whose file has been read. Its `scale` applies to the lines as they were then."""

    lines: InstanceOf[Lines]


def compute_raos(
    hull: str | Path | Hull,
    speeds_kn: ArrayLike = (0.0,),
    headings_deg: ArrayLike | None = None,
    omega: ArrayLike | None = None,
    *,
    loads: bool = False,
) -> xr.Dataset:
    """Compute the RAO table of a hull that has geometry and mass, at her centre of gravity. Nothing is cached.

    Args:
        hull: The path of a hull file, a library name, or a `Hull`.
        speeds_kn: Speeds through the water.
        headings_deg: Where waves come from, clockwise from the bow; by default every 5° from 0° to 180°.
        omega: Wave frequencies [rad/s]; by default 0.2-2.4, and wider on a ship longer or shorter than 109 m.
        loads: Whether to add `shear_force` and `bending_moment` at each of the hull's stations.

    Returns:
        Complex `surge` to `yaw`, in m/m and rad/m, over `speed`, `heading` and `omega`. Unless the roll
        damping is linear, sway, roll and yaw also have the dimension `roll_amplitude`.
    """
    described = resolve(hull, Hull)
    vessel = load_vessel(described)
    speeds = _axis("speeds_kn", speeds_kn, 0, 100)
    headings = HEADINGS if headings_deg is None else _axis("headings_deg", headings_deg, -360, 360)
    omega = default_frequencies(vessel.form.length) if omega is None else _axis("omega", omega, 1e-3, 1e3)
    if len(speeds) * len(headings) * len(omega) > MAX_CASES:
        raise InputError(f"more than {MAX_CASES:,} speeds × headings × frequencies were asked for")
    # The matrices are small: more BLAS threads gain nothing, and on a busy machine they cost tenfold.
    with recording(f"{described.name}: "), threadpool_limits(1):
        state_method(vessel, speeds)
        return _table(vessel, _solve(vessel, speeds, headings, omega, loads), speeds, headings, omega)


def load_form(hull: Hull) -> tuple[Lines, list[Real], Hydrostatics]:
    """A hull's lines, wetted sections and hydrostatics."""
    hull = at_scale(hull)
    with located(*hull.where("geometry")), recording(f"{hull.name}: "):
        if hull.geometry is None:
            raise InputError("the hull has no [geometry]", remedy="Add offsets, a mesh or main particulars.")
        if isinstance(hull.geometry, ReadGeometry):
            lines = hull.geometry.lines.moved(hull.geometry.scale or (1.0, 1.0, 1.0))
        else:
            lines = load_lines(hull.geometry, hull.length_m, hull.draught_m)
        if hull.geometry.is_generated:
            return _generated_afloat(lines, hull.length_m, hull.draught_m)
        lines, wetted, form = _afloat(lines, hull.length_m, hull.draught_m)
        warn_of_wrong_axes(form)
        return lines, wetted, form


def _afloat(lines: Lines, length: float, draught: float) -> tuple[Lines, list[Real], Hydrostatics]:
    x, wetted = fill_gaps(lines.x, lines.wetted(draught), length)
    return lines, wetted, hydrostatics(x, wetted, length, draught)


_generated_afloat = lru_cache(maxsize=8)(_afloat)
"""A sweep measures each form several times. Generated stations are close, so there is nothing to warn of."""


def with_lines_read(hull: Hull) -> Hull:
    """The hull at scale, in a form that can be stretched and solved without her offsets or mesh file."""
    hull = at_scale(hull)
    if (given := hull.geometry) is None or given.is_generated:
        return hull
    read = ReadGeometry.model_construct(offsets=given.offsets, mesh=given.mesh, lines=load_form(hull)[0])
    return hull.model_copy(update={"geometry": read})


def load_vessel(hull: Hull) -> Vessel:
    """Read and check everything that the solver needs."""
    hull = at_scale(hull)
    lines, wetted, form = load_form(hull)
    with located(*hull.where("mass")), recording(f"{hull.name}: "):
        if hull.mass is None:
            raise InputError("the hull has no [mass]", remedy="Add it, with kg_m and gyradii_m.")
        kg = floating_kg(hull.mass, form, hull.water_density_kg_m3)
    vessel = Vessel(lines, wetted, form, hull.water_density_kg_m3, kg, hull.mass, hull.appendages, hull.roll_damping)
    with located(*hull.where("appendages")):
        require_appendages_on_hull(vessel)
    return vessel


def state_method(vessel: Vessel, speeds: Real) -> None:
    """Note how her RAOs are computed, and warn of what is doubtful about that."""
    warn_outside_range(vessel.form, speeds)
    note("RAOs are computed by strip theory in deep water")
    if speeds.any():
        frequency = holding_frequency(vessel.form.length)
        note(f"surge, sway and yaw are taken as held by helm and engines below {frequency:.2f} rad/s of encounter")
    damping = vessel.roll_damping
    if damping.uses_ikeda:
        keels = "" if vessel.appendages.bilge_keels else ", without bilge keels"
        note(f"roll damping is by Ikeda's method{keels}; each sea state takes that of 1.88 times its RMS roll")
    else:
        note("the given roll damping is used at every speed, in place of Ikeda's method and the appendages")
    if damping.fraction_of_critical is not None:
        radiated = resonance(strips_of(vessel), "roll").fraction
        if radiated > damping.fraction_of_critical:
            warn(f"radiated waves alone damp roll by {radiated:.3f} of critical, more than is given; that is used")


def study_table(vessel: Vessel, speeds_kn: Sequence[float], loads: bool, *, cached: bool = True) -> xr.Dataset:
    """The table on the default grids, with each speed taken from the cache or computed and put there."""
    speeds, omega = np.array(sorted(speeds_kn), dtype=float), default_frequencies(vessel.form.length)
    state_method(vessel, speeds)
    # What is said about the mass curve must be said whether or not the cache has the table.
    curve = mass_curve(vessel, strips_of(vessel)) if loads else None
    keys = [_key(vessel, speed, loads) for speed in speeds]
    entries = [cache.fetch("raos", key) if cached else None for key in keys]
    if missing := [index for index, entry in enumerate(entries) if entry is None]:
        solved = solve(vessel, strips_of(vessel), speeds[missing], HEADINGS, omega, roll_amplitudes(vessel), curve)
        for row, index in enumerate(missing):
            entries[index] = entry = {name: values[..., row, :, :] for name, values in solved.items()}
            if cached:
                cache.store("raos", keys[index], entry)
    whole = [entry for entry in entries if entry is not None]
    arrays = {name: np.stack([entry[name] for entry in whole], axis=-3) for name in whole[0]}
    return _table(vessel, arrays, speeds, HEADINGS, omega)


def is_cached(vessel: Vessel, speeds_kn: Sequence[float], loads: bool) -> bool:
    return all(cache.has("raos", _key(vessel, speed, loads)) for speed in speeds_kn)


def _key(vessel: Vessel, speed: float, loads: bool) -> str:
    form = vessel.form
    figures = np.array([form.length, form.draught, vessel.density, vessel.kg, speed, loads], dtype=float)
    tables = (model.model_dump_json() for model in (vessel.mass, vessel.appendages, vessel.roll_damping))
    version = cache.code_version("geometry", "hydrodynamics", "raos")
    return cache.digest(version, figures, *tables, form.x, *vessel.wetted)


def _solve(vessel: Vessel, speeds: Real, headings: Real, omega: Real, loads: bool) -> dict[str, Complex]:
    strips = strips_of(vessel)
    curve = mass_curve(vessel, strips) if loads else None
    return solve(vessel, strips, speeds, headings, omega, roll_amplitudes(vessel), curve)


def _table(vessel: Vessel, arrays: dict[str, Complex], speeds: Real, headings: Real, omega: Real) -> xr.Dataset:
    table = make_table(
        arrays,
        speeds_kn=speeds,
        headings_deg=headings,
        omega=omega,
        origin=vessel.centre_of_gravity,
        roll_amplitudes_deg=roll_amplitudes(vessel),
        stations=vessel.form.x,
    )
    return table.assign_attrs(source="strip theory")


def _axis(name: str, values: ArrayLike, low: float, high: float) -> Real:
    try:
        axis = np.unique(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers") from None
    if not axis.size or not ((low <= axis) & (axis <= high)).all():
        raise InputError(f"{name} must be one or more numbers from {low:g} to {high:g}")
    return axis
