"""The native RAO table as netCDF: each motion's real and imaginary parts along a dimension `complex`."""

from pathlib import Path

import numpy as np
import xarray as xr

from operability.core.errors import InputError, located
from operability.core.netcdf import format_attributes, open_netcdf, require_format, write_netcdf
from operability.raos.table import DIMENSIONS, UNITS, make_table

KIND, VERSION = "RAO table", 1


def read_native_netcdf(path: Path) -> xr.Dataset:
    with open_netcdf(path) as stored, located(path):
        require_format(stored, KIND, VERSION, path)
        for name in (*DIMENSIONS, "complex"):
            if name not in stored.coords:
                raise InputError(f"the coordinate '{name}' is missing")
        parts = {name: stored[name].transpose("complex", ..., *DIMENSIONS).values for name in UNITS if name in stored}
        table = make_table(
            {name: real + 1j * imaginary for name, (real, imaginary) in parts.items()},
            speeds_kn=stored["speed"].values,
            headings_deg=stored["heading"].values,
            omega=stored["omega"].values,
            roll_amplitudes_deg=stored["roll_amplitude"].values if "roll_amplitude" in stored.dims else None,
            stations=stored["station"].values if "station" in stored.dims else None,
        )
        for name in (*parts, *DIMENSIONS):
            if (units := stored[name].attrs.get("units")) != table[name].attrs["units"]:
                raise InputError(f"{name} is in '{units}', not in '{table[name].attrs['units']}'")
        own = format_attributes(KIND, VERSION)
        return table.assign_attrs({name: value for name, value in stored.attrs.items() if name not in own})


def write_native_netcdf(table: xr.Dataset, path: Path) -> None:
    variables = {
        name: (("complex", *variable.dims), np.stack([variable.real, variable.imag]), variable.attrs)
        for name, variable in table.items()
    }
    coords = {**table.coords, "complex": ["re", "im"]}
    write_netcdf(xr.Dataset(variables, coords, format_attributes(KIND, VERSION) | table.attrs), path)
