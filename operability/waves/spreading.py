"""Directional spreading of wave energy. The shapes are not normalised: `spreading_matrix` does that."""

from collections.abc import Callable

import numpy as np

from operability.core.arrays import Real


def cos_n(offset: Real, n: float) -> Real:
    """cosⁿθ within 90° of the main direction; `offset` θ [rad]."""
    return np.maximum(np.cos(offset), 0) ** n


def cos_2s(offset: Real, s: float) -> Real:
    """cos²ˢ(θ/2) round the whole circle (Longuet-Higgins, Cartwright and Smith, 1963)."""
    return np.abs(np.cos(offset / 2)) ** (2 * s)


def spreading_matrix(main: Real, components: Real, shape: Callable[[Real], Real]) -> Real:
    """The share (main, component) of a sea's energy that each component heading carries.

    Headings are in degrees, and `components` must be evenly spaced round the circle.
    """
    weights = shape(np.radians(components[None, :] - main[:, None]))
    return weights / weights.sum(axis=1, keepdims=True)
