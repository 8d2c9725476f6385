"""Nemoh 3's `Motion/RAO.dat`, with the run's `Nemoh.cal` where it can be found."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from operability.core.errors import InputError
from operability.core.record import note
from operability.raos.conventions import Convention, FrequencyUnit, convert, to_omega
from operability.raos.formats.listing import NUMBER, Listing, point_text
from operability.raos.grid import Entries, gather, polar
from operability.raos.table import MOTIONS, ROTATIONS

SIGNATURE = re.compile(r'\A\s*VARIABLES *= *"')
CONVENTION = Convention("following", "starboard", "lag")

_FIRST_COLUMNS: dict[str, FrequencyUnit] = {"w (rad/s)": "rad/s", "f (Hz)": "Hz", "T (s)": "s"}
_ZONE = re.compile(rf"ZONE.*beta *= *({NUMBER}).*\bI *= *(\d{{1,9}})", re.IGNORECASE)


@dataclass(frozen=True)
class _Run:
    motions: tuple[str, ...] = MOTIONS
    motion_point: str = "the point about which Nemoh.cal has the body rotate"
    phase_offset: tuple[float, float] = (0.0, 0.0)
    depth: float = math.inf


def read_nemoh(path: Path) -> xr.Dataset:
    listing = Listing.read(path)
    listing.require_whole_end()
    filled = [index for index, line in enumerate(listing.lines) if line.strip()]
    names = re.findall(r'"([^"]*)"', listing.lines[filled[0]])
    if len(names) < 2 or names[0] not in _FIRST_COLUMNS or not names[1].startswith("|X|"):
        raise InputError("is a Tecplot file, but not of Nemoh's motions", remedy="Name the run's Motion/RAO.dat.")
    folder = path.absolute().parent
    places = [folder, folder.parent] if folder.name.lower() == "motion" else [folder]
    calculation = next((place / "Nemoh.cal" for place in places if (place / "Nemoh.cal").is_file()), None)
    if calculation is None:
        note("with no Nemoh.cal, the motions are taken to be surge to yaw, in that order")
    run = _run(Listing.read(calculation)) if calculation else _Run()

    count, rows, position = len(run.motions), [], 1
    while position < len(filled):
        zone = _ZONE.match(listing.lines[filled[position]].strip())
        if zone is None:
            raise listing.error(filled[position], "a ZONE line with beta= and I= belongs here")
        [angle] = listing.numbers(filled[position], 1, text=zone[1])
        block = filled[position + 1 : position + 1 + int(zone[2])]
        if len(block) < int(zone[2]):
            raise listing.error(filled[-1], "the file is cut short")
        rows += [[index + 1, angle, *listing.numbers(index, 1 + 2 * count)] for index in block]
        position += 1 + len(block)
    data = np.array(rows).reshape(-1, 3 + 2 * count)
    omega = to_omega(data[:, 2], _FIRST_COLUMNS[names[0]])
    values = polar(data[:, 3 : 3 + count], data[:, 3 + count :])
    entries = [
        Entries(name, values[:, i] * (np.pi / 180 if name in ROTATIONS else 1), 0, data[:, 1], omega, path, data[:, 0])
        for i, name in enumerate(run.motions)
    ]
    return convert(
        gather(entries),
        CONVENTION,
        program="Nemoh",
        motion_point=run.motion_point,
        phase_offset=run.phase_offset,
        depth=run.depth,
    )


def _run(listing: Listing) -> _Run:
    """Nemoh.cal is read by position: each line starts with its values, and a comment follows."""

    def values(index: int, count: int) -> list[float]:
        words = listing.lines[index].partition("!")[0].replace(",", " ").split() if index < len(listing.lines) else []
        return listing.numbers(index, count, text=" ".join(words[:count]))

    [depth], (wave_x, wave_y) = values(3, 1), values(4, 2)
    if values(6, 1) != [1]:
        raise listing.error(6, "the run has several bodies", "Export one body's RAOs as a table.")
    motions, centres = [], set()
    for index in range(11, 11 + int(values(10, 1)[0])):
        kind, *rest = values(index, 7)
        if kind not in (1, 2) or sorted(rest[:3]) != [0, 0, 1]:
            raise listing.error(index, "this mode is not along or about +x, +y or +z", "Run the six usual motions.")
        motions.append(MOTIONS[3 * (int(kind) - 1) + rest.index(1)])
        if kind == 2:
            centres.add(tuple(rest[3:]))
    if len(centres) > 1:
        raise listing.error(None, "the rotations are about different points", "Run them about one point.")
    centre = centres.pop() if centres else (0.0, 0.0, 0.0)
    offset = (wave_x - centre[0], wave_y - centre[1])
    return _Run(tuple(motions), f"{point_text(centre)} in Nemoh's axes", offset, depth or math.inf)
