"""A plausible hull form from main particulars and form coefficients. It is not any real ship's lines.

The curve of sectional areas and the waterline each fall from their maximum to both ends as (1 − ξᵖ)^q,
and the two exponents p are solved for the curve's area and centre. Sections are superellipses with the
breadth and area that the curves give; where that would make one too fine, its keel rises instead.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import gamma

from operability.core.arrays import Real
from operability.core.errors import InputError
from operability.geometry.hydrostatics import Hydrostatics, hydrostatics
from operability.geometry.lines import Lines

# Area coefficients: of a transom and the U-shaped sections ahead of it, of the finest V-shaped bow
# section, and of the fullest section that has a bilge.
_STERN, _BOW, _FULLEST = 0.75, 0.55, 0.9995
_AREA_HOLLOWNESS, _WATERLINE_HOLLOWNESS = 1.3, 1.1
_STATIONS = np.concatenate([np.linspace(0, 0.1, 5), np.linspace(0.1, 0.85, 23)[1:], np.linspace(0.85, 1, 11)[1:]])
_TOLERANCE = 0.003

_EXPONENTS = np.geomspace(0.4, 60, 400)
_FULLNESS = gamma(1 + 1 / _EXPONENTS) ** 2 / gamma(1 + 2 / _EXPONENTS)


@dataclass(frozen=True)
class Bulb:
    """An ellipsoid on the centreline: a bow bulb or a sonar dome [m]."""

    centre_x: float
    centre_z: float
    length: float
    breadth: float
    height: float


@dataclass(frozen=True)
class Particulars:
    """Lengths in metres, in hull axes. The block coefficient and the LCB include the bulb."""

    length: float
    beam: float
    draught: float
    depth: float
    block_coefficient: float
    midship_coefficient: float
    waterplane_coefficient: float
    lcb: float
    lcf: float
    km: float | None = None
    transom_beam: float = 0.0
    transom_draught: float = 0.0
    bulb: Bulb | None = None


def generate(ship: Particulars) -> Lines:
    """Lines with these particulars to 0.3 %, or an error that names the one that cannot be met."""
    if ship.block_coefficient >= min(ship.midship_coefficient, ship.waterplane_coefficient):
        raise InputError(
            f"a block coefficient of {ship.block_coefficient:g} is impossible: "
            "it must be below both the midship and the waterplane coefficient"
        )
    if ship.transom_beam >= ship.beam or ship.transom_draught >= ship.draught or ship.depth < ship.draught:
        raise InputError("the transom must be smaller than the midship section, and the deck above the draught")
    wanted = _targets(ship)
    # The bulb and the polygons' corners shift the figures a little, so aim off by what was missed.
    aim = np.array(list(wanted.values()))
    for _ in range(6):
        lines = _lines(ship, *_curves(ship, aim))
        found = hydrostatics(lines.x, lines.wetted(ship.draught), ship.length, ship.draught)
        miss = np.array(list(wanted.values())) - _measured(found)[: len(aim)]
        if np.abs(miss / aim).max() < 1e-4:
            break
        aim = aim + miss
    for (name, value), missed in zip(wanted.items(), miss, strict=True):
        if abs(missed) > _TOLERANCE * value:
            raise InputError(
                f"no fair form has these particulars: {name} comes to {value - missed:.4g}, not {value:.4g}",
                remedy="Check the coefficients and centres against one another, and the transom's size.",
            )
    return lines


def _targets(ship: Particulars) -> dict[str, float]:
    names = ("block_coefficient", "lcb", "waterplane_coefficient", "lcf", "km")
    return {name: value for name in names if (value := getattr(ship, name)) is not None}


def _measured(found: Hydrostatics) -> Real:
    return np.array([found.block_coefficient, found.lcb, found.waterplane_coefficient, found.lcf, found.km])


def _curve(x: Real, peak: float, aft_end: float, aft: float, forward: float, hollowness: float) -> Real:
    """A curve over x/L that is 1 at `peak`, `aft_end` at the stern and 0 at the stem."""
    run = np.clip((peak - x) / peak, 0, 1)
    entrance = np.clip((x - peak) / (1 - peak), 0, 1)
    return (aft_end + (1 - aft_end) * (1 - run**aft) ** hollowness) * (1 - entrance**forward) ** hollowness


def _curves(ship: Particulars, aim: Real) -> tuple[Real, Real, Real, Real]:
    """Stations, and the breadth, depth and area coefficient at each, for the figures `aim` of `_targets`."""
    length, beam, draught = ship.length, ship.beam, ship.draught
    x = _STATIONS
    if ship.bulb:
        along = (ship.bulb.centre_x + ship.bulb.length / 2 * np.array([-1, -0.5, 0, 0.5, 0.8, 1])) / length
        x = np.union1d(x, along[np.abs(along[:, None] - x).min(axis=1) > 0.005])
    end_breadth = ship.transom_beam / beam
    end_area = _STERN * end_breadth * ship.transom_draught / draught / ship.midship_coefficient
    finest = np.interp(x, [0.3, 0.7], np.minimum([_STERN, _BOW], ship.midship_coefficient))
    # The largest section lies near the centre of buoyancy, and the greatest breadth between the two centres.
    peaks = np.clip(np.array([ship.lcb, (ship.lcb + ship.lcf) / 2]) / length, 0.3, 0.7)

    def shape(logarithms: Real) -> tuple[Real, Real, Real]:
        aft, forward, waterline_aft, waterline_forward, hollowness = (*np.exp(logarithms), _WATERLINE_HOLLOWNESS)[:5]
        area = _curve(x, peaks[0], end_area, aft, forward, _AREA_HOLLOWNESS)
        breadth = _curve(x, peaks[1], end_breadth, waterline_aft, waterline_forward, hollowness)
        area *= ship.midship_coefficient * beam * draught / area.max()
        breadth = np.maximum(breadth * beam / breadth.max(), area / (draught * _FULLEST))
        mean_depth = np.divide(area, breadth, out=np.zeros_like(area), where=breadth > 0)
        depth = np.minimum(draught, mean_depth / finest)
        return breadth, depth, np.divide(mean_depth, depth, out=finest.copy(), where=depth > 0)

    def misses(logarithms: Real) -> Real:
        breadth, depth, fullness = shape(logarithms)
        area, zero = breadth * depth * fullness, np.zeros_like(x)
        centroid = depth * (1 / 6 + fullness / 3)  # Morrish's rule.
        found = Hydrostatics(length, draught, x * length, area, centroid, breadth, zero, zero, zero)
        return _measured(found)[: len(aim)] / aim - 1

    low, high = np.log([1.05, 1.05, 1.05, 1.05, 0.45][: len(aim)]), np.log([100, 100, 100, 100, 3][: len(aim)])
    start = np.log([2.2, 2.2, 2.5, 2.5, _WATERLINE_HOLLOWNESS][: len(aim)])
    return x * length, *shape(least_squares(misses, start, bounds=(low, high), xtol=1e-7, max_nfev=60).x)


def _lines(ship: Particulars, x: Real, breadth: Real, depth: Real, fullness: Real) -> Lines:
    exponents = np.interp(fullness, _FULLNESS, _EXPONENTS)
    angle = np.linspace(0, np.pi / 2, 41)
    sections = []
    for station, width, drop, exponent in zip(x, breadth, depth, exponents, strict=True):
        # Rays from the centreline at the waterline meet the superellipse in evenly spread points.
        across, down = np.sin(angle), np.sin(angle[::-1])
        reach = (across**exponent + down**exponent) ** (-1 / exponent)
        section = np.column_stack([width / 2 * reach * across, ship.draught - drop * reach * down])
        if ship.bulb:
            section = _with_bulb(section, ship.bulb, station)
        sections.append(np.vstack([section, (section[-1, 0], max(ship.depth, section[-1, 1]))]))
    return Lines(x, tuple(sections))


def _with_bulb(section: Real, bulb: Bulb, x: float) -> Real:
    size = np.sqrt(max(1 - (2 * (x - bulb.centre_x) / bulb.length) ** 2, 0))
    if size < 0.05:
        return section
    angle = np.linspace(0, np.pi, 25)
    own_y, own_z = size * bulb.breadth / 2 * np.sin(angle), bulb.centre_z - size * bulb.height / 2 * np.cos(angle)
    own_y[-1] = 0.0
    z = np.union1d(section[:, 1], own_z)
    y = np.maximum(np.interp(z, section[:, 1], section[:, 0], left=0), np.interp(z, own_z, own_y))
    if section[-1, 0] > 0:  # A stem joins the bulb to the hull above it.
        y[1:] = np.maximum(y[1:], min(0.05 * size * bulb.breadth, section[-1, 0] / 2) * (z[1:] > bulb.centre_z))
    return np.column_stack([y, z])
