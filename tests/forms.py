"""Hull forms with closed-form properties."""

import numpy as np

from operability import Hull

LENGTH, BEAM, DRAUGHT = 100.0, 10.0, 6.25


def wigley(stations=41, points=25):
    """Offsets (station, point, xyz) of the parabolic Wigley hull, wall-sided for 2 m above the waterline."""
    x, z = np.meshgrid(np.linspace(0, LENGTH, stations), [*np.linspace(0, DRAUGHT, points), DRAUGHT + 2], indexing="ij")
    y = BEAM / 2 * (1 - (2 * x / LENGTH - 1) ** 2) * (1 - np.maximum(1 - z / DRAUGHT, 0) ** 2)
    return np.stack([x, y, z], axis=-1)


def hull_from(folder, offsets, header="x,y,z", geometry=None, **keys):
    path = folder / "offsets.csv"
    path.write_text(header + "\n" + "".join(f"{x},{y},{z}\n" for x, y, z in np.reshape(offsets, (-1, 3))))
    defaults = {"length_m": LENGTH, "draught_m": DRAUGHT, "mass": {"kg_m": 4.0, "gyradii_m": [3.6, 25, 25]}}
    return Hull(name="form", geometry={"offsets": path} | (geometry or {}), **defaults | keys)
