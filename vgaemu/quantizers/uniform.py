"""Uniform quantization, as Ian Ashdown describes it: equal cells, each shown by its mean.

Left open, and decided here: when the count is no cube number, the axis that carries brightness
gets an extra division first. Empty cells get no entry, so most of the palette goes unused.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..color.search import nearest_points
from ..color.spaces import SPACES
from .cubes import Cube
from .request import Clusters, Mapping, Request, cluster_means


def uniform(request: Request, *, mapping: Mapping = "nearest") -> Clusters:
    """Equal cells of the colour cube, each shown by its mean."""
    points, counts = request.samples()
    cube, divisions = Cube.around(points, request.space), np.ones(3, int)
    for axis in ((1, 0, 2) if request.space is SPACES["rgb"] else (0, 1, 2)) * 6:
        if divisions.prod() // divisions[axis] * (divisions[axis] + 1) > request.colors:
            break
        divisions[axis] += 1

    def cell_of(some: Floats) -> Ints:
        return np.ravel_multi_index(tuple(cube.cells(some, divisions)), tuple(divisions))

    def classify(some: Floats) -> Ints:
        labels = np.full(divisions.prod(), -1)
        labels[np.unique(cell_of(points))] = np.arange(len(centers))
        found = labels[cell_of(some)]
        return np.where(found < 0, nearest_points(some, centers)[0], found)

    centers = cluster_means(points, counts, cell_of(points))
    return Clusters(centers, classify if mapping == "own" else None)
