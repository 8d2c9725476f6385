"""Area files, and the climate that one describes."""

from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
import xarray as xr
from pydantic import BeforeValidator, Field, field_validator, model_validator

from operability.climate.climate import ANNUAL, climate_from_scatters
from operability.climate.formats.scatter_table import read_scatter
from operability.climate.scatter import Scatter, check_total, is_usual_total
from operability.core.errors import InputError, Problems, located
from operability.core.models import (
    FileModel,
    InputPath,
    Model,
    Name,
    Number,
    Positive,
    SharesByNumber,
    numeric_keys,
)
from operability.core.record import note, recording


class Waves(Model):
    """The waves of a year or a season: one scatter diagram, or one for each direction."""

    scatter: InputPath | None = None
    scatter_by_direction: Annotated[dict[float, InputPath], BeforeValidator(numeric_keys)] | None = None
    directions: SharesByNumber | None = None

    @field_validator("scatter_by_direction", "directions")
    @classmethod
    def _compass_directions(cls, table: dict[float, Any] | None) -> dict[float, Any] | None:
        if table is None:
            return None
        if outside := [direction for direction in table if not 0 <= direction <= 360]:
            raise InputError(f"{outside[0]:g} is not a compass direction", remedy="Use degrees from 0 to 360.")
        if 0 in table and 360 in table:
            raise InputError("0 and 360 are the same direction", remedy="Keep one.")
        return {direction % 360: value for direction, value in table.items()}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.scatter and self.scatter_by_direction:
            raise InputError("scatter and scatter_by_direction exclude each other", remedy="Keep one.")
        return self

    @property
    def has_tables(self) -> bool:
        return bool(self.scatter or self.scatter_by_direction)


class Season(Waves):
    share: Positive | None = None
    """Of the year, on any scale."""

    @model_validator(mode="before")
    @classmethod
    def _from_file_name(cls, value: Any) -> Any:
        return {"scatter": value} if isinstance(value, str | Path) else value

    @model_validator(mode="after")
    def _has_waves(self) -> Self:
        if not self.has_tables:
            raise InputError("the season has no waves", remedy="Give it scatter or scatter_by_direction.")
        return self


class Area(FileModel, Waves):
    """A sea area: its wave statistics for the year, by season, or both."""

    name: Name
    position_deg: tuple[Annotated[Number, Field(ge=-90, le=90)], Annotated[Number, Field(ge=-180, le=360)]] | None = (
        None
    )
    """Latitude and longitude."""
    sector_width_deg: Annotated[Positive, Field(lt=360)] | None = None
    seasons: dict[Name, Season] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_waves(self) -> Self:
        if not self.has_tables and not self.seasons:
            raise InputError("the area has no waves", remedy="Give it scatter, scatter_by_direction or seasons.")
        if ANNUAL in self.seasons:
            raise InputError(f"'{ANNUAL}' is not a season", remedy="Give the year's table at the top of the file.")
        if len({season.share is None for season in self.seasons.values()}) > 1:
            raise InputError("only some seasons have a share", remedy="Give one to all of them or to none.")
        return self


def load_climate(area: Area) -> xr.Dataset:
    """Read an area's tables into a climate."""
    parts: dict[str, Waves] = {ANNUAL: area, **area.seasons} if area.has_tables else {**area.seasons}
    problems, seasons = Problems(), {}
    with recording(f"{area.name}: "):
        for name, waves in parts.items():
            key = ("seasons", name) if name != ANNUAL else ("scatter" if area.scatter else "scatter_by_direction",)
            with problems.collect(*area.where(*key)):
                seasons[name] = _sectors(waves, area)
        problems.raise_any()
        if not area.has_tables and not any(season.share for season in area.seasons.values()):
            note("the seasons have no shares and are taken as equally long")
    shares = {name: season.share or 1.0 for name, season in area.seasons.items()}
    with located(*area.where("seasons")):
        return climate_from_scatters(seasons, shares, area.sector_width_deg)


def _sectors(waves: Waves, area: Area) -> dict[float | None, tuple[Scatter, float]]:
    """The scatter diagram and the share of each direction. A season inherits the area's direction shares."""
    directions = waves.directions or (area.directions if waves.scatter else None)
    if directions:
        check_total(np.array(list(directions.values())), "the direction shares")
    if waves.scatter:
        scatter = read_scatter(waves.scatter)
        if not scatter.occurrences.any():
            raise InputError("every cell is zero", file=waves.scatter)
        check_total(scatter.occurrences, f"the cells of {waves.scatter.name}")
        return {key: (scatter, share) for key, share in directions.items()} if directions else {None: (scatter, 1.0)}

    scatters = {key: read_scatter(path) for key, path in (waves.scatter_by_direction or {}).items()}
    totals = {key: float(scatter.occurrences.sum()) for key, scatter in scatters.items()}
    if directions is None:
        values = np.array(list(totals.values()))
        if not values.any():
            raise InputError("every cell of every direction is zero")
        if len(values) > 1 and all(map(is_usual_total, values)) and not is_usual_total(values.sum()):
            raise InputError(
                "each direction's table has a full total, so they do not tell how often each direction occurs",
                remedy="Add [directions] with the shares.",
            )
        check_total(np.concatenate([s.occurrences.ravel() for s in scatters.values()]), "the tables by direction")
    elif set(directions) != set(scatters) or any(directions[key] and not totals[key] for key in totals):
        raise InputError("[directions] must list the same directions as the tables, and none whose table is empty")
    return {key: (scatter, (directions or totals)[key]) for key, scatter in scatters.items()}
