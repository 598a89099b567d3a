"""ImageMagick's octree: classify, reduce, assign.

Each node sums its pixels' squared distances from its centre. Reduction prunes every node whose sum
is at most a threshold, and raises the threshold to the least sum left, until few enough nodes hold
pixels of their own. Those pixels' means are the palette.

A node holds pixels from the threshold that prunes its first child to the one that prunes itself,
so the loop's last threshold can be found by sorting, without running it.
"""

from typing import Annotated

import numpy as np

from ..arrays import Floats, Ints
from ..registry import Between
from .base import Clusters, Mapping, MethodInput, cluster_means
from .cubes import Cube, cubes_as_step, descent


def octree_magick(
    task: MethodInput, *, depth: Annotated[int, Between(1, 8)] = 8, mapping: Mapping = "nearest"
) -> Clusters:
    """ImageMagick's octree: prunes the nodes that hold the least error."""
    task.note_fineness("depth", depth)
    points, counts = task.samples()
    cube = Cube.whole()
    ways = cube.paths(points, depth)
    order = np.argsort(ways, kind="stable")
    points, counts, ways = points[order], counts[order].astype(np.float64), ways[order]

    limits = _pruning_thresholds(points, counts, ways, depth)
    threshold = _last_threshold(limits, ways, task.colors)
    levels = (limits > threshold).sum(0) - 1  # of each point's deepest node that is left
    keys, labels = np.unique((ways >> 3 * (depth - levels)) << 4 | levels, return_inverse=True)
    centers = cluster_means(points, counts, labels)
    paths, levels = keys >> 4, keys & 15
    classify = descent(cube, paths, levels, centers) if mapping == "own" else None
    return Clusters(centers, classify, steps=cubes_as_step(cube, paths, levels, centers))


def _firsts(ways: Ints, shift: int) -> Ints:
    """Where each node's points start."""
    return np.flatnonzero(np.diff(ways >> shift, prepend=-1))


def _pruning_thresholds(points: Floats, counts: Floats, ways: Ints, depth: int) -> Floats:
    """levels × points: the threshold that prunes the point's node there, or one above it."""
    limits, axes = np.full((depth + 1, len(points)), np.inf), np.ascontiguousarray(points.T)
    for level in range(1, depth + 1):
        side, firsts = np.float32(256 >> level), _firsts(ways, 3 * (depth - level))
        offsets = axes - (np.floor(axes / side).clip(0, 2**level - 1) + 0.5) * side
        errors = np.add.reduceat((offsets * offsets).sum(0) * counts, firsts)
        limits[level] = np.minimum(
            errors.repeat(np.diff(firsts, append=len(ways))), limits[level - 1]
        )
    return limits


def _last_threshold(limits: Floats, ways: Ints, colors: int) -> float:
    depth, opens, closes = len(limits) - 1, [], []
    for level in range(depth + 1):
        firsts = _firsts(ways, 3 * (depth - level))
        below = limits[level + 1] if level < depth else np.full(len(ways), -1.0)
        first_child, own = np.minimum.reduceat(below, firsts), limits[level, firsts]
        opens.append(first_child[first_child < own])
        closes.append(own[first_child < own])
    starts, ends = np.sort(np.concatenate(opens)), np.sort(np.concatenate(closes))
    thresholds = np.r_[-1, ends]
    holding = np.searchsorted(starts, thresholds, "right") - np.searchsorted(
        ends, thresholds, "right"
    )
    return float(thresholds[(holding <= colors).argmax()])
