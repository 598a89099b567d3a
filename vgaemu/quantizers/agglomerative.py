"""Agglomerative clustering, after Xiang and Joy (1994): merge the closest two, bottom up.

It generalises the octree, whose merges can only follow the cube's walls. Ashdown's account leaves
"closest" open. Here it is Ward's measure, the squared error that a merge adds; and the first
clusters are the histogram's cells of `bits` a channel, since time grows with their square.
"""

from typing import Annotated

import numpy as np

from ..arrays import Array, Floats, Ints
from ..color.search import FAR, GROUP, aligned, distances, lowest_label, search_table
from ..kernels import simd
from ..kernels.jit import inline, kernel
from ..kernels.simd import LANES
from ..registry import Between
from .base import Clusters, MethodInput


def agglomerative(task: MethodInput, *, bits: Annotated[int, Between(3, 6)] = 5) -> Clusters:
    """Merges the closest clusters, bottom up."""
    cells = task.histogram(1)
    if len(coarse := cells.coarsened(bits)) > 2 * task.colors:
        cells = coarse
    return Clusters(merge_closest(task.space.from_rgb(cells.rgb), cells.counts, task.colors))


def merge_closest(points: Floats, counts: Array, colors: int) -> Floats:
    inverses = counts.min() / counts  # a merge costs distance² ÷ (1/m + 1/n)
    table = search_table(points, inverses)
    size = table.size // 4
    costs, numbers = aligned(np.full(size, np.inf)), aligned(np.arange(size))
    costs[: len(points)] = 0
    _merge(
        table,
        numbers,
        costs,
        np.full((size, 2), -1),
        np.zeros(size, np.int64),
        len(points) - colors,
    )
    rows = table.reshape(-1, 4, LANES).transpose(0, 2, 1).reshape(-1, 4)
    return rows[np.isfinite(costs), :3]


@inline
def _at(cluster: int) -> int:
    return cluster // LANES * GROUP + cluster % LANES


@inline
def _cheapest(costs: Floats, numbers: Floats) -> int:
    best = found = simd.spread16(np.inf)
    for start in range(0, costs.size, LANES):
        cost = simd.load16(costs, start)
        found = simd.where(cost < best, simd.load16(numbers, start), found)
        best = simd.minimum(cost, best)
    return lowest_label(best, simd.smallest(best), found)


@inline
def _best_partner(table: Floats, numbers: Floats, cluster: int) -> tuple[int, float]:
    at = _at(cluster)
    x, y, z, inverse = table[at], table[at + LANES], table[at + 2 * LANES], table[at + 3 * LANES]
    table[at] = FAR  # so that it does not find itself
    best = found = simd.spread16(np.inf)
    for group in range(0, table.size, GROUP):
        cost = distances(table, group, x, y, z) / (simd.load16(table, group + 3 * LANES) + inverse)
        found = simd.where(cost < best, simd.load16(numbers, group // 4), found)
        best = simd.minimum(cost, best)
    table[at], least = x, simd.smallest(best)
    return lowest_label(best, least, found), least


@kernel
def _merge(
    table: Floats, numbers: Floats, costs: Floats, partners: Ints, versions: Ints, merges: int
) -> None:
    """A merge never brings a cluster closer to a third, so a stale cost is a lower bound, and needs
    renewing only when it comes up. `partners` holds a cluster and the version that was seen.
    """
    while merges > 0:
        cluster = _cheapest(costs, numbers)
        partner = partners[cluster, 0]
        if partner >= 0 and partners[cluster, 1] == versions[partner]:
            kept, gone = _at(cluster), _at(partner)
            own, other = table[kept + 3 * LANES], table[gone + 3 * LANES]
            for axis in range(0, 3 * LANES, LANES):
                table[kept + axis] += (
                    (table[gone + axis] - table[kept + axis]) * own / (own + other)
                )
            table[kept + 3 * LANES] = own * other / (own + other)
            table[gone], costs[partner] = FAR, np.inf
            versions[cluster] += 1
            versions[partner] += 1
            merges -= 1
        partner, costs[cluster] = _best_partner(table, numbers, cluster)
        partners[cluster, 0], partners[cluster, 1] = partner, versions[partner]
