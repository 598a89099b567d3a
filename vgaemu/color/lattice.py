"""Rounding to the colours that the DAC can show."""

import numpy as np

from ..arrays import Array, Bytes
from ..palette import LEVELS
from .spaces import SPACES, Space

_CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T
_LEVELS = {6: LEVELS, 8: np.arange(256, dtype=np.uint8)}


def snap(points: Array, space: Space, dac_bits: int) -> Bytes:
    """For each point, the nearest in `space` of the eight DAC colours around it."""
    levels = _LEVELS[dac_bits]
    if space is SPACES["rgb"]:  # each channel can be rounded by itself
        return levels[np.searchsorted(levels[:-1] / 2 + levels[1:] / 2, points)]
    below = np.searchsorted(levels[1:-1], space.to_rgb(points), "right")
    corners = levels.take(below[:, None] + _CORNERS)
    offsets = space.from_rgb(corners) - points[:, None]
    return corners[np.arange(len(points)), np.einsum("ijk,ijk->ij", offsets, offsets).argmin(1)]
