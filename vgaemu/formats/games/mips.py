"""A Quake texture's smaller copies, averaged in linear light."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...arrays import Array, Bytes, Floats
from ...color.search import nearest_points
from ...color.spaces import LINEAR, light_to_oklab
from ...palette import padded

LEVELS = 4
FIRST_FULLBRIGHT = 224


def _quarters(values: Array) -> list[Array]:
    """The four corners of each block of 2 × 2."""
    return [values[row::2, column::2] for row in (0, 1) for column in (0, 1)]


def _halved(values: Array) -> Floats:
    return np.add.reduce(_quarters(values), dtype=np.float32) / 4


def mips(indices: Bytes, rgb: Bytes, usable: Sequence[int], clear: int | None) -> Iterator[Bytes]:
    """All four levels, from the full size down, in the `usable` entries.

    A pixel is clear if most of those under it are, and glows if most of the opaque ones do.
    """
    yield indices
    entry_light = LINEAR[padded(rgb)]
    entries = np.array([entry for entry in usable if entry < len(rgb) and entry != clear], int)
    opaque = np.ones(indices.shape, bool) if clear is None else indices != clear
    coverage, glow = opaque, opaque & (indices >= FIRST_FULLBRIGHT)
    light = entry_light[indices] * opaque[..., None]
    lowest = highest = indices
    for _ in range(1, LEVELS):
        coverage, glow, light = _halved(coverage), _halved(glow), _halved(light)
        lowest, highest = np.min(_quarters(lowest), 0), np.max(_quarters(highest), 0)
        level = lowest.copy()  # an area of one index keeps it, and does not turn into a twin
        mixed, glows = (lowest != highest) & (coverage >= 0.5), glow > coverage / 2
        for glowing in (False, True):
            alike = entries[(entries >= FIRST_FULLBRIGHT) == glowing]
            choices, where = alike if len(alike) else entries, mixed & (glows == glowing)
            if len(choices) and where.any():
                wanted = light_to_oklab(light[where] / coverage[where, None])
                nearest, _ = nearest_points(wanted, light_to_oklab(entry_light[choices]))
                level[where] = choices[nearest]
        if clear is not None:
            level[coverage < 0.5] = clear
        yield level
