"""Filling wide gaps between stations, such as tables of offsets leave along a parallel middle body.

The trapezoidal rule is exact for the volume there, but not for its moments, and pitch would come out far too small.
"""

import math

import numpy as np

from operability.core.arrays import Real
from operability.core.record import warn
from operability.geometry.lines import half_area


def fill_gaps(x: Real, wetted: list[Real], length: float) -> tuple[Real, list[Real]]:
    """The stations and their wetted sections, with blends of the neighbours in gaps over a 16th of the `length`."""
    areas = np.array([half_area(section) for section in wetted])
    gaps = np.diff(x)
    for index in np.flatnonzero((gaps > length / 12) & (np.abs(np.diff(areas)) > 0.1 * areas.max()))[:1]:
        warn(
            f"the form changes between x = {x[index]:g} and {x[index + 1]:g} m with no station there, so volume "
            "and motions can be off by several per cent; give stations a twentieth of the length apart"
        )
    stations, sections = [x[0]], [wetted[0]]
    for start, gap, aft, forward in zip(x, gaps, wetted, wetted[1:], strict=False):
        if gap > length / 16 and len(aft) and len(forward):
            shares = np.linspace(0, 1, math.ceil(30 * gap / length) + 1)[1:-1]
            stations += list(start + gap * shares)
            sections += _blends(aft, forward, shares)
        stations.append(start + gap)
        sections.append(forward)
    return (np.array(stations), sections) if len(stations) > len(x) else (x, wetted)


def _blends(aft: Real, forward: Real, shares: Real) -> list[Real]:
    """Points at equal shares of the two girths move straight from one section to the other."""
    girths = [np.append(0, np.cumsum(np.hypot(*np.diff(section, axis=0).T))) for section in (aft, forward)]
    girths = [np.round(girth / girth[-1], 9) for girth in girths]
    places = np.union1d(*girths)
    first, last = (
        np.column_stack([np.interp(places, girth, column) for column in section.T])
        for girth, section in zip(girths, (aft, forward), strict=True)
    )
    return [(1 - share) * first + share * last for share in shares]
