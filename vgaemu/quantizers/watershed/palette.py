"""The regions as a palette: each region's colour at several levels of luminance.

The paper separates levels at the minima of the luminance histogram, which gives too few and looks
rotoscoped. So the budget that is left goes to cutting whichever level holds the most error. With
few colours, the closest regions are merged first, so that each can have some levels.
"""

import heapq
import inspect
import itertools
from typing import Any

import numpy as np

from ...arrays import Array, Floats, Ints
from ...color.histogram import weighted_means
from ...color.search import nearest_points
from ..agglomerative import merge_closest
from ..base import Clusters, Mapping, MethodInput
from .planes import bins, from_plane, to_plane
from .regions import find_regions
from .settings import Settings

_LEVELS_PER_REGION = 3  # at least, on average
_SMOOTHING = np.hanning(19)
_VALLEY = 0.5  # a minimum counts if it is this far below the peaks on both sides


def watershed(task: MethodInput, *, mapping: Mapping = "nearest", **settings: Any) -> Clusters:
    """The peaks of the colour plane, each at several levels of luminance."""
    histogram = task.histogram(1)
    regions = find_regions(histogram, Settings(**settings))
    points = to_plane(histogram.rgb, regions.plane)
    luminance, rows, columns = bins(points)
    found, most = len(regions.peaks), max(1, task.colors // _LEVELS_PER_REGION)
    centers = np.pad(regions.centers, ((0, 0), (1, 0)))
    mass = np.bincount(regions.labels[rows, columns], histogram.counts, found)[:found]
    tints = centers[:found] if found <= most else merge_closest(centers[:found], mass, most)
    tint_of = nearest_points(centers, tints)[0].astype(int)[regions.labels]

    cells = tint_of[rows, columns] * 256 + luminance
    counts = np.bincount(cells, histogram.counts, 256 * len(tints)).reshape(-1, 256)
    starts = _level_starts(counts, task.colors)
    entry_of = starts.cumsum() - 1
    means, totals = weighted_means(points, histogram.counts, entry_of[cells], entry_of[-1] + 1)
    means[:, 1:] = tints[np.flatnonzero(starts) // 256, 1:]

    def classify(some: Floats) -> Ints:
        luminance, rows, columns = bins(to_plane(task.space.to_rgb(some), regions.plane))
        return np.maximum((totals > 0).cumsum() - 1, 0)[
            entry_of[tint_of[rows, columns] * 256 + luminance]
        ]

    entries = task.space.from_rgb(from_plane(means[totals > 0], regions.plane))
    return Clusters(entries, classify if mapping == "own" else None)


watershed.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        *list(inspect.signature(watershed).parameters.values())[:2],
        *inspect.signature(Settings).parameters.values(),
    ]
)


def _level_starts(counts: Array, colors: int) -> Ints:
    """For each region and luminance, flattened: 1 where a level starts."""
    flat = counts.ravel()
    starts = np.zeros(flat.size, int)
    starts[::256] = 1
    starts[_deepest_minima(counts)[: (colors - len(counts)) // 2]] = 1
    people = np.r_[0, flat.cumsum()]
    light = np.r_[0, (counts * np.arange(256)).cumsum()]
    queue: list[tuple[float, int, int, int]] = []

    def plan_cut(low: int, high: int) -> None:
        if high - low > 1:
            below, total = people[low + 1 : high] - people[low], people[high] - people[low]
            pull = (light[low + 1 : high] - light[low]) * total - (light[high] - light[low]) * below
            sizes = below * (total - below) * total
            gains = pull * pull / np.where(sizes > 1e-9 * total**3, sizes, np.inf)
            cut = int(gains.argmax())
            heapq.heappush(queue, (-gains[cut], low, low + 1 + cut, high))

    edges = [*np.flatnonzero(starts).tolist(), flat.size]
    for low, high in itertools.pairwise(edges):
        plan_cut(low, high)
    for _ in range(colors - len(edges) + 1):
        if not queue or queue[0][0] == 0:
            break
        _, low, cut, high = heapq.heappop(queue)
        starts[cut] = 1
        plan_cut(low, cut)
        plan_cut(cut, high)
    return starts


def _deepest_minima(counts: Floats) -> Ints:
    """Flat positions, those between the highest peaks first."""
    smooth = np.array([np.convolve(row, _SMOOTHING, "same") for row in counts])
    before = np.maximum.accumulate(smooth, 1)
    after = np.maximum.accumulate(smooth[:, ::-1], 1)[:, ::-1]
    peaks = np.minimum(before, after)
    is_minimum = (smooth < np.roll(smooth, 1, 1)) & (smooth <= np.roll(smooth, -1, 1))
    is_large = peaks > counts.sum() / 1000
    minima = np.flatnonzero(is_minimum & is_large & (smooth < _VALLEY * peaks))
    return minima[np.argsort((smooth - peaks).ravel()[minima], kind="stable")]
