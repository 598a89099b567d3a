"""Xiaolin Wu's quantizer (Graphics Gems II, 1991): cut where the two halves vary least.

Cumulative moments give any box's count, sum and sum of squares from its eight corners, so every
possible cut can be tried. The box with the most squared error goes next.
"""

from typing import Annotated

import numpy as np

from ..arrays import Floats, Ints
from ..kernels.jit import inline, kernel
from ..registry import Between
from .base import Clusters, Mapping, MethodInput
from .cubes import Cube, paint_boxes

_COUNT, _SQUARES = 3, 4  # the moments after the three sums


def wu(
    task: MethodInput, *, bits: Annotated[int, Between(3, 6)] = 5, mapping: Mapping = "nearest"
) -> Clusters:
    """Boxes cut where the variance falls most."""
    points, counts = task.samples()
    cube, side = Cube.around(points, task.space), 1 << bits
    moments = np.zeros((side + 1, side + 1, side + 1, 5))
    _accumulate(cube.cells(points, side), np.ascontiguousarray(points), counts, moments)
    boxes, sums = np.zeros((task.colors, 6), np.int64), np.zeros((task.colors + 1, 5))
    boxes[0, 3:] = side
    count = _split(moments, boxes, sums, np.zeros(task.colors))

    def classify(some: Floats) -> Ints:
        return paint_boxes(boxes[:count], side)[cube.numbers(some, side)]

    centers = sums[:count, :3] / sums[:count, _COUNT, None]
    return Clusters(centers.astype(np.float32), classify if mapping == "own" else None, bits)


@kernel
def _accumulate(cells: Ints, points: Floats, counts: Floats, moments: Floats) -> None:
    """Leave in moments[x, y, z] the totals of all cells below x, y and z."""
    for i in range(len(points)):
        cell = moments[cells[0, i] + 1, cells[1, i] + 1, cells[2, i] + 1]
        cell[_COUNT] += counts[i]
        for axis in range(3):
            value = np.float64(points[i, axis])
            cell[axis] += counts[i] * value
            cell[_SQUARES] += counts[i] * value * value
    side = len(moments)
    for x in range(1, side):
        for y in range(1, side):
            for moment in range(5):
                line = 0.0
                for z in range(1, side):
                    line += moments[x, y, z, moment]
                    below = moments[x - 1, y, z, moment] - moments[x - 1, y - 1, z, moment]
                    moments[x, y, z, moment] = line + moments[x, y - 1, z, moment] + below


@inline
def _totals(moments: Floats, box: Ints, out: Floats) -> None:
    x, y, z, x_end, y_end, z_end = box[0], box[1], box[2], box[3], box[4], box[5]
    for m in range(5):
        far = moments[x_end, y_end, z_end, m] - moments[x_end, y_end, z, m]
        far -= moments[x_end, y, z_end, m] - moments[x_end, y, z, m]
        near = moments[x, y_end, z_end, m] - moments[x, y_end, z, m]
        near -= moments[x, y, z_end, m] - moments[x, y, z, m]
        out[m] = far - near


@inline
def _explained(x: float, y: float, z: float, count: float) -> float:
    """The part of the sum of squares that the mean accounts for."""
    return (x * x + y * y + z * z) / count


@kernel
def _split(moments: Floats, boxes: Ints, sums: Floats, errors: Floats) -> int:
    """A box is three lows and three highs (exclusive). The last row of `sums` is scratch."""
    count, chosen, part = 1, 0, sums[len(boxes)]
    _totals(moments, boxes[0], sums[0])
    while count < len(boxes):
        box, whole = boxes[chosen], sums[chosen]
        best, best_axis, best_cut = -1.0, -1, 0
        for axis in range(3):
            end = box[axis + 3]
            for cut in range(box[axis] + 1, end):
                box[axis + 3] = cut
                _totals(moments, box, part)
                rest = whole[_COUNT] - part[_COUNT]
                if min(part[_COUNT], rest) > 1e-9 * whole[_COUNT] + 1e-3:
                    score = _explained(part[0], part[1], part[2], part[_COUNT]) + _explained(
                        whole[0] - part[0], whole[1] - part[1], whole[2] - part[2], rest
                    )
                    if score > best:
                        best, best_axis, best_cut = score, axis, cut
            box[axis + 3] = end
        errors[chosen] = 0
        if best_axis >= 0:
            for i in range(6):
                boxes[count, i] = box[i]
            box[best_axis + 3] = boxes[count, best_axis] = best_cut
            for half in (chosen, count):
                total = sums[half]
                _totals(moments, boxes[half], total)
                errors[half] = total[_SQUARES] - _explained(total[0], total[1], total[2], total[3])
            count += 1
        for other in range(count):
            if errors[other] > errors[chosen]:
                chosen = other
        if errors[chosen] <= 0:
            break
    return count
