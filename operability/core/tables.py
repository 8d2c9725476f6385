"""Tables as people save them: any delimiter and decimal mark, with titles and empty rows."""

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from operability.core.arrays import Real
from operability.core.errors import InputError
from operability.core.reading import read_text

_WITH_COMMA = re.compile(r"(?<![\w.,])[\d.]*\d,\d+(?![\d.,])")
_WITH_POINT = re.compile(r"(?<![\w.,])[\d,]*\.\d+(?![\d.,])")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_LABEL = re.compile(r"(.*?)\s*[\[(]([^\])]*)[\])]")


@dataclass(frozen=True)
class Table:
    """The non-empty rows of a file, as trimmed text."""

    path: Path
    rows: list[list[str]]
    lines: list[int]
    """The line of the file on which each row stands."""
    delimiter: str

    def error(self, row: int, cause: str, remedy: str | None = None, column: str = "") -> InputError:
        place = f"line {self.lines[row]}" + (f", column '{column}'" if column else "")
        return InputError(cause, file=self.path, place=place, remedy=remedy)

    def find_row(self, test: Callable[[list[str]], bool]) -> int | None:
        """The first row that passes `test`: the way to a header under title rows."""
        return next((index for index, row in enumerate(self.rows[:200]) if test(row)), None)

    @cached_property
    def decimal_mark(self) -> str:
        """ "." or ",", from the numbers themselves. A file in which 1,234 could be either is refused."""
        text = "\n".join(cell for row in self.rows[:2000] for cell in row if _looks_numeric(cell))
        found = {",": _WITH_COMMA.findall(text), ".": _WITH_POINT.findall(text)}
        certain = {
            mark: sum(not _GROUPED[mark].fullmatch(number) for number in numbers) for mark, numbers in found.items()
        }
        if any(certain.values()):
            return "," if certain[","] > certain["."] else "."
        if doubtful := found[","] or (found["."] if self.delimiter == ";" else []):
            raise InputError(
                f"'{doubtful[0]}' could be a decimal number or a whole one with a thousands separator",
                file=self.path,
                remedy="Save the file with decimal points, commas between cells and no thousands separators.",
            )
        return "."

    def to_number(self, cell: str) -> float | None:
        """The finite number in `cell`, or None."""
        grouping = "." if self.decimal_mark == "," else ","
        text = re.sub(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(?!\d))", "", cell).replace("−", "-")
        whole, mark, fraction = text.partition(self.decimal_mark)
        if _GROUPED[grouping].fullmatch(whole):
            whole = whole.replace(grouping, "")
        if grouping in whole or "_" in text:
            return None
        try:
            value = float(f"{whole}.{fraction}" if mark else whole)
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def number(self, row: int, column: int, label: str = "") -> float:
        """The finite number in a cell; anything else is an error that names the cell."""
        cell = self.rows[row][column] if column < len(self.rows[row]) else ""
        value = self.to_number(cell)
        if value is None:
            cause = f"'{cell}' is not a finite number" if cell else "a value is missing"
            raise self.error(row, cause, "Put the right value there.", label or str(column + 1))
        return value

    def numbers(self, header: int, columns: Sequence[int]) -> Real:
        """The given columns of every row under row `header`, as an array (row, column) of finite numbers."""
        labels, body = self.rows[header], self.rows[header + 1 :]
        if not body:
            raise self.error(header, "there are no rows under the header")
        for index, row in enumerate(body, header + 1):
            if len(row) > len(labels):
                raise self.error(index, f"the row has {len(row)} cells but the header has {len(labels)}")
        if self.decimal_mark == ".":
            try:
                values = np.array([[float(row[column]) for column in columns] for row in body])
                if np.isfinite(values).all():
                    return values
            except (ValueError, IndexError):
                pass  # The careful route below reads the cell or names it.
        rows = range(header + 1, len(self.rows))
        return np.array([[self.number(row, column, labels[column]) for column in columns] for row in rows])


def _looks_numeric(cell: str) -> bool:
    """Whether a cell is a number or a class such as "0,5-1", and not words."""
    return re.fullmatch(r"[-+−–<>≤≥=\d.,eE\s'’%]+", cell) is not None


def split_label(label: str) -> tuple[str, str | None]:
    """A column's name and unit, in lower case: "Roll_phase [deg]" gives ("roll phase", "deg")."""
    match = _LABEL.fullmatch(label.strip())
    name, unit = (match[1], match[2].replace(" ", "").lower()) if match else (label, None)
    return " ".join(name.replace("_", " ").lower().split()), unit


def read_table(path: Path) -> Table:
    """Read a delimited text file."""
    text = read_text(path)
    delimiter = _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, lines = [], []
    try:
        for cells in reader:
            row = [cell.strip() for cell in cells]
            while row and not row[-1]:
                row.pop()
            if row and not row[0].startswith("#"):
                rows.append(row)
                lines.append(reader.line_num)
    except csv.Error as error:
        raise InputError(f"is not a table: {error}", file=path, place=f"line {reader.line_num}") from None
    if not rows:
        raise InputError("is empty", file=path)
    return Table(path, rows, lines, delimiter)


def _delimiter(text: str) -> str:
    """Tabs or semicolons if most lines have them, since commas may then be decimal marks."""
    sample = [line for line in text[:100_000].split("\n") if line.strip() and not line.startswith("#")]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line.strip() for line in sample) > len(sample):
            return delimiter
    return ","
