"""`operability list`."""

from typing import Annotated

import typer

from operability.cli.console import AsJson, print_json, print_table
from operability.core.errors import InputError, suggest

_KINDS = {"studies": "study", "hulls": "hull", "missions": "mission", "areas": "area"}


def list_library(
    kind: Annotated[str | None, typer.Argument(help="Only studies, hulls, missions or areas.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the built-in studies, hulls, missions and areas."""
    from operability.core.library import library_files, library_root
    from operability.core.toml_files import read_toml

    if kind is not None and kind not in _KINDS:
        raise InputError(f"the library has no '{kind}'", remedy=suggest(kind, _KINDS))
    listing = {
        plural: [
            {"name": name, "description": read_toml(path).get("description", ""), "file": str(path)}
            for name, path in library_files(_KINDS[plural]).items()
        ]
        for plural in ([kind] if kind else _KINDS)
    }
    if as_json:
        print_json(listing)
        return
    for plural, entries in listing.items():
        if entries:
            print_table(plural.capitalize(), ["name", "description"], [[e["name"], e["description"]] for e in entries])
    print(f"Their files, to read or copy, are in {library_root()}")
