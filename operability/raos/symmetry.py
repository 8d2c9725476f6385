"""Completing the table of a body at rest whose bow is like her stern."""

import numpy as np
import xarray as xr

from operability.core.errors import InputError
from operability.raos.depth import phases_at_origin
from operability.raos.table import MOTIONS, is_complete, origin_of

LONGITUDINAL = ("surge", "pitch", "yaw")
"""The motions that change sign between bow and stern."""


def mirror_fore_and_aft(table: xr.Dataset, plane: float = 0.0) -> xr.Dataset:
    """The table with each heading h also at 180° − h. The plane of symmetry is `plane` [m] ahead of its origin."""
    if table["speed"].values.any():
        raise InputError(
            "a ship under way is not symmetric fore and aft", remedy="Give headings from 0° to 180° at speed."
        )
    if plane and not is_complete(table):
        raise InputError(
            f"the origin {list(origin_of(table))} is off the plane of symmetry, and the table cannot be "
            "moved there without all six motions and their phases"
        )
    centred = _shifted(table[[name for name in MOTIONS if name in table]], plane)
    heading = centred["heading"].values
    images = np.round(180 - heading, 6) % 360
    new = np.flatnonzero(np.abs(images[:, None] - heading).min(axis=1) > 1e-5)
    mirrored = centred.isel(heading=new).assign_coords(heading=("heading", images[new], table["heading"].attrs))
    if table.attrs["has_phases"]:
        mirrored = mirrored.copy(
            data={name: motion.values * (-1 if name in LONGITUDINAL else 1) for name, motion in mirrored.items()}
        )
    return _shifted(xr.concat([centred, mirrored], "heading").sortby("heading"), -plane)


def _shifted(table: xr.Dataset, dx: float) -> xr.Dataset:
    """The motions of the point `dx` [m] ahead of the origin, with phases relative to the wave there."""
    table = phases_at_origin(table.assign_attrs(phase_offset_m=table.attrs["phase_offset_m"] - np.array([dx, 0])))
    if dx:
        for name, rotation, arm in (("heave", "pitch", -dx), ("sway", "yaw", dx)):
            table[name] = (table[name] + arm * table[rotation]).assign_attrs(table[name].attrs)
    return table
