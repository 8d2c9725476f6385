"""Reading a TOML input file into its model, with the line of every problem."""

import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from operability.core.errors import InputError
from operability.core.models import FileModel, Key, explain, place_of
from operability.core.reading import read_text

MAX_TOML_BYTES = 5_000_000

M = TypeVar("M", bound=FileModel)

_HEADER = re.compile(r"\s*(\[\[?)([A-Za-z_\"'][^\]]*)\]\]?\s*(#.*)?")
_ASSIGNMENT = re.compile(r"""\s*("[^"]*"|'[^']*'|[\w.-]+)\s*=""")


def read_toml(path: Path) -> dict[str, Any]:
    """The content of a TOML file, unchecked."""
    return _parse(read_text(path, MAX_TOML_BYTES), path)


def load_toml(path: Path, model: type[M]) -> M:
    """Read and check a TOML file; the error lists every problem in it."""
    text = read_text(path, MAX_TOML_BYTES)
    lines = _key_lines(text)
    try:
        loaded = model.model_validate(_parse(text, path), context={"folder": path.parent})
    except ValidationError as error:
        raise InputError.of(explain(error, model, path, lambda key: place_of(key, lines))) from None
    loaded._path, loaded._lines = path, lines
    return loaded


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (RecursionError, ValueError) as error:
        cause, _, place = str(error).rstrip(")").partition(" (at ")
        line = re.match(r"line (\d+)", place)
        remedy = _syntax_remedy(text.split("\n")[int(line[1]) - 1] if line else "")
        raise InputError(f"not valid TOML: {cause.lower()}", file=path, place=place, remedy=remedy) from None


def _syntax_remedy(line: str) -> str:
    if re.search("[“”‘’]", line):
        return 'Replace the curly quotes with plain ones (").'
    if "\u00a0" in line:
        return "Replace the no-break spaces with plain ones."
    if "\\" in line:
        return "Write paths with forward slashes, or in single quotes."
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write numbers with a decimal point."
    return "Text needs quotes, each key may stand once in a table, and brackets must close."


def _key_lines(text: str) -> dict[Key, int]:
    """The line of each table and key. tomllib keeps no positions, and messages need no more than this."""
    lines: dict[Key, int] = {}
    entries: Counter[Key] = Counter()
    table: Key = ()
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.fullmatch(line):
            table = tuple(part.strip(" \"'") for part in header[2].split("."))
            if header[1] == "[[":
                entries[table] += 1
                table = (*table, entries[table] - 1)
            lines.setdefault(table, number)
        elif assignment := _ASSIGNMENT.match(line):
            lines.setdefault((*table, assignment[1].strip("\"'")), number)
    return lines
