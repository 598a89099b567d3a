"""Gives a frame's pixels their indices in a finished palette."""

from dataclasses import replace

import numpy as np

from ..arrays import Bytes, Mask, frozen
from ..dithers import DITHERS, Dither
from ..dithers.base import DitherInput
from ..palette import padded
from ..picture import Cycle, Picture, centered
from .colormap import Colormap
from .masking import MaskedFrame
from .options import Options


def map_pixels(
    masked: MaskedFrame, colormap: Colormap, options: Options, number: int = 0
) -> Picture:
    """`number` is the frame's place in an animation."""
    frame, slots = masked.frame, colormap.slots
    settled = _settled(frame, colormap) if isinstance(frame, Picture) else None
    if settled is not None and masked.opaque is not None:
        settled |= ~masked.opaque
    if isinstance(frame, Picture) and settled is not None and settled.all():
        indices = frame.indices.copy()
    else:
        indices = _dithered(masked, colormap, options, number)
        if isinstance(frame, Picture) and settled is not None:
            np.copyto(indices, frame.indices, where=settled)
    if masked.opaque is not None and slots.transparent is not None:
        np.copyto(indices, np.uint8(slots.transparent), where=~masked.opaque)

    offset = frame.offset
    if frame.size != masked.canvas:
        clear = slots.transparent if masked.clear_border else None
        indices = centered(indices, masked.canvas, slots.darkest if clear is None else clear)
        left, top = (
            (room - side) // 2 for room, side in zip(masked.canvas, frame.size, strict=True)
        )
        offset = offset and (offset[0] + left, offset[1] + top)
    return Picture(
        indices,
        colormap.palette,
        transparent=slots.transparent,
        cycles=_surviving_cycles(frame, colormap) if isinstance(frame, Picture) else (),
        duration=frame.duration,
        offset=offset,
    )


def _surviving_cycles(picture: Picture, colormap: Colormap) -> tuple[Cycle, ...]:
    """The ranges whose colours are where they were."""
    same = (padded(picture.palette.rgb) == padded(colormap.palette.rgb)).all(1)
    return tuple(cycle for cycle in picture.cycles if same[cycle.first : cycle.last + 1].all())


def _settled(picture: Picture, colormap: Colormap) -> Mask:
    """The pixels whose index already means their colour; games tell twin entries apart."""
    shared = colormap.slots.usable[colormap.slots.usable < len(picture.palette)]
    same = np.zeros(256, bool)
    same[shared] = (picture.palette.rgb[shared] == colormap.slots.rgb[shared]).all(1)
    return same[picture.indices]


def _dithered(masked: MaskedFrame, colormap: Colormap, options: Options, number: int) -> Bytes:
    dither = options.dither if options.dither.mixes and not colormap.flat else DITHERS["none"]
    # Only a computed palette is matched roughly: a given one's own colours must match exactly.
    is_given = options.palette or options.base_palette
    roughly = options.effort == "fast" and not colormap.complete and not is_given
    image = DitherInput(masked.rgb, masked.opaque, colormap.matcher, number, roughly)
    return _by_tiles(dither, image, options.tile) if options.tile else dither(image)


def _by_tiles(dither: Dither, image: DitherInput, tile: tuple[int, int]) -> Bytes:
    """Each tile is dithered alone, so equal tiles stay equal, in one file or across many."""
    indices = image.new_indices()
    done: dict[tuple[int, bytes, bytes], Bytes] = {}
    for top in range(0, image.height, tile[1]):
        for left in range(0, image.width, tile[0]):
            area = np.s_[top : top + tile[1], left : left + tile[0]]
            rgb = frozen(image.rgb[area])
            opaque = None if image.opaque is None else image.opaque[area]
            key = len(rgb), rgb.tobytes(), b"" if opaque is None else opaque.tobytes()
            if key not in done:
                done[key] = dither(replace(image, rgb=rgb, opaque=opaque, frame=0))
            indices[area] = done[key]
    return indices
