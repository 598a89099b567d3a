"""Counts the colours of one picture, or of many that are to share a palette."""

import functools
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Bytes, pack, unpack
from ..color.histogram import Histogram, count_colors, exact_colors
from ..palette import NEAREST_LEVEL
from .masking import MaskedFrame
from .options import Options

_PROBES = np.arange(2048) * 0.6180339887 % 1  # evenly spread, and in step with no width
_LONGEST_STEP = 8  # so that a small spot of colour in a large picture is still seen
_EXACT_LIMIT = 5**3 * 256  # a DAC colour is the nearest for at most 5³ others
# For each effort, the bits of a cell and how many pixels are counted. Half of a photo's pixels
# give a palette within a few thousandths of the same error.
_SAMPLING = {"fast": (5, 60_000), "normal": (6, 180_000), "best": (6, 2_000_000)}


@dataclass(frozen=True, eq=False)
class ColorCounts:
    histogram: Callable[[int], Histogram]
    """Of every so-manyth pixel."""
    exact: Bytes | None
    """Every colour, when they are few."""


def _distinct(values: Array) -> int:
    return int(np.count_nonzero(np.diff(np.sort(values)))) + 1


def _may_have_few_colors(masked: MaskedFrame, options: Options) -> bool:
    """A quick look that spares photos an exact count."""
    pixels = masked.rgb.reshape(-1, 3)
    probes = pixels.take((_PROBES * len(pixels)).astype(np.intp), axis=0)
    # An 8-bit DAC can put several entries into one cell of the histogram, so it gains sooner.
    limit = options.colors * (1 if options.dac_bits == 6 else 4) + 1  # clear pixels add black
    return _distinct(pack(NEAREST_LEVEL.take(probes))) <= limit


def count_frame(masked: MaskedFrame, options: Options) -> ColorCounts:
    if _may_have_few_colors(masked, options):
        exact = exact_colors(masked.rgb, masked.opaque, _EXACT_LIMIT)
        if exact is not None:
            return ColorCounts(lambda step: exact, exact.rgb.astype(np.uint8))
    bits, samples = _SAMPLING[options.effort]
    least = min(masked.rgb.size // 3 // samples, _LONGEST_STEP)

    @functools.cache
    def histogram(step: int) -> Histogram:
        return count_colors(masked.rgb, masked.opaque, bits, max(step, least))

    return ColorCounts(histogram, None)


class SharedHistogram:
    """Adds up pictures in fixed memory. The sums are integers, so their order cannot matter.

    A picture counts by the square root of its area: by area, a background would drown a sprite,
    and if all counted alike, every icon would take as many entries as the background.
    """

    _UNIT = 1 << 12  # the weight of a picture of one pixel

    def __init__(self) -> None:
        self._sums = np.zeros((64**3, 4), np.int64)  # red, green and blue in 1/16, and weight
        self._exact: dict[int, int] | None = {}
        self._lock = threading.Lock()

    def add(self, counted: ColorCounts, share: float = 1) -> None:
        histogram = counted.histogram(1)
        if not len(histogram):
            return
        counts = histogram.counts.astype(np.float64)
        weights = np.ceil(counts * (share * self._UNIT / math.sqrt(counts.sum()))).astype(np.int64)
        red, green, blue = (histogram.rgb.astype(np.int64) >> 2).T
        rows = np.column_stack([np.rint(histogram.rgb * 16).astype(np.int64), np.ones_like(red)])
        with self._lock:
            np.add.at(self._sums, red << 12 | green << 6 | blue, rows * weights[:, None])
            if counted.exact is None or self._exact is None or len(self._exact) > _EXACT_LIMIT:
                self._exact = None
                return
            for color, weight in zip(pack(counted.exact).tolist(), weights.tolist(), strict=True):
                self._exact[color] = self._exact.get(color, 0) + weight

    def result(self) -> ColorCounts:
        exact = None
        rgb: Array
        if self._exact is not None and len(self._exact) <= _EXACT_LIMIT:
            colors = sorted(self._exact)
            exact = unpack(np.array(colors, np.int32))
            rgb, weights = exact, np.array([self._exact[color] for color in colors])
        else:
            sums = self._sums[self._sums[:, 3] > 0]
            rgb, weights = sums[:, :3] / (16 * sums[:, 3:]), sums[:, 3]
        histogram = Histogram(rgb.astype(np.float32), weights.astype(np.float32))
        return ColorCounts(lambda step: histogram, exact)
