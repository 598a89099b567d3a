"""The cube of colours cut into cells, and octrees over those cells."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import EVERY_THIRD_BIT, Floats, Ints
from ..color.search import nearest_points
from ..color.spaces import SPACES, Space
from .request import Classifier


@dataclass(frozen=True, eq=False)
class Cube:
    low: Floats
    sides: Floats

    @classmethod
    def whole(cls) -> Self:
        return cls(np.zeros(3, np.float32), np.full(3, 256, np.float32))

    @classmethod
    def around(cls, points: Floats, space: Space) -> Self:
        """The papers' whole RGB cube. In other spaces a picture fills only a thin column of the
        cube, so there it is the box around the picture's colours.
        """
        if space is SPACES["rgb"]:
            return cls.whole()
        axes = np.ascontiguousarray(points.T)
        return cls(axes.min(1) - 0.5, axes.max(1) - axes.min(1) + 1)

    def cells(self, points: Floats, divisions: int | Ints) -> Ints:
        """3 × n: the cell of each point along each axis."""
        scale = (divisions / self.sides).astype(np.float32)
        cells = ((np.ascontiguousarray(points.T) - self.low[:, None]) * scale[:, None]).astype(int)
        return np.minimum(np.maximum(cells, 0), np.reshape(divisions, (-1, 1)) - 1)

    def numbers(self, points: Floats, divisions: int) -> Ints:
        """Each point's cell, counted as in a flattened array."""
        x, y, z = self.cells(points, divisions)
        return (x * divisions + y) * divisions + z

    def paths(self, points: Floats, depth: int) -> Ints:
        """Each point's way down an octree: three bits a level, so cube i holds 8i to 8i + 7."""
        x, y, z = EVERY_THIRD_BIT.take(self.cells(points, 1 << depth))
        return x << 2 | y << 1 | z

    def middles(self, paths: Ints, levels: Ints | int) -> Floats:
        cells = sum(
            (paths[:, None] >> 3 * bit + np.array([2, 1, 0]) & 1) << bit for bit in range(8)
        )
        return (self.low + (cells + 0.5) * self.sides / np.reshape(2.0**levels, (-1, 1))).astype(
            "f4"
        )


def descent(cube: Cube, paths: Ints, levels: Ints, centers: Floats) -> Classifier:
    """A point takes the deepest of the given cubes that holds it; outside all, the nearest."""

    def classify(points: Floats) -> Ints:
        labels, ways = np.full(len(points), -1), cube.paths(points, 8)
        for level in np.unique(levels):
            here = np.flatnonzero(levels == level)
            here = here[np.argsort(paths[here])]
            prefixes = ways >> 3 * (8 - level)
            found = here.take(np.searchsorted(paths[here], prefixes), mode="clip")
            labels = np.where(paths[found] == prefixes, found, labels)
        labels[labels < 0] = nearest_points(points[labels < 0], centers)[0]
        return labels

    return classify


def paint_boxes(boxes: Ints, divisions: int) -> Ints:
    """An inverse colormap, flattened, for boxes given as 3 lows and 3 highs (exclusive)."""
    labels = np.full((divisions,) * 3, -1, np.int16)
    for label, (x, y, z, x_end, y_end, z_end) in enumerate(boxes.tolist()):
        labels[x:x_end, y:y_end, z:z_end] = label
    return labels.ravel()


def reserved_level(colors: int) -> int:
    """Leptonica keeps an entry for each of the 64 cubes of level 2, which takes 128 colours."""
    return 2 if colors >= 128 else 1 if colors >= 16 else 0
