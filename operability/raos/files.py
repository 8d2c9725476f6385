"""RAO files: the `[raos]` table of a hull file, and reading and writing by format."""

from pathlib import Path
from typing import Literal

import numpy as np
import xarray as xr

from operability.core.errors import InputError
from operability.core.models import InputPath, Model, Number, Triple
from operability.core.netcdf import is_netcdf
from operability.core.writing import staged_file
from operability.raos.formats.native_csv import read_native_csv, write_native_csv
from operability.raos.formats.native_netcdf import read_native_netcdf, write_native_netcdf


class RaoSource(Model):
    """The `[raos]` table of a hull file."""

    file: InputPath
    origin_m: Triple | None = None
    phase_origin_m: tuple[Number, Number] | None = None
    following_seas: Literal["auto", "treat", "leave"] = "auto"


def read_raos(path: Path) -> xr.Dataset:
    """Read an RAO table, recognised by its content."""
    return read_native_netcdf(path) if is_netcdf(path) else read_native_csv(path)


def load_raos(source: RaoSource) -> xr.Dataset:
    """The table that a hull file names, with its reference points placed in the hull's axes."""
    table = read_raos(source.file)
    stated = table.attrs.get("origin_m")
    if source.origin_m is None:
        if stated is None:
            raise InputError(
                f"{source.file.name} does not say whose motion it gives",
                remedy="Add origin_m = [x, y, z] to [raos].",
            )
    elif stated is None:
        table = table.assign_attrs(origin_m=np.array(source.origin_m))
    elif not np.allclose(stated, source.origin_m, atol=0.01, rtol=0):
        raise InputError(
            f"origin_m differs from the origin that {source.file.name} states, {np.round(stated, 3).tolist()}",
            remedy="Remove origin_m, or correct it.",
        )
    if source.phase_origin_m is not None:
        offset = np.subtract(source.phase_origin_m, table.attrs["origin_m"][:2])
        table = table.assign_attrs(phase_offset_m=offset)
    return table


def write_raos(table: xr.Dataset, path: Path) -> None:
    """Write a native table, as CSV or netCDF by the ending of `path`."""
    writers = {".csv": write_native_csv, ".nc": write_native_netcdf}
    if path.suffix.lower() not in writers:
        raise InputError("an RAO table's name must end in .csv or .nc", file=path)
    with staged_file(path) as scratch:
        writers[path.suffix.lower()](table, scratch)
