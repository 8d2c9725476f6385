"""From a hull file to a ship whose RAO table is ready for use, whether it is imported or computed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from operability.core.arrays import Position
from operability.core.errors import InputError, Problems, located
from operability.core.record import recording, warn
from operability.hydrodynamics.vessel import Vessel
from operability.raos.files import load_raos
from operability.raos.table import origin_of
from operability.response.ship import SLAMMING_STATION, Ship, prepare_table
from operability.study.computed import is_cached, load_vessel, study_table
from operability.study.hulls import Hull
from operability.study.parallel import Progress, run_units, worker_count
from operability.study.scaling import at_scale

_SECONDS_PER_HULL, _SECONDS_PER_SPEED = 0.2, 0.1


@dataclass(frozen=True)
class Draft:
    """A hull that has been read and checked. If she has a `vessel`, her ship's table is still empty."""

    ship: Ship
    vessel: Vessel | None

    def complete(self, speeds_kn: Sequence[float], loads: bool = False, cached: bool = True) -> Ship:
        """The ship, with her RAOs computed at these speeds unless they were imported."""
        if self.vessel is None:
            return self.ship
        with recording(f"{self.ship.name}: "):
            table = study_table(self.vessel, speeds_kn, loads, cached=cached)
            return replace(self.ship, raos=prepare_table(table, self.ship.length, self.ship.draught, "solved"))


def read_hull(hull: Hull) -> Draft:
    """Read and check a hull and the files that it names, without solving anything."""
    hull, problems, vessel = at_scale(hull), Problems(), None
    for name, positions in hull.points.items():
        with problems.collect(*hull.where("points", name)):
            for position in positions:
                require_on_board(position, hull)
    with problems.collect(*hull.where("raos")):
        if hull.raos is not None:
            with recording(f"{hull.name}: "):
                table = load_raos(hull.raos)
            origin = origin_of(table)
            with located(*hull.where("raos", "origin_m")):
                require_on_board(origin, hull)
            with recording(f"{hull.name}: "):
                table = prepare_table(table, hull.length_m, hull.draught_m, hull.raos.following_seas)
        elif hull.geometry is None:
            raise InputError("the hull has no motions", remedy="Add either [raos], or [geometry] with [mass].")
        else:
            vessel = load_vessel(hull)
            origin, table = vessel.centre_of_gravity, xr.Dataset()
    problems.raise_any()
    keel = None if vessel is None else vessel.form.keel_height(SLAMMING_STATION * hull.length_m)
    return Draft(Ship(hull.name, hull.length_m, hull.draught_m, hull.points, origin, table, keel), vessel)


def load_ship(hull: Hull, speeds_kn: Sequence[float] = (0.0,), loads: bool = False) -> Ship:
    """`read_hull` and `Draft.complete` in one step."""
    with threadpool_limits(1):  # As in a study's workers.
        return read_hull(hull).complete(speeds_kn, loads)


def complete_all(
    drafts: Sequence[Draft], speeds_kn: Sequence[float], loads: bool, jobs: int | None, progress: Progress | None
) -> list[Ship]:
    """Every draft's ship, with the hulls that need solving spread over the cores."""
    unsolved = [draft for draft in drafts if draft.vessel is not None]
    fresh = sum(not is_cached(draft.vessel, speeds_kn, loads) for draft in unsolved if draft.vessel)
    workers = worker_count(jobs, fresh, fresh * (_SECONDS_PER_HULL + _SECONDS_PER_SPEED * len(speeds_kn)))
    units = [(draft, speeds_kn, loads) for draft in unsolved]
    solved = {}
    for ship, record in run_units(Draft.complete, units, workers=workers, stage="Computing RAOs", progress=progress):
        record.replay()
        solved[ship.name] = ship
    return [solved.get(draft.ship.name, draft.ship) for draft in drafts]


def require_on_board(position: Position, hull: Hull) -> None:
    """Catch millimetres and other axes. The margins leave room for masts, cranes and floating platforms."""
    size = max(hull.length_m, hull.draught_m)
    if np.abs(np.subtract(position, (hull.length_m / 2, 0, 0))).max() > 5 * size:
        raise InputError(
            f"{list(position)} is far outside a hull of {hull.length_m:g} m",
            remedy="Give metres forward of the aft perpendicular, to port, and above the baseline.",
        )
    if not -0.2 * hull.length_m <= position[0] <= 1.2 * hull.length_m:
        warn(f"{hull.name}: x = {position[0]:g} m is beyond the hull's ends; x runs from the aft perpendicular")
    if abs(position[1]) > size / 2 or not -size / 4 <= position[2] <= hull.draught_m + 0.75 * size:
        warn(f"{hull.name}: {list(position)} is far beside, above or below a hull of {hull.length_m:g} m; check it")
