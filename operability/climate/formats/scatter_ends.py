"""Scatter diagrams that give the two ends of each class in two rows or two columns, "from" and "to"."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from operability.climate.formats.class_labels import parse_label
from operability.core.tables import BLANKS, Table

_DASHES = ("-", "–", "—", "to")


def with_ranges(table: Table) -> Table:
    """The table with each such pair of rows or columns as one of ranges."""
    return table if table.delimiter == BLANKS else _columns_joined(_rows_joined(table))


def _rows_joined(table: Table) -> Table:
    top = table.find_row(lambda row: len(_labelled(row)) > 2)
    if top is None or top + 1 == len(table.rows):
        return table
    upper, lower = table.rows[top : top + 2]
    places = _labelled(upper)
    ranges = _ranges([(upper[index], table.cell(top + 1, index)) for index in places])
    if ranges is None or not set(_labelled(lower)) <= set(places):
        return table
    # The lower row's words come first, as it is the one that names the rows.
    joined = [f"{below} {above}".strip() for above, below in zip_longest(upper, lower, fillvalue="")]
    for index, text in zip(places, ranges, strict=True):
        joined[index] = text
    rows = [*table.rows[:top], joined, *table.rows[top + 2 :]]
    return replace(table, rows=rows, lines=[*table.lines[: top + 1], *table.lines[top + 2 :]])


def _columns_joined(table: Table) -> Table:
    starts = (_labelled(row[:10]) for row in table.rows[:200])
    left = min((places[0] for places in starts if len(places) > 2), default=0)
    body = [index for index in range(len(table.rows)) if _number(table.cell(index, left)) is not None]
    right = left + 1 + all(table.cell(index, left + 1) in _DASHES for index in body)
    ranges = _ranges([(table.rows[index][left], table.cell(index, right)) for index in body])
    if ranges is None:
        return table
    labels = dict(zip(body, ranges, strict=True))
    rows = [
        [*row[:left], labels.get(index) or " ".join(row[left : right + 1]).strip(), *row[right + 1 :]]
        for index, row in enumerate(table.rows)
    ]
    return replace(table, rows=rows)


def _ranges(ends: Sequence[tuple[str, str]]) -> list[str] | None:
    """The labels, if each class begins where the one below ends. The highest may lack its upper end."""
    rising = sorted(ends, key=lambda pair: _number(pair[0]) or 0.0)
    if len(ends) < 3 or ends not in (rising, rising[::-1]) or any(_number(low) is None for low, _ in ends):
        return None
    if any(_number(one[1]) != _number(other[0]) for one, other in pairwise(rising)):
        return None
    labels = [f"{low}-{high}" if _number(high) is not None else f">{low}" for low, high in ends]
    return labels if all(map(parse_label, labels)) else None


def _labelled(row: Sequence[str]) -> list[int]:
    return [index for index, cell in enumerate(row) if cell and parse_label(cell)]


def _number(text: str) -> float | None:
    return label.low if text and (label := parse_label(text)) and label.is_number else None
