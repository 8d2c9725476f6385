"""An operating profile as weights on a study's speeds, courses, areas and seasons."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from operability.climate.climate import ANNUAL
from operability.core.arrays import Real
from operability.core.errors import InputError, Problems, suggest
from operability.core.record import note
from operability.study.studies import Study


@dataclass(frozen=True)
class Shares:
    """Each adds up to one, in the order of the results' coordinates."""

    speed: Real
    course: Real
    area: Real
    season: Real


def profile_shares(study: Study, climates: Mapping[str, xr.Dataset]) -> Shares:
    """The default is even over speeds, courses and areas, for the whole year."""
    profile, problems, shares = study.profile, Problems(), {}
    seasons = list(dict.fromkeys(str(name) for climate in climates.values() for name in climate["season"].values))
    courses = profile.courses_deg and {course % 360: share for course, share in profile.courses_deg.items()}
    tables: dict[str, tuple[Mapping[Any, float] | None, Sequence[Any]]] = {
        "speeds_kn": (profile.speeds_kn, sorted(study.speeds_kn)),
        "courses_deg": (courses, sorted(study.courses_deg)),
        "areas": (profile.areas, list(climates)),
        "seasons": (profile.seasons or {ANNUAL: 1.0}, seasons),
    }
    for key, (given, labels) in tables.items():
        with problems.collect(*study.where("profile", key)):
            shares[key] = _shares(given, labels)
            idle = [_text(label) for label, share in zip(labels, shares[key], strict=True) if not share]
            if idle and key != "seasons":
                note(f"the profile gives no weight to {key} {', '.join(idle)}")
    if profile.courses_deg and courses and len(courses) < len(profile.courses_deg):
        with problems.collect(*study.where("profile", "courses_deg")):
            raise InputError("two of the courses are the same", remedy="Keep one.")
    problems.raise_any()

    for (area, climate), share in zip(climates.items(), shares["areas"], strict=True):
        for season, season_share in zip(seasons, shares["seasons"], strict=True):
            if share and season_share and season not in climate["season"].values:
                with problems.collect(*study.where("profile", "seasons")):
                    raise InputError(f"the area '{area}' has no season '{season}'")
    problems.raise_any()
    return Shares(*shares.values())


def _shares(given: Mapping[Any, float] | None, labels: Sequence[Any]) -> Real:
    for label in given or ():
        if label not in labels:
            raise InputError(f"{_text(label)} is not in the study", remedy=suggest(_text(label), map(_text, labels)))
    weights = np.array([1.0 if given is None else given.get(label, 0.0) for label in labels])
    return weights / weights.sum()


def _text(label: str | float) -> str:
    return label if isinstance(label, str) else f"{label:g}"
