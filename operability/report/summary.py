"""The results in brief: the ranking of the hulls, and `summary.csv`."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from operability.core.writing import write_csv

SUMMARY_COLUMNS = ("hull", "mission", "area", "season", "speed_kn", "course_deg", "operability", "governing")


def ranking(results: xr.Dataset) -> list[dict[str, Any]]:
    """For each mission the hulls from best to worst, each with the criterion that costs it most time."""
    rows = []
    for mission in results["mission"].values:
        own = results[["overall", "downtime", "gain_if_eased", "gain_if_dropped"]].sel(mission=mission)
        overall = own["overall"].values
        for index in np.argsort(-overall, kind="stable"):
            hull = own.isel(hull=index)
            worst = hull.isel(criterion=int(hull["downtime"].values.argmax()))
            rows.append(
                {
                    "mission": str(mission),
                    "rank": 1 + int((overall > overall[index] + 1e-9).sum()),
                    "hull": str(hull["hull"].item()),
                    "operability": float(overall[index]),
                    "governing": str(worst["criterion"].item()) if worst["downtime"] > 0 else None,
                    **{name: float(worst[name]) for name in ("downtime", "gain_if_eased", "gain_if_dropped")},
                }
            )
    return rows


def summary_rows(results: xr.Dataset) -> Iterator[list[Any]]:
    """A row of `SUMMARY_COLUMNS` for each operability by course."""
    operability = results["operability"]
    cases = product(*(results[dim].values.tolist() for dim in operability.dims))
    values = operability.values.ravel().tolist()
    for case, value, governing in zip(cases, values, results["governing_by_course"].values.ravel(), strict=True):
        if not np.isnan(value):
            *names, speed, course = case
            yield [*names, _plain(speed), _plain(course), round(value, 6), governing]


def write_summary(results: xr.Dataset, path: Path) -> None:
    write_csv(path, SUMMARY_COLUMNS, summary_rows(results))


def _plain(number: float) -> float:
    return int(number) if number.is_integer() else number
