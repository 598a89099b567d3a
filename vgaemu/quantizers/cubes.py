"""The cube of colours cut into cells, and octrees over those cells."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import EVERY_THIRD_BIT, Floats, Ints
from ..color.search import nearest_points
from ..color.spaces import SPACES, Space
from ..kernels.jit import kernel
from .base import Classifier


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
        cells = (np.ascontiguousarray(points.T) - self.low[:, None]) * scale[:, None]
        last = np.reshape(divisions, (-1, 1)).astype(np.float32) - 1
        return np.minimum(np.maximum(cells, 0, out=cells), last, out=cells).astype(np.int32)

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
        depth = int(levels.max())
        painted = np.zeros(8**depth, np.uint16)  # each cube is a run of the deepest cubes
        for label in np.argsort(levels, kind="stable").tolist():
            run = 8 ** (depth - levels.item(label))
            painted[paths.item(label) * run :][:run] = label + 1
        labels = painted.take(cube.paths(points, depth)).astype(np.int16) - 1
        if (outside := labels < 0).any():
            labels[outside] = nearest_points(points[outside], centers)[0]
        return labels

    return classify


def paint_boxes(boxes: Ints, divisions: int) -> Ints:
    """An inverse colormap, flattened, for boxes given as 3 lows and 3 highs (exclusive)."""
    labels = np.zeros((divisions,) * 3, np.uint8)
    _paint(boxes, labels)
    return labels.ravel()


@kernel
def _paint(boxes: Ints, labels: Ints) -> None:
    for label, box in enumerate(boxes):
        for x in range(box[0], box[3]):
            for y in range(box[1], box[4]):
                for z in range(box[2], box[5]):
                    labels[x, y, z] = label


def reserved_level(colors: int) -> int:
    """Leptonica keeps an entry for each of the 64 cubes of level 2, which takes 128 colours."""
    return 2 if colors >= 128 else 1 if colors >= 16 else 0
