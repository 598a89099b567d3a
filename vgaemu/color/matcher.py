"""From an 8-bit colour to its palette index: the exact search, behind a cache of whole colours.

Threads share the cache without a lock. A slot is one word that holds both colour and index, and
the index depends on the colour alone, so a race can only repeat a search.
"""

from typing import Any

import numpy as np

from ..arrays import Bytes, Floats, Ints, frozen
from ..kernels import simd
from ..kernels.jit import channels_at, inline, kernel
from ..kernels.simd import Vector
from .search import nearest, search_table
from .spaces import LIGHT_TO_CONES, LINEAR, Space

_CACHE_BITS = 18  # a photo has some 100,000 colours
_GOLDEN = 0x9E3779B1  # 2³² / φ: multiplying by it scatters neighbouring colours
_MATRIX = 3 * 256 * 4  # where the matrix starts in the conversion table

# The cache, the conversion table, the search table, and an inverse colormap or nothing.
Tables = tuple[Ints, Floats, Floats, Bytes]


class Matcher:
    """Matches colours to the `usable` entries of `palette` (n × 3) in `space`.

    An `inverse` colormap (64 × 64 × 64 indices) replaces the search.
    """

    def __init__(
        self, palette: Bytes, usable: Ints, space: Space, inverse: Bytes | None = None
    ) -> None:
        self.palette, self.usable, self.space = palette, usable, space
        self.points = space.from_rgb(palette[usable])
        cache = np.zeros(1 << _CACHE_BITS, np.uint32)
        cache[0] = 1 << 8  # black belongs in slot 0, which must not seem to hold it already
        self.tables: Tables = (
            cache,
            _conversion_table(space),
            search_table(self.points, usable),
            np.empty(0, np.uint8) if inverse is None else inverse.ravel(),
        )

    def match(self, rgb: Bytes, out: Bytes | None = None, roughly: bool = False) -> Bytes:
        """The index for each colour (… × 3). `out` must be contiguous. `roughly` matches the
        middle of each colour's 6-bit cell, which needs a fifth of the searches.
        """
        indices = np.empty(rgb.shape[:-1], np.uint8) if out is None else out
        kept, added = (0xFCFCFC, 0x020202) if roughly else (0xFFFFFF, 0)
        _match_all(frozen(rgb).reshape(-1), kept, added, self.tables, indices.reshape(-1))
        return indices


def _conversion_table(space: Space) -> Floats:
    """Rows of 4: each channel's share for each of its values, then for a perceptual space the
    matrix's three columns and the offset.
    """
    rows = np.zeros((3 * 256 + 4, 4), np.float32)
    first, values = (LIGHT_TO_CONES, LINEAR) if space.perceptual else (space.matrix, np.arange(256))
    rows[:768, :3] = (first.T[:, None, :] * values[:, None]).reshape(768, 3)
    if space.perceptual:
        rows[768:, :3] = [*space.matrix.T, space.offset]
        return rows.ravel()
    rows[:256, :3] += space.offset
    return rows[:768].ravel()


@inline
def cube_root(value: Vector) -> Vector:
    value = simd.maximum(value, 1e-20)
    root = simd.rough_cbrt(value)
    for _ in range(2):  # Halley's method triples the correct digits each time
        cube = root * root * root
        root *= (cube + value + value) / (cube + cube + value)
    return root


@inline
def scatter(color: Any, bits: int) -> Any:
    """A hash of so many bits."""
    return np.uintp(np.uint32(color * _GOLDEN) >> (32 - bits))


@inline
def match(tables: Tables, color: Any) -> int:
    """The index for 0xBBGGRR."""
    cache, conversion, table, inverse = tables
    slot = scatter(color, _CACHE_BITS)
    held = np.int64(cache[slot])
    if held >> 8 == color:
        return held & 255  # type: ignore[return-value]
    red, green, blue = color & 255, color >> 8 & 255, color >> 16
    if inverse.size:
        index = int(inverse[red >> 2 << 12 | green >> 2 << 6 | blue >> 2])
    else:
        point = (
            simd.load4(conversion, 4 * red)
            + simd.load4(conversion, 4 * (256 + green))
            + simd.load4(conversion, 4 * (512 + blue))
        )
        if conversion.size > _MATRIX:
            root = cube_root(point)
            point = simd.load4(conversion, _MATRIX + 12)
            for axis in range(3):
                point += simd.load4(conversion, _MATRIX + 4 * axis) * root[axis]
        index = nearest(table, point[0], point[1], point[2])[0]
    cache[slot] = color << 8 | index
    return index


@kernel
def _match_all(rgb: Bytes, kept: int, added: int, tables: Tables, indices: Bytes) -> None:
    for pixel in range(indices.size):
        red, green, blue = channels_at(rgb, pixel)
        indices[pixel] = match(tables, (red | green << 8 | blue << 16) & kept | added)
