"""Physical constants, and quantities that people type with their unit."""

import math
import re
from dataclasses import dataclass

from operability.core.errors import InputError

GRAVITY = 9.81
"""[m/s²]"""
KNOT = 1852 / 3600
"""[m/s]"""
SEA_WATER_DENSITY = 1025.0
"""[kg/m³]"""

# unit: (dimension, its size in SI units and radians)
UNITS: dict[str, tuple[str, float]] = {
    "deg": ("angle", math.pi / 180),
    "rad": ("angle", 1.0),
    "m": ("length", 1.0),
    "ft": ("length", 0.3048),
    "m/s": ("velocity", 1.0),
    "kn": ("velocity", KNOT),
    "g": ("acceleration", GRAVITY),
    "m/s2": ("acceleration", 1.0),
    "/h": ("rate", 1 / 3600),
    "/min": ("rate", 1 / 60),
    "%": ("share", 0.01),
    "m/s1.5": ("dose", 1.0),
    "N": ("force", 1.0),
    "kN": ("force", 1e3),
    "MN": ("force", 1e6),
    "Nm": ("moment", 1.0),
    "kNm": ("moment", 1e3),
    "MNm": ("moment", 1e6),
    "h": ("time", 3600.0),
    "min": ("time", 60.0),
    "s": ("time", 1.0),
}

_SPELLINGS = {
    "°": "deg",
    "degree": "deg",
    "degrees": "deg",
    "m/s²": "m/s2",
    "knots": "kn",
    "/hour": "/h",
    "/hr": "/h",
    "/minute": "/min",
    "hour": "h",
    "hours": "h",
    "minutes": "min",
}
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)


@dataclass(frozen=True)
class Quantity:
    value: float
    """In SI units and radians."""
    dimension: str
    unit: str
    """The unit in which it was typed."""


def to_unit(value: float, unit: str) -> float:
    """An SI `value` in `unit`."""
    return value / UNITS[unit][1]


def parse_quantity(text: str, dimensions: tuple[str, ...]) -> Quantity:
    """Read a number with its unit, such as "0.2 g", whose dimension must be one of `dimensions`."""
    allowed = [unit for unit, (dimension, _) in UNITS.items() if dimension in dimensions]
    remedy = f'Write a number and its unit, such as "2 {allowed[0]}"; units here: {", ".join(allowed)}.'
    match = _QUANTITY.fullmatch(text.strip())
    if match is None or not math.isfinite(float(match[1])):
        raise InputError(f"'{text}' is not a number with a unit", remedy=remedy)
    if match[2].startswith(","):
        raise InputError(f"'{text}' has a comma in its number", remedy="Use a decimal point.")
    unit = re.sub(r"^per\s+|^1/", "/", match[2])
    unit = re.sub(r"[\s^*·]", "", unit)
    unit = _SPELLINGS.get(unit, unit)
    if not unit:
        raise InputError(f"'{text}' has no unit", remedy=remedy)
    if unit not in allowed:
        raise InputError(f"'{text}' has the wrong unit: {' or '.join(dimensions)} is needed", remedy=remedy)
    dimension, size = UNITS[unit]
    return Quantity(float(match[1]) * size, dimension, unit)
