"""Dithers each tile alone, so that equal tiles stay equal, in one file or across many."""

import itertools

import numpy as np

from ..arrays import Array, U8Array, read_only
from ..dithers import Dither
from ..dithers.base import DitherInput

# Whether a tile is mirrored horizontally, and vertically.
Flip = tuple[bool, bool]
FLIPS: tuple[Flip, ...] = ((False, False), (True, False), (False, True), (True, True))


def flip_tile(tile: Array, flip: Flip) -> Array:
    return tile[:: -1 if flip[1] else 1, :: -1 if flip[0] else 1]


def dither_by_tiles(
    dither: Dither, image: DitherInput, size: tuple[int, int], origin: tuple[int, int], flips: bool
) -> U8Array:
    """The image's corner lies at `origin` on the tile grid. `flips` keeps mirror images alike."""
    indices = image.new_indices()
    done: dict[tuple[int, bytes], U8Array] = {}
    opaque = np.broadcast_to(True, indices.shape) if image.opaque is None else image.opaque
    rows, columns = (
        _spans(image.height, size[1], origin[1]),
        _spans(image.width, size[0], origin[0]),
    )
    for area in itertools.product(rows, columns):
        tile = np.dstack([image.rgb[area], opaque[area]])
        content, flip = min(
            (flip_tile(tile, flip).tobytes(), flip) for flip in FLIPS[: 4 if flips else 1]
        )
        if (key := (len(tile), content)) not in done:
            upright = flip_tile(tile, flip)
            mask = None if upright[..., 3].all() else upright[..., 3] > 0
            done[key] = dither(
                image._replace(rgb=read_only(upright[..., :3]), opaque=mask, frame=0)
            )
        indices[area] = flip_tile(done[key], flip)
    return indices


def _spans(length: int, side: int, origin: int) -> list[slice]:
    return [slice(max(start, 0), start + side) for start in range(-(origin % side), length, side)]
