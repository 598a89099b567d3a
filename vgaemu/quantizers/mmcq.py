"""Dan Bloomberg's modified median cut, from Leptonica.

The cut goes through the middle of the larger side of the median, which sets small clusters of
spot colour free. A `fraction` of the boxes is made in order of population, and the rest in order
of population × volume. Boxes never shrink, so some are empty and are shown by their centres.
The first `box` is the smallest that holds every colour, or as he advises for dithering, the whole
cube.
"""

from typing import Annotated, Literal

import numpy as np

from ..arrays import Array, Floats, Ints
from ..color.histogram import weighted_means
from ..kernels.jit import inline, kernel
from ..registry import Between
from .base import Clusters, Mapping, MethodInput
from .cubes import Cube, paint_boxes


def mmcq(
    task: MethodInput,
    *,
    bits: Annotated[int, Between(3, 6)] = 5,
    fraction: Annotated[float, Between(0, 1)] = 0.85,
    subsample: Annotated[int, Between(1, 16)] = 2,
    box: Literal["tight", "whole"] = "tight",
    mapping: Mapping = "nearest",
) -> Clusters:
    """Leptonica's median cut, which keeps small spots of colour."""
    points, counts = task.samples(subsample**2)
    cube, side = Cube.around(points, task.space), 1 << bits
    cells = cube.cells(points, side)
    numbers = (cells[0] * side + cells[1]) * side + cells[2]
    histogram = np.bincount(numbers, counts, side**3).reshape(side, side, side)
    boxes, people = np.zeros((task.colors, 6), np.int64), np.zeros(task.colors)
    low, high = (cells.min(1), cells.max(1) + 1) if box == "tight" else ([0] * 3, [side] * 3)
    boxes[0], people[0] = (*low, *high), histogram.sum()
    by_population, cell = int(fraction * task.colors), cube.sides / side
    boxes = boxes[: _split(histogram, cell, by_population, boxes, people, np.empty(side))]

    inverse = paint_boxes(boxes, side)
    means, totals = weighted_means(points, counts, inverse[numbers], len(boxes))
    middles = cube.low + (boxes[:, :3] + boxes[:, 3:]) / 2 * cell

    def classify(some: Floats) -> Ints:
        grown = inverse.reshape(side, side, side)
        for axis in range(3):  # a colour outside the first box goes to the box at its wall
            grown = grown.take(np.arange(side).clip(low[axis], high[axis] - 1), axis)
        return grown.ravel().take(cube.numbers(some, side))

    centers = np.where(totals[:, None] > 0, means, middles).astype(np.float32)
    return Clusters(centers, classify if mapping == "own" else None, bits)


@inline
def _next_box(boxes: Ints, people: Floats, count: int, with_volume: bool) -> int:
    """The box to cut next, or -1."""
    best, highest = -1, 0.0
    for i in range(count):
        box = boxes[i]
        volume = (box[3] - box[0]) * (box[4] - box[1]) * (box[5] - box[2])
        priority = people[i] * volume if with_volume else people[i]
        if volume > 1 and priority > highest:
            best, highest = i, priority
    return best


@kernel
def _split(
    histogram: Array, cell: Floats, by_population: int, boxes: Ints, people: Floats, slices: Floats
) -> int:
    """A box is three lows and three highs (exclusive). Returns how many there are."""
    for count in range(1, len(boxes)):
        chosen = _next_box(boxes, people, count, count >= by_population)
        if chosen < 0:
            return count
        box, axis, longest = boxes[chosen], 0, 0.0
        for other in range(3):
            cells = box[other + 3] - box[other]
            if cells > 1 and cells * cell[other] > longest:
                axis, longest = other, cells * cell[other]
        low, high = box[axis], box[axis + 3]
        for position in range(low, high):
            slices[position] = 0
        for x in range(box[0], box[3]):
            for y in range(box[1], box[4]):
                for z in range(box[2], box[5]):
                    slices[x if axis == 0 else y if axis == 1 else z] += histogram[x, y, z]
        for position in range(low + 1, high):
            slices[position] += slices[position - 1]
        median = low
        while 2 * slices[median] <= slices[high - 1]:
            median += 1
        left, right = median - low, high - 1 - median
        cut = min(high - 1, median + 1 + right // 2) if left <= right else median - left // 2
        for i in range(6):
            boxes[count, i] = box[i]
        box[axis + 3] = boxes[count, axis] = cut
        people[chosen], people[count] = slices[cut - 1], slices[high - 1] - slices[cut - 1]
    return len(boxes)
