"""Hulls to areas."""

from scipy.optimize import linear_sum_assignment

from operability.core.arrays import Real


def best_assignment(operability: Real) -> list[tuple[int, int]]:
    """The pairs (hull, area) with the largest sum of `operability` (hull, area), each hull and area in one at most."""
    hulls, areas = linear_sum_assignment(operability, maximize=True)
    return list(zip(hulls.tolist(), areas.tolist(), strict=True))
