"""Hull files, and the ship that one describes."""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from operability.core.arrays import Position
from operability.core.errors import InputError, Problems, located
from operability.core.models import FileModel, Name, Positive, Triple
from operability.core.record import recording, warn
from operability.raos.files import RaoSource, load_raos
from operability.raos.table import origin_of
from operability.response.ship import Ship, prepare_table


def _as_positions(value: Any) -> Any:
    nested = isinstance(value, list | tuple) and all(isinstance(item, list | tuple) for item in value)
    return value if nested else [value]


Positions = Annotated[tuple[Triple, ...], Field(min_length=1), BeforeValidator(_as_positions)]


class Hull(FileModel):
    """A ship in one loading condition: her size, her RAOs and the points at which criteria apply."""

    name: Name
    length_m: Annotated[Positive, Field(le=2000)]
    draught_m: Annotated[Positive, Field(le=500)]
    raos: RaoSource
    points: dict[Name, Positions] = Field(default_factory=dict)


def load_ship(hull: Hull) -> Ship:
    """Read a hull's RAOs and make them ready for use."""
    problems = Problems()
    for name, positions in hull.points.items():
        with problems.collect(*hull.where("points", name)):
            for position in positions:
                _require_on_board(position, hull)
    with problems.collect(*hull.where("raos")), recording(f"{hull.name}: "):
        table = load_raos(hull.raos)
        origin = origin_of(table)
        with located(*hull.where("raos", "origin_m")):
            _require_on_board(origin, hull)
        table = prepare_table(table, hull.length_m, hull.draught_m, hull.raos.following_seas)
    problems.raise_any()
    return Ship(hull.name, hull.length_m, hull.draught_m, hull.points, origin, table)


def _require_on_board(position: Position, hull: Hull) -> None:
    """Catch millimetres and other axes. The margins leave room for masts, cranes and floating platforms."""
    size = max(hull.length_m, hull.draught_m)
    if np.abs(np.subtract(position, (hull.length_m / 2, 0, 0))).max() > 5 * size:
        raise InputError(
            f"{list(position)} is far outside a hull of {hull.length_m:g} m",
            remedy="Give metres forward of the aft perpendicular, to port, and above the baseline.",
        )
    if not -0.2 * hull.length_m <= position[0] <= 1.2 * hull.length_m:
        warn(f"{hull.name}: x = {position[0]:g} m is beyond the hull's ends; x runs from the aft perpendicular")
