"""Seeds for k-means: again and again, cut the cluster that gains most across its principal axis.

After Orchard and Bouman (1991), but ranked by what a cut gains, not by the cluster's spread.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import simd
from ..kernels.jit import inline, kernel

_POWER_STEPS = 6  # a rough axis is enough, since k-means moves the cut anyway


def split_clusters(points: Floats, weights: Floats, count: int) -> Floats:
    """The means (at most `count` × 3) of clusters of `points` (n × 4)."""
    work = points.copy()
    work[:, 3] = weights
    spans, means = np.zeros((count, 3), np.int64), np.zeros((count, 4), np.float32)
    spans[0, 2] = len(work)
    return means[: _split(work, spans, means, np.zeros(count, np.float32)), :3]


@kernel
def _split(points: Floats, spans: Ints, means: Floats, gains: Floats) -> int:
    """`points` are x, y, z, weight. A cluster's span is its start, its planned cut and its end."""
    count, best = 1, 0
    while True:
        for cluster in (best, count - 1):
            spans[cluster, 1], gains[cluster] = _plan_cut(
                points, spans[cluster, 0], spans[cluster, 2], means, cluster
            )
        for cluster in range(count):
            if gains[cluster] > gains[best]:
                best = cluster
        if count == len(spans) or gains[best] <= 0:
            return count
        spans[count, 0], spans[count, 2] = spans[best, 1], spans[best, 2]
        spans[best, 2] = spans[best, 1]
        count += 1


@inline
def _plan_cut(
    points: Floats, start: int, stop: int, means: Floats, cluster: int
) -> tuple[int, float]:
    """Store the mean, sort the points to either side of it, and return the cut and its gain."""
    zero = simd.spread4(0.0)
    total, weight = zero, 0.0
    for i in range(start, stop):
        total += simd.load4(points, 4 * i) * points[i, 3]
        weight += points[i, 3]
    mean = total / weight
    simd.store(means, 4 * cluster, mean)

    row_x, row_y, row_z = zero, zero, zero  # the covariance matrix
    for i in range(start, stop):
        offset = simd.load4(points, 4 * i) - mean
        weighted = offset * points[i, 3]
        row_x += weighted * offset[0]
        row_y += weighted * offset[1]
        row_z += weighted * offset[2]
    spread = row_x[0] + row_y[1] + row_z[2]
    if stop - start < 2 or spread <= 0:
        return start, 0.0
    axis = row_x if row_x[0] > row_y[1] else row_y
    if row_z[2] > row_x[0] and row_z[2] > row_y[1]:
        axis = row_z
    for _ in range(_POWER_STEPS):
        axis /= spread
        axis = row_x * axis[0] + row_y * axis[1] + row_z * axis[2]
    axis /= spread

    cut, pull, below = start, zero, 0.0
    for i in range(start, stop):  # without a branch, which would be mispredicted half the time
        point = simd.load4(points, 4 * i)
        offset = point - mean
        along = offset * axis
        is_below = along[0] + along[1] + along[2] < 0
        share = point[3] * np.float32(is_below)
        pull += offset * share
        below += share
        simd.store(points, 4 * i, simd.load4(points, 4 * cut))
        simd.store(points, 4 * cut, point)
        cut += is_below
    if cut in (start, stop) or below >= weight:
        return start, 0.0
    square = pull * pull
    return cut, (square[0] + square[1] + square[2]) * weight / (below * (weight - below))
