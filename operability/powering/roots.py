"""Many bracketed roots at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from operability.core.arrays import Real


def last_positive(function: Callable[[Real], Real], low: ArrayLike, high: ArrayLike, halvings: int = 44) -> Real:
    """Where `function` falls through zero between `low` and `high`, by bisection, element by element.

    It is `low` where the function is never positive, and tends to `high` where it always is.
    """
    found = np.asarray(low, dtype=float)
    step = np.asarray(high, dtype=float) - found
    for _ in range(halvings):
        step = step / 2
        trial = found + step
        found = np.where(function(trial) > 0, trial, found)
    return found
