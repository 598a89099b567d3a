"""What a palette can mix: a grid over the RGB cube, with the best mixture of entries at each node.

A node's mixture is worked out when a picture first comes near it, and depends on nothing but the
palette. A colour between nodes gets a blend of their mixtures. That is itself a mixture, so a
dither that aims at it never saves up error for a colour out of reach; and it changes smoothly
with the colour, so gradients get no seams.

The best mixture has the least squared error plus a little of its grain: the mean cost of its dots.
Both are measured in `dot_space` if the space is perceptual, and lightness is then kept first,
unless an entry is close. In the other spaces the grain only breaks ties.
"""

import functools
import math
import os
import threading
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array, Floats, Ints, Mask, U8Array, read_only
from ...color import dot_space
from ...color.matcher import Matcher, sum_channels
from ...color.search import GROUP, aligned, aligned_empty, nearest, search_table
from ...color.spaces import Space
from ...kernels import simd
from ...kernels.jit import bind, channels_at, inline, kernel
from ...kernels.simd import LANES, Vector
from .hull import MEMBERS, UNITS, Mixture, dot, find_nearest_mixture, new_mixture, point_at
from .mixer import mixer_for

# Cells along each channel. With fewer, a game palette's dark ramps would fall between the nodes.
_COARSE_CELLS = 32
# Blending nodes adds grain to a pattern, unless the nodes are closer together than the entries. So
# a palette whose entries are under so many 8-bit steps apart gets a node for each level of the DAC.
_FINE_SPACING, _FINE_CELLS = 16, 63

# Lightness counts so much more than chroma, so that a colour out of reach turns dull, not dark.
_LIGHTNESS_WEIGHT = 17.0
_LEAST_GAP = 0.01  # added to the nearest entry's distance, so that the weight stays finite
# Grain counts this much more for each unit of chroma in the palette's best try at a middle grey.
# In a tinted palette, neighbouring shades look better than black with a few bright dots.
_CAST_GRAIN = 40
_CAST_LIGHTNESS = 3.5  # how lightness's squared weight grows with that, to stay ahead of grain
# Only a ramp of shades gets that extra grain: it fades as `_measure_width` rises over this range.
_RAMP_WIDTH = (0.12, 0.22)
_LIFT = 0.05  # added to the grain's coordinate, so that its square grows in step with the grain
_NO_SHIFT = 0.1 / 255  # in stored values, a shift smaller than this comes of breaking ties


class _Grain(NamedTuple):
    weight: float
    """How much grain counts beside the mixture's squared error."""
    near: float
    """Beside an entry this close, other dots look like faults. So grain counts more, and lightness
    less, by a factor of 1 + (this / the entry's distance)².
    """
    tint: float
    """A dot's chroma counts this much more than it otherwise would."""
    stray_cost: float
    """See `dot_space.Dots`."""


# A pattern repeats each vivid dot, whereas diffusion scatters them and drops some.
_PATTERN_GRAIN, _DIFFUSION_GRAIN = _Grain(0.017, 0.09, 0.25, 1.2), _Grain(0.003, 0.045, 0, 0.7)
_TIE_BREAK = _Grain(0.0001, 0, 0, 0)


class _Weights(NamedTuple):
    lightness: np.float32
    grain: np.float32
    near: np.float32
    tint: np.float32
    lift: np.float32


class GamutTables(NamedTuple):
    cells: int
    channels: Floats  # 3 × 256 × 4: what each value of each channel adds to the signal
    rows: Ints  # each node's row in the tables below, or 0 until it has one
    shifts: Floats  # 4 a row: from the node's signal to its mixture's
    spreads: Floats  # 4 a row: how far the furthest member lies from the node, along each axis
    members: Floats  # 4 a row: 256 × an entry's rank from dark to light, plus its index
    shares: Floats  # 4 a row


class _Entries(NamedTuple):
    """The distinct usable entries, as search tables that are filled up with repeats."""

    perceptual: bool
    weights: _Weights
    axes: Floats  # 3 × 4: the error that a unit of each part of the signal makes
    signals: Floats  # labelled as `GamutTables.members` are
    dots: dot_space.Dots


class _Grid(NamedTuple):
    signals: Floats  # 3 × nodes a side × 4: what each step along each channel adds to the signal
    is_ready: Mask  # for each cell, by its first node: whether all its corners have mixtures
    filled: Ints  # one number: how many rows are in use
    offsets: Floats  # scratch space for a search table
    mixture: Mixture


class Gamut:
    """A colour's signal is `dot_space`'s in a perceptual space, and else its RGB from 0 to 1."""

    def __init__(self, matcher: Matcher, cells: int, grain: _Grain, cast: float = 0) -> None:
        space, nodes = matcher.space, (cells + 1) ** 3
        channels = _channel_signals(space, np.arange(256))
        self.signals = np.zeros((256, 4), np.float32)
        """Each entry's signal."""
        self.signals[: len(matcher.palette)] = channels[range(3), matcher.palette].sum(1)
        luminance = dot_space.luminance_of(matcher.palette)
        ranks = np.argsort(np.argsort(luminance, kind="stable"))
        self.labels = (256 * ranks + np.arange(len(ranks))).astype(np.float32)
        """Each entry as `GamutTables.members` has it."""
        self.entries = self._list_entries(matcher, grain, cast)

        steps = _channel_signals(space, np.linspace(0, 255, cells + 1))
        offsets = aligned_empty(self.entries.signals.size)
        self._grid = _Grid(
            steps, np.zeros(nodes, bool), np.ones(1, np.int64), offsets, new_mixture()
        )
        # Rows are used from the top down, so most of this memory is never touched.
        columns = (aligned_empty(4 * (nodes + 1)) for _ in range(4))
        self._tables = GamutTables(cells, channels, np.zeros(nodes, np.uint32), *columns)
        self._lock = threading.Lock()

    def _list_entries(self, matcher: Matcher, grain: _Grain, cast: float) -> _Entries:
        first_with = {matcher.palette[index].tobytes(): index for index in matcher.usable[::-1]}
        indices = np.resize(sorted(first_with.values()), -(-len(first_with) // LANES) * LANES)
        signals, perceptual = self.signals[indices, :3], matcher.space.perceptual
        axes = np.eye(3, 4, dtype=np.float32)
        if perceptual:
            dots = dot_space.make_dots(signals, indices, grain.stray_cost)
        else:
            axes[:, :3] = matcher.space.matrix.T
            no_chroma = aligned(np.zeros(len(indices)))
            dots = dot_space.Dots(search_table(signals, indices), no_chroma, np.float32(0))
        table = search_table(signals, self.labels[indices])
        return _Entries(perceptual, _choose_weights(grain, cast), axes, table, dots)

    def tables_for(self, rgb: U8Array) -> GamutTables:
        """Return the tables, with mixtures around each of these colours (flat and read-only)."""
        # Binding may compile. Under the lock, that would freeze a window that waits for it.
        fill = bind(_fill, rgb, self._tables, self._grid, self.entries)
        with self._lock:
            fill()
        return self._tables


def gamut_for_diffusion(matcher: Matcher) -> Gamut:
    return _make_gamut(matcher, _COARSE_CELLS, _DIFFUSION_GRAIN)


def gamut_for_patterns(matcher: Matcher) -> Gamut:
    cells = _FINE_CELLS if mixer_for(matcher).spacing < _FINE_SPACING else _COARSE_CELLS
    return _make_gamut(matcher, cells, _PATTERN_GRAIN)


@functools.lru_cache(maxsize=4)  # pictures, tiles and threads share one
def _make_gamut(matcher: Matcher, cells: int, grain: _Grain) -> Gamut:
    if not matcher.space.perceptual:
        return Gamut(matcher, cells, _TIE_BREAK)
    return Gamut(matcher, cells, grain, _measure_cast(matcher))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_make_gamut.cache_clear)  # a lock may be held


def _choose_weights(grain: _Grain, cast: float) -> _Weights:
    extra = _CAST_GRAIN * cast
    lightness = _LIGHTNESS_WEIGHT * math.sqrt(1 + _CAST_LIGHTNESS * extra)
    weights = lightness, grain.weight + extra, grain.near, grain.tint
    return _Weights(*map(np.float32, (*weights, max(_LIFT, extra))))


def _measure_cast(matcher: Matcher) -> float:
    """Return the chroma of a ramp's best try at a grey: the middle node of a tiny grid."""
    gamut = Gamut(matcher, 2, _TIE_BREAK)
    if (width := _measure_width(gamut.signals[matcher.usable])) >= _RAMP_WIDTH[1]:
        return 0
    tables = gamut.tables_for(read_only(np.full(3, 128, np.uint8)))
    shift = tables.shifts.reshape(-1, 4)[tables.rows[len(tables.rows) // 2]]
    return float(dot_space.chroma_of(shift) * np.interp(width, _RAMP_WIDTH, (1, 0)))


def _measure_width(signals: Floats) -> float:
    """Return how far chroma strays from the line between the darkest entry and the lightest."""
    lightness = dot_space.lightness_of(signals.T)
    dark, light = signals[lightness.argmin()], signals[lightness.argmax()]
    along = (lightness - lightness.min()) / max(np.ptp(lightness), 1e-6)
    return float(dot_space.chroma_of((signals - dark - along[:, None] * (light - dark)).T).max())


def _channel_signals(space: Space, values: Array) -> Floats:
    if space.perceptual:
        return dot_space.channel_signals(values)
    return (np.eye(3, 4)[:, None] * values[:, None] / 255).astype(np.float32)


@inline
def _cell(value: Any, cells: int) -> Any:
    return min(np.int64(np.uintp(value * cells) // np.uintp(255)), cells - 1)


@inline
def _first_node(color: Any, cells: int) -> Any:
    red, green, blue = _cell(color[0], cells), _cell(color[1], cells), _cell(color[2], cells)
    return (red * (cells + 1) + green) * (cells + 1) + blue


@kernel
def _fill(rgb: U8Array, tables: GamutTables, grid: _Grid, entries: _Entries) -> None:
    """Work out the missing mixtures."""
    side = tables.cells + 1
    for pixel in range(rgb.size // 3):
        first = _first_node(channels_at(rgb, pixel), tables.cells)
        if grid.is_ready[np.uintp(first)]:
            continue
        for corner in range(8):
            node = first + ((corner >> 2) * side + (corner >> 1 & 1)) * side + (corner & 1)
            if not tables.rows[node]:
                signal = sum_channels(
                    grid.signals, node // side // side, node // side % side, node % side
                )
                _write_offsets(signal, entries, grid.offsets)
                count = find_nearest_mixture(grid.offsets, grid.mixture)
                _write_row(signal, entries, grid.mixture, count, tables, grid.filled[0])
                tables.rows[node] = grid.filled[0]
                grid.filled[0] += 1
        grid.is_ready[first] = True


@inline
def _write_offsets(signal: Vector, entries: _Entries, offsets: Floats) -> None:
    """Give each entry four coordinates: three for its error, which mix linearly, and one for its
    grain. The best mixture is then the one nearest to the origin.
    """
    weights, axes, zero = entries.weights, entries.axes, np.float32(0)
    brightness, hue, first_weight = signal[0], (zero, zero), np.float32(1)
    if entries.perceptual:
        brightness, hue = dot_space.brightness_of(signal), dot_space.hue_of(signal)
        slope = np.float32(0.5) / dot_space.lightness_of(signal)  # a square root's
        first_weight = weights.lightness * slope
    aim = (brightness, signal[1], signal[2])
    gap = np.sqrt(nearest(entries.dots.points, aim[0], aim[1], aim[2])[1])
    nearness = 1 + (weights.near / (gap + _LEAST_GAP)) ** 2
    per_grain = weights.grain * nearness / (2 * weights.lift)
    first_weight /= np.float32(nearness)
    for group in range(0, offsets.size, GROUP):
        first = (simd.load16(entries.signals, group) - signal[0]) * first_weight
        second = simd.load16(entries.signals, group + LANES) - signal[1]
        third = simd.load16(entries.signals, group + 2 * LANES) - signal[2]
        for axis in range(3):
            error = first * axes[0, axis] + second * axes[1, axis] + third * axes[2, axis]
            simd.store(offsets, group + axis * LANES, error)
        grain = dot_space.dot_costs(entries.dots, group, aim, hue)
        grain += (second * second + third * third) * weights.tint
        simd.store(offsets, group + 3 * LANES, grain * per_grain + weights.lift)


@inline
def _write_row(
    signal: Vector, entries: _Entries, mixture: Mixture, count: int, tables: GamutTables, row: int
) -> None:
    shift = spread = simd.spread4(0.0)
    for lane in range(MEMBERS):
        member = point_at(entries.signals, mixture.members[min(lane, count - 1)])
        share = mixture.shares[lane] if lane < count else np.float32(0)
        tables.members[4 * row + lane], tables.shares[4 * row + lane] = member[3], share
        offset = (member - signal) * (1 - simd.load4(UNITS, 12))
        shift += offset * share
        spread = simd.maximum(spread, simd.maximum(offset, 0 - offset))
    if not entries.perceptual and dot(shift, shift) < _NO_SHIFT * _NO_SHIFT:
        shift = simd.spread4(0.0)
    simd.store(tables.shifts, 4 * row, shift)
    simd.store(tables.spreads, 4 * row, spread)


@inline
def surrounding_nodes(tables: GamutTables, color: Any) -> tuple[Any, Vector]:
    """Return where the rows of four nodes around the colour start, and each node's weight.

    They are the corners of one of the cell's six tetrahedra. All of those share the cell's
    diagonal, so that a grey depends on grey nodes alone.
    """
    cells, side = tables.cells, tables.cells + 1
    # How far into the cell each channel is, of 255, above the step that is sorted along with it.
    red = (color[0] * cells - 255 * _cell(color[0], cells)) << 16 | side * side
    green = (color[1] * cells - 255 * _cell(color[1], cells)) << 16 | side
    blue = (color[2] * cells - 255 * _cell(color[2], cells)) << 16 | 1
    most, least = max(red, green, blue), min(red, green, blue)
    middle = red + green + blue - most - least
    first = _first_node(color, cells)
    second = first + (most & 0xFFFF)
    third = second + (middle & 0xFFFF)
    starts = (
        4 * np.int64(tables.rows[np.uintp(first)]),
        4 * np.int64(tables.rows[np.uintp(second)]),
        4 * np.int64(tables.rows[np.uintp(third)]),
        4 * np.int64(tables.rows[np.uintp(third + (least & 0xFFFF))]),
    )
    weights = (
        np.float32(255 - (most >> 16)) * np.float32(1 / 255),
        np.float32((most >> 16) - (middle >> 16)) * np.float32(1 / 255),
        np.float32((middle >> 16) - (least >> 16)) * np.float32(1 / 255),
        np.float32(least >> 16) * np.float32(1 / 255),
    )
    return starts, weights


@inline
def _blend(column: Floats, starts: Any, weights: Any) -> Vector:
    return (
        simd.load4(column, starts[0]) * weights[0] + simd.load4(column, starts[1]) * weights[1]
    ) + (simd.load4(column, starts[2]) * weights[2] + simd.load4(column, starts[3]) * weights[3])


@inline
def find_mixture(tables: GamutTables, color: Any) -> tuple[Vector, Vector]:
    """Return the signal of the colour's mixture, and how far its members spread along each axis."""
    starts, weights = surrounding_nodes(tables, color)
    signal = sum_channels(tables.channels, color[0], color[1], color[2])
    return signal + _blend(tables.shifts, starts, weights), _blend(tables.spreads, starts, weights)
