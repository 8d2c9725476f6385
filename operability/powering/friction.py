"""Frictional resistance."""

import numpy as np
from numpy.typing import ArrayLike

from operability.core.arrays import Real

LOWEST_REYNOLDS = 1e4
"""The line has a pole at 100. Below this number it is held constant, so that friction vanishes smoothly at rest."""


def friction_coefficient(reynolds: ArrayLike) -> Real:
    """C_F by the ITTC 1957 model-ship correlation line, at the Reynolds number V L / ν."""
    return 0.075 / (np.log10(np.maximum(reynolds, LOWEST_REYNOLDS)) - 2) ** 2
