"""Finding a scatter diagram's block of cells among titles, totals and notes."""

import re
from dataclasses import dataclass

import numpy as np

from operability.climate.formats.class_labels import Label, parse_label
from operability.climate.formats.scatter_axes import names_both_axes
from operability.core.arrays import Real
from operability.core.errors import InputError
from operability.core.record import warn
from operability.core.tables import BLANKS, Table

MAX_CLASSES = 1000

_TOTAL = re.compile(r"\b(sum|total|tot|all|σ|∑|σύνολο|συνολο)|^∑", re.IGNORECASE)
_SUMMARY = re.compile(r"cum|mean|average|avg|exceed|marginal|max|min|std|per ?cent|^%|^‰", re.IGNORECASE)
_EMPTY = re.compile(r"[-–—−.·]*")
_NAME_THE_CELLS = "Name the cells of one, labels included, such as D23:T43."
_NOT_A_CLASS = "Write a range (1.5-2), a midpoint or an open end (>8); a spreadsheet may have made a date of it."


@dataclass(frozen=True)
class Block:
    header: int
    """The row of the table with the columns' labels."""
    rows: list[int]
    left: int
    """The column with the rows' labels."""
    corner: str
    column_texts: list[str]
    row_texts: list[str]
    occurrences: Real


def find_header(table: Table, start: int = 0) -> tuple[int, int] | None:
    """The row of the columns' labels and the column of the rows' labels."""
    for index in range(start, min(len(table.rows) - 1, start + 200)):
        below = table.rows[index + 1]
        named = next((column for column, cell in enumerate(table.rows[index]) if names_both_axes(cell)), None)
        if named is not None and sum(parse_label(cell) is not None for cell in table.rows[index][named + 1 :]) > 1:
            return index, 0 if table.delimiter == BLANKS else named
        if not any(map(parse_label, below)) and index + 2 < len(table.rows) and sum(map(bool, below)) == 1:
            below = table.rows[index + 2]  # pandas puts the rows' name on a line of its own.
        left = next((column for column, cell in enumerate(below) if cell and parse_label(cell)), None)
        if left is None:
            continue
        corner, texts = _split_header(table, index, left)
        labels = _leading_labels(texts)
        if labels and names_both_axes(corner):
            return index, left
        in_order = labels in (sorted(set(labels)), sorted(set(labels), reverse=True))
        if len(labels) > 1 and in_order and parse_label(corner) is None and not _TOTAL.search(corner):
            return index, left
    return None


def read_block(table: Table) -> Block:
    if (found := find_header(table)) is None:
        _refuse_mistyped_header(table)
        raise InputError(
            "holds no scatter diagram: no row of classes has a column of classes under its left end",
            file=table.path,
            remedy=r"Put the classes along the top and down the left, with a corner such as 'Hs [m] \ Tp [s]'.",
        )
    header, left = found
    _refuse_calms(table)
    corner, texts = _split_header(table, header, left)
    width = len(_leading_labels(texts))
    if not width or _is_stray(table, header, left + 1 + width, texts[width:]):
        raise table.error(header, f"'{texts[width]}' is not a class", _NOT_A_CLASS)
    if sum(parse_label(text) is not None for text in texts[width:]) > 1:
        raise table.error(header, "several tables stand side by side", _NAME_THE_CELLS)
    first = header + 1
    if not re.search(r"\d", "".join(table.rows[first])):  # The rows' name, or units.
        corner, first = f"{table.cell(first, left)} {corner}", min(first + 1, len(table.rows) - 1)
    if parse_label(table.cell(first, left)) is None:
        raise table.error(first, f"'{table.cell(first, left)}' is not a class", _NOT_A_CLASS)
    end = next((r for r in range(first, len(table.rows)) if not parse_label(table.cell(r, left))), len(table.rows))
    if max(width, end - first) > MAX_CLASSES:
        raise table.error(header, f"the table has over {MAX_CLASSES} classes along one side")
    if (other := find_header(table, end)) is not None:
        cause = f"holds several tables: at {table.place(table.lines[header])} and {table.place(table.lines[other[0]])}"
        raise InputError(cause, file=table.path, remedy=_NAME_THE_CELLS)
    rows, columns = list(range(first, end)), range(left + 1, left + 1 + width)
    for row in rows:
        if table.delimiter == BLANKS and 1 < len(table.rows[row]) < columns.stop:
            cause = "the row has too few cells, and among blanks nothing tells which are empty"
            raise table.error(row, cause, "Write 0 or - in each empty cell.")
    occurrences = np.array([[_occurrence(table, row, c, texts[c - left - 1]) for c in columns] for row in rows])
    beside = [(row, columns.stop) for row in rows]
    _check_margin(table, beside, texts[width] if width < len(texts) else "", occurrences, "rows")
    if end < len(table.rows):
        _check_margin(table, [(end, column) for column in columns], table.cell(end, left), occurrences.T, "columns")
        _refuse_stranded_rows(table, end, left)
    return Block(header, rows, left, corner, texts[:width], [table.cell(row, left) for row in rows], occurrences)


def _refuse_mistyped_header(table: Table) -> None:
    for index, row in enumerate(table.rows[:200]):
        if len(row) > 2 and names_both_axes(row[0]) and re.search(r"\d", row[1]) and not parse_label(row[1]):
            raise table.error(index, f"'{row[1]}' is not a class", _NOT_A_CLASS)


def _refuse_calms(table: Table) -> None:
    """Calms that are counted apart would be left out, and the sea would look rougher than it is."""
    for index, row in enumerate(table.rows):
        text = " ".join(filter(None, row)).lower()
        if (calm := re.match(r"calms?\b[^\d(]*(?:\(.*\)\D*)?(\d[\d.,]*)", text)) and re.search("[1-9]", calm[1]):
            raise table.error(index, "calms are counted apart from the classes", "Add them to the lowest class.")


def _split_header(table: Table, row: int, left: int) -> tuple[str, list[str]]:
    """The corner and the cells to its right. Among blanks a corner is any number of words, or none."""
    cells = table.rows[row]
    if table.delimiter != BLANKS:
        return table.cell(row, left), cells[left + 1 :]
    words = next((index for index, cell in enumerate(cells) if parse_label(cell)), len(cells))
    if not words and len(cells) >= len(table.rows[row + 1]):
        words = 1
    return " ".join(cells[:words]), cells[words:]


def _leading_labels(texts: list[str]) -> list[Label]:
    labels = []
    for text in texts:
        if (label := parse_label(text)) is None:
            break
        labels.append(label)
    return labels


def _is_stray(table: Table, header: int, column: int, rest: list[str]) -> bool:
    """Whether the `rest` of the header starts with a mistyped class, and not with totals or remarks."""
    if not rest or _TOTAL.search(rest[0]) or _SUMMARY.search(rest[0]):
        return False
    below = (_number(table, table.cell(row, column)) for row in range(header + 1, len(table.rows)))
    return bool(_leading_labels(rest[1:]) or re.search(r"\d", rest[0]) or (rest[0] and any(below)))


def _number(table: Table, text: str) -> float | None:
    return table.to_number(text.rstrip("%‰ \u00a0"))


def _occurrence(table: Table, row: int, column: int, label: str) -> float:
    text = table.cell(row, column)
    value = 0.0 if _EMPTY.fullmatch(text) else _number(table, text)
    if value is None or not 0 <= value < 1e15:
        cause = f"the occurrence {text} is negative" if value and value < 0 else f"'{text}' is not a finite number"
        raise table.error(row, cause, "Use zero or nothing for an empty cell.", label)
    return value


def _check_margin(table: Table, cells: list[tuple[int, int]], label: str, occurrences: Real, of: str) -> None:
    """Numbers next to the block are its totals, on any scale; or else a class has lost its label."""
    stated = np.array([_number(table, table.cell(*cell)) or 0.0 for cell in cells])
    if not stated.any() or _SUMMARY.search(label):
        return
    sums = occurrences.sum(axis=1)
    scale = sums.sum() / (np.abs(stated).sum() or 1)
    # Each cell may have been rounded to the smallest figure in the table.
    rounding = occurrences[occurrences > 0].min(initial=sums.max()) * np.sqrt(occurrences.shape[1])
    allowed = min(rounding, 0.02 * sums.sum()) + 0.02 * sums
    off = np.abs(stated - sums) > allowed
    if not off.any() or (_TOTAL.search(label) and (np.abs(stated * scale - sums) <= allowed).all()):
        return
    index = int(off.argmax())
    row = cells[index][0]
    if _TOTAL.search(label):
        warn(
            f"{table.path.name}, {table.place(table.lines[row])}: the totals of the {of} do not match their cells "
            f"({stated[index]:g} against {sums[index]:g}); the cells were used"
        )
    elif label and ((stated != 0).sum() > 1 or re.search(r"\d", label)):
        raise table.error(row, f"'{label}' is not a class", _NOT_A_CLASS)
    elif not label:
        cause = f"numbers without a label lie next to the table, and they are not the totals of its {of}"
        raise table.error(row, cause, "Label their class, remove them, or name the table's cells.")


def _refuse_stranded_rows(table: Table, end: int, left: int) -> None:
    """A row with a mistyped label must not end the table early."""
    for row in range(end + 1, min(end + 3, len(table.rows))):
        if parse_label(table.cell(row, left)) and any(_number(table, cell) for cell in table.rows[row][left + 1 :]):
            raise table.error(end, f"'{table.cell(end, left)}' is not a class", _NOT_A_CLASS)
