"""Opening and writing netCDF files, with the library's failures turned into ours."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xarray as xr

from operability.core.errors import InputError
from operability.core.reading import register_input
from operability.core.version import __version__


def is_netcdf(path: Path) -> bool:
    """Whether the file begins like classic netCDF or like HDF5."""
    try:
        with path.open("rb") as stream:
            return stream.read(4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
    except OSError:
        return False


@contextmanager
def open_netcdf(path: Path) -> Iterator[xr.Dataset]:
    """Open a file lazily. Damage found while reading inside the block is an `InputError` too."""
    register_input(path)
    try:
        with xr.open_dataset(path, engine="netcdf4", decode_timedelta=False) as dataset:
            yield dataset
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"cannot be read as netCDF: {error}", file=path) from None


def format_attributes(kind: str, version: int) -> dict[str, Any]:
    """The global attributes that mark a file of ours."""
    return {
        "Conventions": "CF-1.11",
        "format": f"operability {kind}",
        "format_version": version,
        "program_version": __version__,
    }


def require_format(dataset: xr.Dataset, kind: str, newest: int, path: Path) -> None:
    """Refuse a file that is not of this `kind`, or that a later release wrote."""
    if str(dataset.attrs.get("format")) != f"operability {kind}":
        raise InputError(f"is not an operability {kind} file", file=path)
    version = dataset.attrs.get("format_version")
    if str(version) not in map(str, range(1, newest + 1)):
        raise InputError(
            f"has format version {version}; this program reads up to {newest}",
            file=path,
            remedy="Install a newer operability.",
        )


def write_netcdf(dataset: xr.Dataset, path: Path) -> None:
    """Write compressed netCDF-4. Arrays of text are stored as characters, which compress well."""
    encoding: dict[Any, dict[str, Any]] = {name: {"_FillValue": None} for name in dataset.coords}
    for name, variable in dataset.data_vars.items():
        encoding[name] = {"zlib": True, "complevel": 1} if variable.size > 1000 else {}
        if variable.dtype.kind in "OU" and variable.size > 1000:
            encoding[name] |= {"dtype": "S1", "char_dim_name": f"{name}_character"}
    try:
        dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)
    except RuntimeError as error:  # How the netCDF library reports a full disk.
        raise OSError(str(error)) from None
