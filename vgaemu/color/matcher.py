"""From an 8-bit colour to its palette index: the exact search, behind a cache of whole colours.

A search first tries the neighbours of an entry that served a similar colour, and stops there if
that is provably enough. Threads share the cache without a lock. A slot is one word that holds both
colour and index, and the index depends on the colour alone, so a race can only repeat a search.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, U8Array, read_only
from ..kernels import simd
from ..kernels.jit import channels_at, inline, kernel
from ..kernels.simd import LANES, Vector
from .search import GROUP, distances, group_tables, lowest_label, nearest, neighbors, search_table
from .spaces import LINEAR, LINEAR_TO_LMS, Space

CACHE_BITS = 16  # a larger cache misses less, but falls out of the CPU's own
_GOLDEN = 0x9E3779B1  # 2³² / φ: multiplying by it scatters neighbouring colours
_SLACK = 0.25  # covers the rounding in the order of the neighbours
_LAST_CELL = 64**3 - 1
_MATRIX = 3 * 256 * 4  # where the matrix starts in the conversion table


class MatchTables(NamedTuple):
    perceptual: bool
    cache: Ints  # 0xBBGGRR above an index, at the colour's hash
    conversion: Floats  # from a colour to its point in the space
    entries: Floats  # a search table
    neighbors: Floats  # for each entry, a search table of the nearest
    reach: Floats  # for each entry, the distance beyond which all but its neighbours lie
    guesses: U8Array  # for each 4-bit cell, an entry to start from
    inverse: U8Array  # an inverse colormap, or nothing


class Matcher:
    """Matches colours to the `usable` entries of `palette` (n × 3) in `space`.

    An `inverse` colormap (64 × 64 × 64 indices) replaces the search.
    """

    is_fixed = False

    def __init__(
        self, palette: U8Array, usable: Ints, space: Space, inverse: U8Array | None = None
    ) -> None:
        self.palette, self.usable, self.space = palette, usable, space
        self.points = space.from_rgb(palette[usable])
        self.inverse = np.empty(0, np.uint8) if inverse is None else inverse.ravel()

    @functools.cached_property
    def neighbors(self) -> Ints:
        """256 × 16: each usable entry, and the usable entries nearest to it."""
        near = np.zeros((256, LANES), np.intp)
        near[self.usable] = self.usable[neighbors(self.points)]
        return near

    @functools.cached_property
    def tables(self) -> MatchTables:
        points = np.zeros((256, 3), np.float32)
        points[self.usable] = self.points
        reach = np.sqrt(((points[self.neighbors[:, -1]] - points) ** 2).sum(1)) - _SLACK
        return MatchTables(
            perceptual=self.space.perceptual,
            cache=new_cache(),
            conversion=_conversion_table(self.space),
            entries=search_table(self.points, self.usable),
            neighbors=group_tables(points, self.neighbors),
            reach=reach if len(self.usable) > LANES else np.full_like(reach, np.inf),
            guesses=np.full(16**3, self.usable[0], np.uint8),
            inverse=self.inverse,
        )

    @functools.cached_property
    def _cells(self) -> Ints:
        """Each 6-bit cell's index + 1, or 0 until it is known."""
        return np.zeros(_LAST_CELL + 1, np.uint16)

    def match(self, rgb: U8Array, out: U8Array | None = None, roughly: bool = False) -> U8Array:
        """Return the index for each colour (… × 3). `out` must be contiguous. `roughly`
        matches the middle of each colour's 6-bit cell, for a fifth of the searches.
        """
        indices = np.empty(rgb.shape[:-1], np.uint8) if out is None else out
        pixels, flat = read_only(rgb).reshape(-1), indices.reshape(-1)
        if self.inverse.size:
            _look_up_all(pixels, self.inverse, flat)
        elif roughly:
            _match_cells(pixels, self.tables, self._cells, flat)
        else:
            _match_all(pixels, self.tables, flat)
        return indices


def new_cache() -> Ints:
    cache = np.zeros(1 << CACHE_BITS, np.uint32)
    cache[0] = 1 << 8  # black belongs in slot 0, which must not seem to hold it already
    return cache


@functools.cache
def _conversion_table(space: Space) -> Floats:
    """Rows of 4: each channel's share for each of its values, then for a perceptual space the
    matrix's three columns and the offset.
    """
    rows = np.zeros((3 * 256 + 4, 4), np.float32)
    first, values = (LINEAR_TO_LMS, LINEAR) if space.perceptual else (space.matrix, np.arange(256))
    rows[:768, :3] = (first.T[:, None, :] * values[:, None]).reshape(768, 3)
    if space.perceptual:
        rows[768:, :3] = [*space.matrix.T, space.offset]
        return rows.ravel()
    rows[:256, :3] += space.offset
    return rows[:768].ravel()


@inline
def sum_channels(table: Floats, red: Any, green: Any, blue: Any) -> Vector:
    """Add up the three rows that a colour picks from a table of 3 × n × 4."""
    length = table.shape[1]
    greens, blues = 4 * (length + green), 4 * (2 * length + blue)
    return simd.load4(table, 4 * red) + (simd.load4(table, greens) + simd.load4(table, blues))


@inline
def cube_root(value: Vector) -> Vector:
    value = simd.maximum(value, 1e-20)
    root = simd.rough_cbrt(value)
    cube = root * root * root  # one step of Halley's method leaves an error of 1 in 40,000
    return root * (cube + value + value) / (cube + cube + value)


@inline
def scatter(color: Any, bits: int) -> Any:
    """Return a hash of the colour, of so many bits."""
    return np.uintp(np.uint32(color * _GOLDEN) >> (32 - bits))


@inline
def _cell_of(red: int, green: int, blue: int) -> Any:
    return np.uintp(red >> 2 << 12 | green >> 2 << 6 | blue >> 2)


@kernel
def _look_up_all(rgb: U8Array, inverse: U8Array, indices: U8Array) -> None:
    for pixel in range(indices.size):
        red, green, blue = channels_at(rgb, pixel)
        indices[pixel] = inverse[_cell_of(red, green, blue)]


@inline
def point_of(tables: MatchTables, red: Any, green: Any, blue: Any) -> Vector:
    conversion = tables.conversion
    point = (
        simd.load4(conversion, 4 * red)
        + simd.load4(conversion, 4 * (256 + green))
        + simd.load4(conversion, 4 * (512 + blue))
    )
    if tables.perceptual:
        root = cube_root(point)
        point = simd.load4(conversion, _MATRIX + 12)
        for axis in range(3):
            point += simd.load4(conversion, _MATRIX + 4 * axis) * root[axis]
    return point


@inline
def search(tables: MatchTables, red: Any, green: Any, blue: Any) -> int:
    if tables.inverse.size:
        return int(tables.inverse[_cell_of(red, green, blue)])
    point, nearby = point_of(tables, red, green, blue), tables.neighbors
    cell = np.uintp(red >> 4 << 8 | green >> 4 << 4 | blue >> 4)
    guess = tables.guesses[cell]
    around = distances(nearby, GROUP * guess, point[0], point[1], point[2])
    least = simd.smallest(around)
    # By the triangle inequality, no entry beyond the guess's neighbours can then be as near.
    if np.sqrt(around[0]) + np.sqrt(least) < tables.reach[guess]:
        return lowest_label(around, least, simd.load16(nearby, GROUP * guess + 3 * LANES))
    tables.guesses[cell] = index = nearest(tables.entries, point[0], point[1], point[2])[0]
    return index


@inline
def match(tables: MatchTables, color: Any) -> Any:
    """Return the index for the colour 0xBBGGRR."""
    cache, slot = tables.cache, scatter(color, CACHE_BITS)
    held = np.int64(cache[slot])
    if held >> 8 == color:
        return held & 255
    index = search(tables, color & 255, color >> 8 & 255, color >> 16)
    cache[slot] = color << 8 | index
    return index


@kernel
def _match_all(rgb: U8Array, tables: MatchTables, indices: U8Array) -> None:
    for pixel in range(indices.size):
        red, green, blue = channels_at(rgb, pixel)
        indices[pixel] = match(tables, red | green << 8 | blue << 16)


@kernel
def _match_cells(rgb: U8Array, tables: MatchTables, cells: Ints, indices: U8Array) -> None:
    for pixel in range(indices.size):
        red, green, blue = channels_at(rgb, pixel)
        cell = _cell_of(red, green, blue)
        if not cells[cell]:
            within = 0 if cell == 0 else 3 if cell == _LAST_CELL else 2  # black and white are exact
            red, green, blue = red & ~3 | within, green & ~3 | within, blue & ~3 | within
            cells[cell] = search(tables, red, green, blue) + 1
        indices[pixel] = cells[cell] - 1
