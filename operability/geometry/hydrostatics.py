"""Hydrostatics at an even keel: straight lines between offsets, and the trapezoidal rule between stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from operability.core.arrays import Real
from operability.core.errors import InputError
from operability.core.record import warn


@dataclass(frozen=True)
class Hydrostatics:
    """Lengths in metres, in hull axes. The arrays have a value at each station."""

    length: float
    """Between perpendiculars."""
    draught: float
    x: Real
    area: Real
    centroid_depth: Real
    """Of each section's area, below the waterline."""
    waterline_breadth: Real
    greatest_breadth: Real
    depth: Real
    """Of each section's lowest point, below the waterline."""
    girth: Real

    @cached_property
    def _widths(self) -> Real:
        return np.convolve(np.diff(self.x), [0.5, 0.5])

    def _integral(self, values: Real) -> float:
        return float(self._widths @ values)

    @property
    def volume(self) -> float:
        return self._integral(self.area)

    @property
    def lcb(self) -> float:
        return self._integral(self.area * self.x) / self.volume

    @property
    def kb(self) -> float:
        return self.draught - self._integral(self.area * self.centroid_depth) / self.volume

    @property
    def waterplane_area(self) -> float:
        return self._integral(self.waterline_breadth)

    @property
    def lcf(self) -> float:
        return self._integral(self.waterline_breadth * self.x) / self.waterplane_area

    @property
    def km(self) -> float:
        return self.kb + self._integral(self.waterline_breadth**3) / 12 / self.volume

    @property
    def km_longitudinal(self) -> float:
        return self.kb + self._integral(self.waterline_breadth * (self.x - self.lcf) ** 2) / self.volume

    @property
    def wetted_surface(self) -> float:
        """Girths summed along the length, without the transom."""
        return self._integral(self.girth)

    @property
    def beam(self) -> float:
        return float(self.waterline_breadth.max())

    @property
    def block_coefficient(self) -> float:
        return self.volume / (self.length * self.beam * self.draught)

    @property
    def midship_coefficient(self) -> float:
        """Of the largest section."""
        return float(self.area.max()) / (self.beam * self.draught)

    @property
    def prismatic_coefficient(self) -> float:
        return self.block_coefficient / self.midship_coefficient

    @property
    def waterplane_coefficient(self) -> float:
        return self.waterplane_area / (self.length * self.beam)

    def keel_height(self, x: float) -> float:
        return self.draught - float(np.interp(x, self.x, self.depth))

    @property
    def transom(self) -> int:
        """The station at which the flow leaves the hull; a dry or pointed one if there is no transom.

        From the aft end, it is the first at which the waterline has stopped widening at over 45°. A dry station
        behind a waterline that starts abruptly is not part of the hull's run.
        """
        start = max(int(np.argmax(self.area > 0)) - 1, 0)
        slope = np.diff(self.waterline_breadth / 2) / np.diff(self.x)
        if not self.area[start] and slope[start] > 3 * abs(slope[start + 1]):
            start += 1
        steep = slope > 1
        index = start
        while index < len(steep) and steep[index] and self.x[index + 1] - self.x[start] < 0.03 * self.length:
            index += 1
        return index


def hydrostatics(x: Real, wetted: Sequence[Real], length: float, draught: float) -> Hydrostatics:
    """From the stations `x` and their wetted half-sections, as `Lines.wetted` gives them."""
    # Strided arrays are summed in another order than the copies that a worker gets, which changes the last digit.
    columns = np.ascontiguousarray(np.array([_section(section) for section in wetted]).T)
    result = Hydrostatics(length, draught, np.ascontiguousarray(x), *columns)
    if np.count_nonzero(result.area) < 3:
        raise InputError("fewer than three stations are under water", remedy="Check the draught and the heights.")
    amidships = (np.abs(x - length / 2) < 0.35 * length) & (result.area > 0)
    if not result.waterline_breadth.any() or not result.waterline_breadth[amidships].all():
        raise InputError(
            f"the draught of {draught:g} m is above the deck: sections amidships lie wholly under water",
            remedy="Correct the draught. Heights are measured up from the baseline.",
        )
    return result


def _section(section: Real) -> tuple[float, ...]:
    if not len(section):
        return (0.0,) * 6
    y, z = section.T
    dy, dz = np.diff(y), np.diff(z)
    mean_y, mean_z = y[:-1] + dy / 2, z[:-1] + dz / 2
    area, moment = 2 * mean_y @ dz, 2 * (mean_y * mean_z + dy * dz / 12) @ dz
    return area, -moment / area, 2 * y[-1] * (z[-1] == 0), 2 * y.max(), -z.min(), 2 * np.hypot(dy, dz).sum()


def warn_of_wrong_axes(form: Hydrostatics) -> None:
    """Two slips that leave a form looking sound: heights from another datum, and x measured from the bow."""
    lowest = min(form.keel_height(share * form.length) for share in (0.35, 0.5, 0.65))
    if abs(lowest) > 0.1 * form.draught:
        warn(
            f"the keel amidships is at z = {lowest:.3g} m, and heights and the draught should start from the "
            "baseline; check the displacement, and move the lines with shift_m under [geometry] if need be"
        )
    if form.lcf - form.lcb > 0.015 * form.length:
        warn("the waterplane's centre is well forward of the centre of buoyancy; check that x runs from aft to forward")
