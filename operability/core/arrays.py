"""Names for the plain arrays that the physics works on."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.floating[Any]]
Complex = NDArray[np.complexfloating[Any, Any]]
Position = tuple[float, float, float]
"""x forward of the aft perpendicular, y to port, z above the baseline [m]."""
