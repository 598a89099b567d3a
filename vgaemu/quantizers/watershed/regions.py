"""The ten steps from a histogram to a map of the whole colour plane."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Floats, Ints
from ...color.histogram import Histogram
from ...color.measures import blur
from .covers import cover, midline, place_covers
from .flow import (
    AROUND,
    BOUNDARY,
    MARGIN,
    PITCH,
    UNASSIGNED,
    bob_tails,
    drain,
    framed,
    grow,
    unframed,
)
from .planes import SIDE, bins, to_plane
from .settings import Settings

# Is shown each map as it is made: its name, the framed labels, and any bins to mark on it.
Watcher = Callable[[str, Ints, Ints], None]
_NO_BINS = np.empty(0, int)


@dataclass(frozen=True, eq=False)
class Regions:
    """Regions that the picture has come first, the most populous first; then the grid's."""

    plane: str
    heights: Ints
    """256 × 256, smoothed."""
    labels: Ints
    """256 × 256: each bin's region."""
    centers: Floats
    """n × 2: each region's centre of mass."""
    peaks: Ints
    """The highest bin of each region that the picture has."""


def find_regions(
    histogram: Histogram, settings: Settings, watch: Watcher = lambda *_: None
) -> Regions:
    points = to_plane(histogram.rgb, settings.plane)
    _, rows, columns = bins(points)
    weights = histogram.counts * (1e6 / histogram.counts.sum(dtype=np.float64))
    counts = np.bincount(rows * SIDE + columns, weights, SIDE * SIDE).reshape(SIDE, SIDE)
    smoothed, heights = _terrain(counts, settings)
    occupied = framed(smoothed > 0)

    labels = drain(heights)
    watch("drained", labels, _NO_BINS)
    labels[labels == BOUNDARY] = UNASSIGNED
    grow(labels, heights > 0)
    watch("basins", labels, _NO_BINS)
    _merge_subsidiary_peaks(labels, heights, settings)
    watch("merged", labels, _NO_BINS)
    _limit_extent(labels, heights, settings)
    distant = (labels == UNASSIGNED) & (heights > 0)
    line, depth = midline(distant)
    watch("limited", labels, line)
    covers = place_covers(distant, line, depth, settings)
    cover(labels, distant, covers, settings.extent)
    watch("covered", labels, covers)
    grow(labels, occupied)
    _adopt_islands(labels, occupied)
    watch("grown", labels, _NO_BINS)
    own = int(labels.max())
    seeds = _seed_grid(labels, settings.grid)
    grow(labels, np.ones(labels.size, bool))
    watch("grid", labels, seeds)
    bob_tails(labels, AROUND)
    watch("bobbed", labels, _NO_BINS)

    plane = unframed(labels)
    members, size = plane[rows, columns], int(labels.max()) + 1
    mass = np.bincount(members, weights, size)
    area = np.bincount(plane.ravel(), minlength=size)
    is_own = (np.arange(size) <= own) & (mass > 0)
    if not is_own.any():
        is_own = mass > 0
    order = np.flatnonzero(area)
    order = order[np.argsort(-(mass * is_own)[order], kind="stable")]
    ranks = np.zeros(size, np.int32)
    ranks[order] = np.arange(len(order))
    by_mass = [np.bincount(members, weights * points[:, axis], size) for axis in (1, 2)]
    by_area = [np.bincount(plane.ravel(), axis.ravel(), size) for axis in np.indices(plane.shape)]
    centers = np.where(is_own, by_mass / np.maximum(mass, 1e-9), by_area / np.maximum(area, 1)).T
    plane = ranks[plane]
    peaks = highest_bins(plane, smoothed, np.arange(is_own.sum()))
    return Regions(settings.plane, smoothed, plane, centers[order].astype(np.float32), peaks)


def _terrain(counts: Array, settings: Settings) -> tuple[Ints, Ints]:
    """Step 1: the smoothed counts, and the framed heights that are left after clipping."""
    taps = np.full(settings.smooth, 1 / settings.smooth, np.float32)
    mean = blur(np.pad(counts.astype(np.float32), settings.smooth // 2), taps)
    smoothed = np.maximum(np.rint(mean), counts > 0).astype(np.int32)
    heights = smoothed * (smoothed >= min(settings.floor, smoothed.max()))
    if settings.grey:
        tinted = heights * (np.hypot(*np.indices(counts.shape) - SIDE // 2) >= settings.grey)
        heights = tinted if tinted.any() else heights
    return smoothed, framed(heights)


def _merge_subsidiary_peaks(labels: Ints, heights: Ints, settings: Settings) -> None:
    """Step 6, from the lowest peak up. An insignificant island is left unassigned."""
    inside = np.flatnonzero(labels > 0)
    own, count = labels[inside], int(labels.max()) + 1
    area, volume = np.bincount(own), np.bincount(own, heights[inside])
    top = np.zeros(count, np.int32)
    np.maximum.at(top, own, heights[inside])
    saddles: list[dict[int, int]] = [{} for _ in range(count)]
    others = inside + AROUND[:4, None]
    way, edge = np.nonzero((labels[others] != own) & (labels[others] > 0))
    here, there = inside[edge], others[way, edge]
    passes = np.zeros((count, count), np.int32)
    np.maximum.at(passes, (labels[here], labels[there]), np.minimum(heights[here], heights[there]))
    for a, b in np.argwhere(passes).tolist():
        saddles[a][b] = saddles[b][a] = max(passes.item(a, b), passes.item(b, a))

    merged = np.arange(count, dtype=np.int32)
    for peak in range(count - 1, 1, -1):
        into, saddle = max(saddles[peak].items(), key=lambda pair: pair[1], default=(UNASSIGNED, 0))
        is_small = (area[peak] < settings.area and into) or volume[peak] < settings.volume
        if is_small or top[peak] - saddle < settings.saddle * top[peak]:
            merged[merged == peak] = into
            area[into] += area[peak]
            volume[into] += volume[peak]
            for other, height in saddles[peak].items():
                del saddles[other][peak]
                if other != into:
                    saddles[other][into] = saddles[into][other] = max(
                        height, saddles[into].get(other, 0)
                    )
    labels[inside] = merged[own]


def _limit_extent(labels: Ints, heights: Ints, settings: Settings) -> None:
    inside = np.flatnonzero(labels > 0)
    own, weights, squares = labels[inside], heights[inside], np.zeros(len(inside))
    for axis in np.divmod(inside, PITCH):
        center = np.bincount(own, weights * axis) / np.maximum(np.bincount(own, weights), 1)
        squares += (axis - center[own]) ** 2
    labels[inside[squares > max(settings.extent**2, squares.min())]] = UNASSIGNED


def _adopt_islands(labels: Ints, occupied: np.ndarray) -> None:
    """The end of step 8: bins that growth could not reach go to the nearest region."""
    islands = occupied & (labels == UNASSIGNED)
    if islands.any():
        everywhere = labels.copy()
        grow(everywhere, np.ones(labels.size, bool))
        labels[islands] = everywhere[islands]


def _seed_grid(labels: Ints, spacing: int) -> Ints:
    """Step 9. A point shifts away from its square's assigned bins, and its neighbours follow."""
    count, half = SIDE // spacing, spacing // 2
    first = MARGIN + (SIDE - (count - 1) * spacing) // 2
    points = first + spacing * np.indices((count, count))
    taken = np.lib.stride_tricks.sliding_window_view(
        labels.reshape(PITCH, PITCH) > 0, (2 * half,) * 2
    )
    squares = taken[points[0] - half, points[1] - half]
    for axis in range(2):
        near, far = (side.mean((2, 3)) for side in np.split(squares, 2, 2 + axis))
        push = np.pad(half * (near - far), [(1, 1) if a == axis else (0, 0) for a in range(2)])
        shift = push + (np.roll(push, 1, axis) + np.roll(push, -1, axis)) / 2
        points[axis] += np.rint(shift.take(range(1, count + 1), axis)).astype(int)
    seeds = (points[0] * PITCH + points[1])[squares.mean((2, 3)) < 0.5]
    seeds = np.unique(seeds[labels[seeds] == UNASSIGNED])
    labels[seeds] = labels.max() + 1 + np.arange(len(seeds))
    return seeds


def highest_bins(labels: Ints, heights: Ints, regions: Ints) -> Ints:
    """The row and column of the peak of each of `regions`, on a plane without a frame."""
    occupied = np.flatnonzero(heights)
    rising = occupied[np.argsort(heights.ravel()[occupied], kind="stable")]
    highest = np.zeros(labels.max() + 1, int)
    highest[labels.ravel()[rising]] = rising  # of several assignments, the last one stays
    return np.stack(np.divmod(highest[regions], SIDE), 1)
