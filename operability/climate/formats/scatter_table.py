"""Scatter diagrams as people type them: a corner cell that names the axes, then classes and occurrences."""

import re
from pathlib import Path

import numpy as np

from operability.climate.scatter import Scatter, common_edges
from operability.core.arrays import Real
from operability.core.errors import InputError
from operability.core.tables import Table, read_table
from operability.core.units import GRAVITY

_HEIGHT = re.compile(r"(?<![a-z])(hs|hm0)(?![a-z])")
_PERIOD = re.compile(r"(?<![a-z])(tp|tz|t1|te)(?![a-z\d])")
_RANGE = re.compile(r"([\d.,]+)\s*(?:[-–—]|to)\s*([\d.,]+)")


def read_scatter(path: Path) -> Scatter:
    """Read a table whose corner cell names the rows and then the columns, such as "Tp [s] \\ Hs [m]"."""
    table = read_table(path)
    header = table.find_row(lambda row: len(row) > 1 and _axes(row[0]) is not None)
    if header is None or (axes := _axes(table.rows[header][0])) is None:
        raise InputError(
            "no corner cell names the axes",
            file=path,
            remedy=r"Write the rows' and then the columns' quantity there, such as 'Tp [s] \ Hs [m]'.",
        )
    period_kind, heights_in_rows = axes
    labels, body = table.rows[header], range(header + 1, len(table.rows))
    occurrences = table.numbers(header, range(1, len(labels)))
    for row, column in np.argwhere(occurrences < 0)[:1]:
        cause = f"the occurrence {occurrences[row, column]:g} is negative"
        raise table.error(body[row], cause, "Use zero for an empty cell.", labels[column + 1])

    row_edges, row_classes = _classes(table, [(row, table.rows[row][0]) for row in body])
    column_edges, column_classes = _classes(table, [(header, label) for label in labels[1:]])
    cells = np.zeros((len(row_edges) - 1, len(column_edges) - 1))
    cells[np.ix_(row_classes, column_classes)] = occurrences
    if heights_in_rows:
        scatter = Scatter(row_edges, column_edges, cells, period_kind)
    else:
        scatter = Scatter(column_edges, row_edges, cells.T, period_kind)
    if (impossible := _share_too_steep(scatter)) > 0.05:
        raise table.error(
            header,
            f"{impossible:.0%} of the sea states are steeper than waves can be",
            "Check that the corner cell names the rows first and the columns second, in metres and seconds.",
        )
    return scatter


def _axes(corner: str) -> tuple[str, bool] | None:
    """The kind of period, and whether heights run down the rows."""
    height, period = _HEIGHT.search(corner.lower()), _PERIOD.search(corner.lower())
    return (period[1], height.start() < period.start()) if height and period else None


def _classes(table: Table, labels: list[tuple[int, str]]) -> tuple[Real, list[int]]:
    """Rising edges, and the class of each label. A gap between two labels becomes an empty class."""
    bounds: list[tuple[float, float]] = []
    for row, label in labels:
        match = _RANGE.fullmatch(label)
        low, high = (table.to_number(match[1]), table.to_number(match[2])) if match else (None, None)
        if low is None or high is None or high <= low:
            raise table.error(row, f"'{label}' is not a class", "Write its two ends, such as 1.5-2.")
        if any(low < other_high and other_low < high for other_low, other_high in bounds):
            raise table.error(row, f"the class '{label}' overlaps another")
        bounds.append((low, high))
    edges = common_edges([np.ravel(bounds)])
    return edges, [int(np.abs(edges - low).argmin()) for low, _ in bounds]


def _share_too_steep(scatter: Scatter) -> float:
    """The share in cells whose gentlest corner is still steeper than one in seven."""
    wave_length = GRAVITY * scatter.period_edges[1:] ** 2 / (2 * np.pi)
    too_steep = scatter.hs_edges[:-1, None] > wave_length / 7
    return float(scatter.occurrences[too_steep].sum() / (scatter.occurrences.sum() or 1))
