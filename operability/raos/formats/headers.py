"""The header of an RAO table as people lay it out: where it is, and what each column holds."""

import re
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, replace

from operability.core.errors import InputError
from operability.core.record import warn
from operability.core.tables import Table
from operability.raos.table import MOTIONS

_KEYS = {
    "speed": "speed u v vs velocity",
    "heading": "heading headings direction directions dir angle beta β mu μ",
    "frequency": "frequency frequencies freq omega ω w f period periods t wavelength length lambda λ",
    "encounter": "encounter enc we ωe te",
    "motion": "motion dof mode",
    "quantity": "quantity part",
}
_QUANTITIES = {
    "amplitude": "amplitude ampl amp abs modulus mod magnitude mag",
    "phase": "phase pha ph arg",
    "real": "real re",
    "imaginary": "imaginary imag im",
}
KEY_WORDS = {word: key for key, words in _KEYS.items() for word in words.split()}
QUANTITY_WORDS = {word: quantity for quantity, words in _QUANTITIES.items() for word in words.split()}
_FILLERS = {"wave", "ship", "forward", "circular", "angular", "per", "in", "of"}
_VALUE_WORDS = {"rao", "value"}
_SPELLINGS = {
    **dict.fromkeys(["°", "degree", "degrees"], "deg"),
    **dict.fromkeys(["radian", "radians"], "rad"),
    **dict.fromkeys(["knot", "knots", "kt", "kts"], "kn"),
    **dict.fromkeys(["sec", "secs", "seconds"], "s"),
}
_UNIT_WORDS = {"deg", "rad", "m", "ft", "s", "hz", "kn"}
_LOAD = re.compile(
    r"force|moment|(?<![a-z])(load|qtf|[fm][xyz])(?![a-z])|drift"
    r"|[\[(] *([km]?n|te?|tonnes?|kips?|lbf) ?[.*·-]? ?(m|ft)? */"
)
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")
_NUMBER = re.compile(r"(?:(?<!\w)[-−])?\d+(?:[.,]\d+)?")
_WORD = re.compile(r"[^\W\d_]+|°")


@dataclass(frozen=True)
class Column:
    label: str
    role: str
    """A key of `_KEYS`, "value", "ignore" or "unknown"."""
    unit: str | None = None
    motion: str | None = None
    quantity: str | None = None
    number: float | None = None
    """In a wide table, the heading or frequency that the column is for."""
    number_unit: str | None = None
    """As in "30 deg" or "8 s"."""


def refuse_loads(table: Table, row: int, label: str) -> None:
    if _LOAD.search(label.lower()):
        raise table.error(row, f"the column '{label}' holds forces or drift, not motions", "Give the motion RAOs.")


def read_header(table: Table, renamed: Mapping[str, str]) -> tuple[int, list[Column]]:
    """The last row of the header, and the columns. A header may take up to three rows, with merged cells."""
    names = {_plain(label): meaning for label, meaning in renamed.items()}
    width = statistics.median_high(map(len, table.rows))

    def parse(label: str) -> Column:
        return _column(label, names.get(_plain(label), label), table)

    def is_header(row: list[str]) -> bool:
        if len(row) < max(2, width - 1):
            return False
        columns = [parse(cell) for cell in row]
        numbered = sum(column.number is not None for column in columns) >= 2 and columns[0].number is None
        return numbered or any(column.role in ("frequency", "encounter") for column in columns)

    first = table.find_row(is_header)
    if first is None:
        raise InputError(
            "has no header that names a frequency or period, or that lists headings",
            file=table.path,
            remedy='Say what a column holds under [raos.columns], such as "Tw" = "period".',
        )
    last = first
    while last < min(first + 2, len(table.rows) - 1) and not any(map(_has_figure, table.rows[last + 1])):
        last += 1
    rows = table.rows[first : last + 1]
    labels = _joined(rows)
    if len(set(labels)) < len(labels) and first:
        labels = _joined([table.rows[first - 1], *rows])
    columns = _with_motions_of_phases([parse(label) for label in labels])
    _doubt_frequency(table, first, columns)
    return last, columns


def _with_motions_of_phases(columns: list[Column]) -> list[Column]:
    """In "heave, phase, roll, phase" each phase is that of the motion to its left."""
    return [
        replace(column, motion=left.motion)
        if column.quantity == "phase" and not column.motion and left.motion and left.quantity in (None, "amplitude")
        else column
        for left, column in zip([Column("", "ignore"), *columns], columns, strict=False)
    ]


def _doubt_frequency(table: Table, header: int, columns: list[Column]) -> None:
    """Encounter frequencies pass every check of the long waves, so a title may be the only sign of them."""
    title = " ".join(cell for row in table.rows[:header] for cell in row).lower()
    plain = all(c.role != "encounter" and (c.role != "frequency" or "wave" not in c.label.lower()) for c in columns)
    if plain and re.search("encounter(ed)? (freq|period)|(frequency|period) of encounter", title):
        warn(
            f"{table.path.name}: its title speaks of encounter frequency, but it is read over wave frequency; "
            "if that is wrong, so is every response at speed"
        )


def _has_figure(cell: str) -> bool:
    return re.match(r"\(?[-+−]?[.,]?\d(?!/s)", cell) is not None


def _plain(label: str) -> str:
    return " ".join(label.lower().split())


def _joined(rows: list[list[str]]) -> list[str]:
    """One label for each column. A blank in an upper row continues the cell to its left, as a merged cell does."""
    width = max(map(len, rows))
    padded = [row + [""] * (width - len(row)) for row in rows]
    for row in padded[:-1]:
        for index in range(1, width):
            row[index] = row[index] or row[index - 1]
    return [" ".join(filter(None, cells)) for cells in zip(*padded, strict=True)]


def _column(label: str, meaning: str, table: Table) -> Column:
    if meaning == "ignore":
        return Column(label, "ignore")
    if (number := table.to_number(meaning)) is not None:
        return Column(label, "value", number=number)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=RAO)(?=[A-Z])", " ", meaning).lower()  # RAOHeaveAmp
    bracketed = [unit for unit in _BRACKETS.findall(text) if unit.strip(" -")]
    if re.search(r"encounter|\b(omega|ω|w|f|t)[_ ]?e\b", text):
        return Column(label, "encounter")
    if any(re.search("veloc|accel", remark) for remark in bracketed):
        return Column(label, "unknown")
    text = _BRACKETS.sub(" ", text)
    numbers = [float(found.replace(",", ".").replace("−", "-")) for found in _NUMBER.findall(text)]
    words = [_SPELLINGS.get(word, word) for word in _WORD.findall(text) if word not in _FILLERS]
    keys = {KEY_WORDS[word] for word in words if word in KEY_WORDS}
    motions = [word for word in words if word in MOTIONS]
    quantities = {QUANTITY_WORDS[word] for word in words if word in QUANTITY_WORDS}
    rest = [word for word in words if word not in (*KEY_WORDS, *MOTIONS, *QUANTITY_WORDS, *_VALUE_WORDS)]
    unit = "/".join(rest) or None
    if bracketed:
        unit = "/".join(_SPELLINGS.get(part.strip(), part.strip()) for part in bracketed[-1].split("/"))

    if "encounter" in keys:
        return Column(label, "encounter")
    if not set(rest) <= _UNIT_WORDS or max(len(numbers), len(motions), len(quantities)) > 1:
        return Column(label, "unknown")
    if motions or quantities or numbers or _VALUE_WORDS & set(words):
        if "speed" in keys:  # The velocity of a motion, or one of several speeds.
            return Column(label, "unknown")
        numbered = numbers and not (motions or quantities)
        return Column(
            label,
            "value",
            None if numbered else unit,
            next(iter(motions), None),
            next(iter(quantities), None),
            next(iter(numbers), None),
            unit if numbered else None,
        )
    if len(keys) != 1:
        return Column(label, "unknown")
    return Column(label, keys.pop(), unit or ("s" if {"period", "periods"} & set(words) else None))
