"""`operability list`."""

import itertools
from pathlib import Path
from typing import Annotated

import typer

from operability.cli.console import AsJson, print_json, print_table
from operability.core.errors import InputError, suggest

_KINDS = {"studies": "study", "hulls": "hull", "missions": "mission", "areas": "area"}


def list_library(
    kind: Annotated[
        str | None, typer.Argument(help="Only studies, hulls, missions or areas; or a series in full: dnv-zone.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the built-in studies, hulls, missions and areas."""
    from operability.core.library import library_files, library_root
    from operability.core.toml_files import read_toml

    listing = {
        plural: [
            {
                "name": name,
                "description": read_toml(path).get("description", ""),
                "file": str(path).removesuffix(f"#{name.rpartition('-')[2]}"),
            }
            for name, path in library_files(singular).items()
            if kind in (None, plural) or name.rpartition("-")[0] == kind
        ]
        for plural, singular in _KINDS.items()
    }
    if kind is not None:
        listing = {plural: entries for plural, entries in listing.items() if entries or plural == kind}
    if kind is not None and not listing:
        raise InputError(f"the library has no '{kind}'", remedy=suggest(kind, _KINDS))
    if as_json:
        print_json(listing)
        return
    for plural, entries in listing.items():
        rows = []
        for file, group in itertools.groupby(entries, key=lambda entry: entry["file"]):
            members = [[entry["name"], entry["description"]] for entry in group]
            if len(members) > 1 and kind in (None, plural):
                series, last = members[-1][0].rsplit("-", 1)
                about = f"{read_toml(Path(file))['description']}; see `list {series}`"
                members = [[f"{members[0][0]} ... {last}", about]]
            rows += members
        if rows:
            print_table(plural.capitalize(), ["name", "description"], rows)
    print(f"Their files, to read or copy, are in {library_root()}")
