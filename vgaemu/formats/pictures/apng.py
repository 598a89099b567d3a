"""Composites an animated PNG's frames, because Pillow lets the fallback image show through them."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from ...picture import Frame, Picture, TrueColor
from ..base import FormatError, check_size, make_picture, truncation_error, unpack_fields

Chunk = tuple[bytes, memoryview]
Decoder = Callable[[tuple[int, int], bytes], Frame]
_DISPOSE_BACKGROUND, _DISPOSE_PREVIOUS = 1, 2  # what happens to a frame's area after it is shown


class _Subimage(NamedTuple):
    size: tuple[int, int]
    area: tuple[slice, slice]
    duration: float | None
    disposal: int
    blends: bool
    data: list[memoryview]


def _parse_subimages(chunks: Sequence[Chunk], canvas: tuple[int, int]) -> list[_Subimage]:
    """Return the subimages. Pixels before the first fcTL are the fallback, and are skipped."""
    subimages = []
    for name, content in chunks:
        if name == b"fcTL":
            width, height, left, top, ticks, rate, disposal, blends = unpack_fields(
                ">4xIIIIHHBB", bytes(content), what="a frame"
            )
            if not (0 < width <= canvas[0] - left and 0 < height <= canvas[1] - top):
                raise FormatError("it is damaged: a frame lies outside the picture")
            area = np.s_[top : top + height, left : left + width]
            duration = ticks / (rate or 100) or None
            subimages.append(_Subimage((width, height), area, duration, disposal, blends > 0, []))
        elif subimages and name in (b"IDAT", b"fdAT"):
            subimages[-1].data.append(content if name == b"IDAT" else content[4:])
    return subimages


class _Canvas:
    """Holds colours, and also indices until a translucent pixel is blended with one below it."""

    def __init__(self, size: tuple[int, int]) -> None:
        self.rgba = np.zeros((size[1], size[0], 4), np.uint8)
        self.indices = np.zeros((size[1], size[0]), np.uint8)
        self.is_mixed = False

    def draw(self, new: Frame, subimage: _Subimage) -> None:
        rgba, below = new.to_rgba(), self.rgba[subimage.area]
        alpha = rgba[..., 3]
        if isinstance(new, Picture):
            np.copyto(
                self.indices[subimage.area], new.indices, where=(alpha > 0) | (not subimage.blends)
            )
        if subimage.blends and alpha.min() < 255:
            self.is_mixed |= bool(((alpha > 0) & (alpha < 255) & (below[..., 3] > 0)).any())
            rgba = np.asarray(Image.alpha_composite(Image.fromarray(below), Image.fromarray(rgba)))
        below[:] = rgba

    def to_frame(self, like: Frame) -> Frame:
        alpha = self.rgba[..., 3]
        is_opaque = alpha.min() == 255
        if not isinstance(like, Picture) or self.is_mixed:
            return TrueColor(self.rgba[..., : 3 if is_opaque else 4].copy())
        indices = self.indices.copy()
        if like.transparent is not None:
            indices[alpha == 0] = like.transparent
        needs_alpha = like.alpha is not None or (like.transparent is None and not is_opaque)
        own_alpha = alpha.copy() if needs_alpha else None
        return make_picture(
            indices, like.palette.rgb, transparent=like.transparent, alpha=own_alpha
        )


def decode_frames(
    chunks: Sequence[Chunk], size: tuple[int, int], count: int, wanted: int | None, decode: Decoder
) -> Iterator[Frame]:
    """Yield the first `wanted` of the `count` frames that the file declares."""
    subimages, canvas = _parse_subimages(chunks, size), _Canvas(size)
    needed = min(count, wanted or count)
    check_size(*size, needed)
    if len(subimages) < needed:
        raise truncation_error("the animation")
    for subimage in itertools.islice(subimages, needed):
        before = canvas.rgba[subimage.area].copy(), canvas.indices[subimage.area].copy()
        new = decode(subimage.size, b"".join(subimage.data))
        canvas.draw(new, subimage)
        duration = subimage.duration if count > 1 else None
        yield replace(canvas.to_frame(new), duration=duration, offset=new.offset)
        if subimage.disposal == _DISPOSE_PREVIOUS:
            canvas.rgba[subimage.area], canvas.indices[subimage.area] = before
        elif subimage.disposal == _DISPOSE_BACKGROUND:
            canvas.rgba[subimage.area] = 0
