"""Names for the plain arrays that the physics works on."""

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Position = tuple[float, float, float]
"""x forward of the aft perpendicular, y to port, z above the baseline [m]."""
