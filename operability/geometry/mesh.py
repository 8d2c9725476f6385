"""Slicing a triangle mesh (STL, OBJ) into stations.

A section is the outer envelope of the cut, so half a hull, cracks, decks and inner faces do no harm.
"""

import io
from pathlib import Path

import numpy as np

from operability.core.arrays import Real
from operability.core.errors import InputError
from operability.core.reading import read_bytes
from operability.core.record import warn
from operability.geometry.lines import Lines

STATIONS = 51
_MOST_LEVELS = 150


def read_triangles(path: Path) -> Real:
    """The corners (triangle, corner, xyz) of a mesh file."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("stl", "obj"):
        raise InputError("a mesh must be an STL or OBJ file", file=path)
    try:
        import trimesh
    except ImportError:
        raise InputError(
            "reading a mesh needs trimesh", file=path, remedy='Install the extra: in a clone, pip install ".[mesh]".'
        ) from None
    data = read_bytes(path)
    try:
        triangles = np.array(trimesh.load_mesh(io.BytesIO(data), file_type=kind, process=False).triangles)
    except Exception as error:  # trimesh raises whatever its parsers meet.
        raise InputError(f"cannot be read as {kind.upper()}: {error}", file=path) from None
    if not triangles.size or not np.isfinite(triangles).all():
        raise InputError("holds no triangles, or a corner that is not a number", file=path)
    return triangles


def slice_mesh(triangles: Real, draught: float) -> Lines:
    """Stations over the wetted length of a mesh in hull axes, closer together towards the ends."""
    wet = np.concatenate([triangles[triangles[..., 2] < draught], _cut(triangles, 2, draught).reshape(-1, 3)])
    if not len(wet):
        raise InputError(f"the hull is clear of the water: its lowest point is at {triangles[..., 2].min():g} m")
    even = np.linspace(0, 1, STATIONS)
    shares = np.clip(even - 0.08 * np.sin(2 * np.pi * even), 1e-4, 1 - 1e-4)
    stations = wet[:, 0].min() + np.ptp(wet[:, 0]) * shares
    cuts = [_cut(triangles, 0, x)[..., 1:] for x in stations]
    _require_monohull(cuts, draught)
    return Lines(stations, tuple(_envelope(cut, draught) for cut in cuts))


def _cut(triangles: Real, axis: int, level: float) -> Real:
    """The segments (segment, end, xyz) in which the triangles meet a plane."""
    beyond = triangles[..., axis] > level
    start = triangles[beyond.any(axis=1) & ~beyond.all(axis=1)]
    end = np.roll(start, 1, axis=1)
    crossing = (start[..., axis] > level) != (end[..., axis] > level)
    start, end = start[crossing], end[crossing]
    share = (level - start[:, axis]) / (end[:, axis] - start[:, axis])
    return (start + share[:, None] * (end - start)).reshape(-1, 2, 3)


def _envelope(segments: Real, draught: float) -> Real:
    """The greatest half-breadth at each height."""
    if not len(segments) or not (span := float(np.ptp(segments[..., 1]))):
        return np.empty((0, 2))
    (y0, z0), (y1, z1) = segments[:, 0].T, segments[:, 1].T
    corners = np.unique(segments[..., 1])
    corners = corners[np.unique(np.linspace(0, len(corners) - 1, _MOST_LEVELS).round().astype(int))]
    # Just below and just above each corner, so that a flat shows as a step.
    levels = np.unique([*(corners[1:] - 1e-6 * span), *(corners[:-1] + 1e-6 * span), draught])[:, None]
    crossed = (z0 < levels) != (z1 < levels)
    share = np.divide(levels - z0, z1 - z0, out=np.zeros(crossed.shape), where=crossed)
    breadth = np.abs(y0 + share * (y1 - y0)).max(axis=1, where=crossed, initial=0.0)
    outline = np.column_stack([breadth, levels])[(levels[:, 0] > corners[0]) & (levels[:, 0] < corners[-1])]
    # A level that meets nothing is a crack if it is narrow, and otherwise the gap above a bulb.
    empty = outline[:, 0] == 0
    narrow = np.convolve(np.diff(outline[:, 1], append=np.inf) > 0.02 * span, [1, 1])[:-1] == 0
    return np.vstack([(0.0, corners[0]), outline[~(empty & narrow)], (0.0, corners[-1])])


def _require_monohull(cuts: list[Real], draught: float) -> None:
    """The envelope would fill the space between two hulls or skegs, so look for it."""
    tunnels = []
    for cut in cuts:
        if len(cut) and (lowest := cut[..., 1].min()) < draught:
            y, z = cut[..., 0], cut[..., 1]
            central = (y.min(axis=1) * y.max(axis=1) <= 0) | (np.abs(y).min(axis=1) < 0.02 * np.abs(y).max())
            tunnels.append((z[central].min(initial=np.inf) - lowest) / (draught - lowest))
    if np.median(tunnels) >= 1:
        raise InputError(
            "the mesh has no keel on the centreline y = 0: it is a multihull, or lies off the centreline",
            remedy="Only monohulls can be solved; import the RAOs of a multihull.",
        )
    if np.mean(np.array(tunnels) > 0.15) > 0.08:
        warn("the mesh has tunnels, skegs or appendages off the centreline, and the space between them was filled")
