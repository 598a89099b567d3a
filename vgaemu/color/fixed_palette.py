"""The nearest entry of a fixed palette, which may be far from the colour."""

import functools
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, U8Array, read_only
from ..kernels import simd
from ..kernels.jit import channels_at, inline, kernel
from ..kernels.simd import LANES, Vector
from .dot_space import channel_signals, chroma_of, lightness_of
from .matcher import CACHE_BITS, Matcher, new_cache, scatter, sum_channels
from .search import GROUP, lowest_label, search_table
from .spaces import Space

# Red against green, and yellow against blue. They are longer than a dither's, because here no
# neighbour makes up for a wrong hue.
_CHROMA_AXES = np.array([(0.54, -0.54, 0), (0.27, 0.27, -0.54)])
# The cost of a squared difference in chroma, beside one in lightness. It is steep at first, so that
# a grey prefers the web palette's greys to its faintest tints. Then it levels off, so that a colour
# which the palette lacks keeps its lightness: white takes the lightest of four greens.
_MOST_COST, _HALF_WAY = 0.16, 0.055  # the cost's limit, and the difference that costs half of that
# A colour that gains saturation looks truer than one that loses as much, or changes its hue: a pale
# sky is better too blue than grey. With a larger discount, dusty colours turn garish.
_GAIN_DISCOUNT = 0.7


class _Tables(NamedTuple):
    channels: Floats
    entries: Floats  # a search table
    cache: Ints


class FixedMatcher(Matcher):
    """In a perceptual space it measures in `dot_space`, and otherwise as any `Matcher` does."""

    is_fixed = True

    def match(self, rgb: U8Array, out: U8Array | None = None, roughly: bool = False) -> U8Array:
        """`roughly` is ignored, since the palette's own colours must match exactly."""
        if not self.space.perceptual:
            return super().match(rgb, out)
        indices = np.empty(rgb.shape[:-1], np.uint8) if out is None else out
        _match_all(read_only(rgb).reshape(-1), self._dot_tables, indices.reshape(-1))
        return indices

    @functools.cached_property
    def _dot_tables(self) -> _Tables:
        channels = channel_signals(np.arange(256), _CHROMA_AXES)
        signals = channels[range(3), self.palette[self.usable]].sum(1)
        points = np.column_stack([lightness_of(signals.T), signals[:, 1:3]])
        return _Tables(channels, search_table(points, self.usable), new_cache())


def fixed_matcher(palette: U8Array, usable: Ints, space: Space) -> FixedMatcher:
    """Return the same matcher for the same palette, so that many pictures share its tables."""
    return cached_matcher(palette.tobytes(), usable.astype(np.uint8).tobytes(), space)


@functools.lru_cache(maxsize=8)
def cached_matcher(palette: bytes, usable: bytes, space: Space) -> FixedMatcher:
    rgb = np.frombuffer(palette, np.uint8).reshape(-1, 3)
    return FixedMatcher(rgb, np.frombuffer(usable, np.uint8).astype(np.intp), space)


@inline
def _search(entries: Floats, signal: Vector) -> int:
    lightness, chroma = lightness_of(signal), chroma_of(signal)
    best = labels = simd.spread16(np.inf)
    for group in range(0, entries.size, GROUP):
        lighter = simd.load16(entries, group) - lightness
        red, yellow = simd.load16(entries, group + LANES), simd.load16(entries, group + 2 * LANES)
        redder, yellower = red - signal[1], yellow - signal[2]
        gain = simd.maximum(simd.sqrt(red * red + yellow * yellow) - chroma, 0.0)
        square = redder * redder + yellower * yellower - gain * gain * _GAIN_DISCOUNT
        cost = square * _MOST_COST / (square + _HALF_WAY) + lighter * lighter
        labels = simd.where(cost < best, simd.load16(entries, group + 3 * LANES), labels)
        best = simd.minimum(cost, best)
    return lowest_label(best, simd.smallest(best), labels)


@kernel
def _match_all(rgb: U8Array, tables: _Tables, indices: U8Array) -> None:
    for pixel in range(indices.size):
        red, green, blue = channels_at(rgb, pixel)
        color = red | green << 8 | blue << 16
        slot = scatter(color, CACHE_BITS)
        held = np.int64(tables.cache[slot])
        if held >> 8 != color:
            signal = sum_channels(tables.channels, red, green, blue)
            held = color << 8 | _search(tables.entries, signal)
            tables.cache[slot] = held
        indices[pixel] = held & 255
