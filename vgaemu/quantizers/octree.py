"""Gervautz and Purgathofer's octree (1988), as Ian Ashdown describes it.

One pass inserts the colours. Whenever there are more leaves than entries, a node of the deepest
reducible level becomes a leaf: the one with the most pixels so far (Ashdown's choice), or the
fewest. Decided here: the pass goes over the histogram's cells, in the order that the picture
first shows them, each with its full count. Under eight entries the tree can collapse to one colour;
then it is built for eight, and the closest leaves are merged.
"""

from typing import Literal

import numpy as np

from ..arrays import Floats, Ints
from ..kernels.jit import inline, kernel
from .agglomerative import merge_closest
from .base import Clusters, Mapping, MethodInput
from .cubes import Cube, descent

_DEPTH = 8
_CHILD_COUNT = 8  # the column after a node's children
_LEAF = -1  # in that column, for a node that has been reduced


def octree(
    task: MethodInput, *, reduce: Literal["most", "fewest"] = "most", mapping: Mapping = "nearest"
) -> Clusters:
    """One pass, in little memory, merging the closest branches as it goes."""
    points, counts = task.samples()
    cube, sign = Cube.around(points, task.space), 1 if reduce == "most" else -1
    colors = cube.paths(points, _DEPTH), np.column_stack([points * counts[:, None], counts])
    sums, paths, levels = _leaves(*colors, task.colors, sign)
    if len(sums) == 1 and task.colors < 8:
        sums, paths, levels = _leaves(*colors, 8, sign)
    centers = (sums[:, :3] / sums[:, 3:]).astype(np.float32)
    if len(centers) > task.colors:
        return Clusters(merge_closest(centers, sums[:, 3], task.colors))
    return Clusters(centers, descent(cube, paths, levels, centers) if mapping == "own" else None)


def _leaves(paths: Ints, weighted: Floats, most: int, sign: int) -> tuple[Floats, Ints, Ints]:
    """The finished tree's leaves: their sums, paths and levels."""
    room = 1 + _DEPTH * len(paths)
    nodes, sums = np.zeros((room, 9), np.int32), np.zeros((room, 4))
    reducible = np.zeros((_DEPTH, most + 2), np.int32)
    leaf_level = _build(paths, weighted, most, sign, (nodes, sums, reducible))

    leaves, waiting = [], [(0, 0, 0)]
    while waiting:
        node, path, level = waiting.pop()
        if level == leaf_level or nodes[node, _CHILD_COUNT] == _LEAF:
            leaves.append((node, path, level))
            continue
        children = enumerate(nodes[node, :8].tolist())
        waiting += [(child, 8 * path + way, level + 1) for way, child in children if child]
    numbers, paths, levels = np.array(leaves[::-1]).T
    return sums[numbers], paths, levels


@inline
def _take_reducible(reducible: Ints, sums: Floats, sign: int) -> tuple[int, int]:
    """Each level's list starts with its length. Returns a node and its level."""
    level = _DEPTH - 1
    while reducible[level, 0] == 0:
        level -= 1
    listed, best = reducible[level], 1
    for place in range(2, listed[0] + 1):
        if sign * sums[listed[place], 3] > sign * sums[listed[best], 3]:
            best = place
    node, listed[best] = listed[best], listed[listed[0]]
    listed[0] -= 1
    return node, level


@kernel
def _build(
    paths: Ints, weighted: Floats, colors: int, sign: int, tree: tuple[Ints, Floats, Ints]
) -> int:
    """Returns the level below which no colours are told apart any more."""
    nodes, sums, reducible = tree
    used, leaves, leaf_level = 1, 1, _DEPTH
    for i in range(paths.size):
        node = 0
        for level in range(leaf_level + 1):
            for column in range(4):
                sums[node, column] += weighted[i, column]
            if level == leaf_level or nodes[node, _CHILD_COUNT] == _LEAF:
                break
            way = paths[i] >> 3 * (_DEPTH - 1 - level) & 7
            if nodes[node, way] == 0:
                nodes[node, way] = used
                used += 1
                nodes[node, _CHILD_COUNT] += 1
                leaves += nodes[node, _CHILD_COUNT] > 1
                if nodes[node, _CHILD_COUNT] == 2:
                    reducible[level, 0] += 1
                    reducible[level, reducible[level, 0]] = node
            node = nodes[node, way]
        if leaves > colors:
            node, level = _take_reducible(reducible, sums, sign)
            leaves -= nodes[node, _CHILD_COUNT] - 1
            nodes[node, _CHILD_COUNT] = _LEAF
            leaf_level = min(leaf_level, level + 1)
    return leaf_level
