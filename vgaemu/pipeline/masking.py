"""A frame made ready for quantizing: at its final size, and with each pixel opaque or clear."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bytes, Mask, frozen, strips
from ..color.spaces import LINEAR
from ..picture import Frame, Picture, TrueColor
from .options import Options
from .resize import canvas_size, encode_light, fitted


@dataclass(frozen=True, eq=False)
class MaskedFrame:
    """`frame` is centred on `canvas`. `opaque` is None when every pixel is."""

    frame: Frame
    canvas: tuple[int, int]
    opaque: Mask | None
    own_transparent: int | None
    """The transparent index that the file had."""
    clear_border: bool

    @cached_property
    def rgb(self) -> Bytes:
        """Contiguous, with black under clear pixels so that what was there counts for nothing."""
        source = self.frame.to_rgb()
        if self.opaque is None and source.flags.c_contiguous:
            return frozen(source)
        rgb = np.empty(source.shape, np.uint8)
        for channel in range(3):  # several times quicker than numpy's loop over three bytes
            np.multiply(
                source[..., channel],
                True if self.opaque is None else self.opaque,
                out=rgb[..., channel],
            )
        return frozen(rgb)

    @property
    def needs_black(self) -> bool:
        return self.frame.size != self.canvas and not self.clear_border

    @property
    def needs_transparent(self) -> bool:
        return self.opaque is not None or self.own_transparent is not None


def fit_and_mask(frame: Frame, options: Options) -> MaskedFrame:
    own = frame.transparent if isinstance(frame, Picture) else None
    canvas = canvas_size(frame, options)
    if options.key_color:
        frame, key_index = _keyed(frame, options.key_color)
        own = key_index if own is None else own
    frame = fitted(frame, options)
    alpha = _alpha(frame)
    if alpha is not None and options.matte and ((alpha > 0) & (alpha < 255)).any():
        frame = TrueColor(_matted(frame.to_rgba(), options.matte), frame.duration, frame.offset)
    opaque = None
    if alpha is not None and alpha.min() < options.alpha_threshold:
        opaque = alpha >= options.alpha_threshold
    # A screen's border is black; around a sprite it is clear.
    is_sprite = opaque is not None or own is not None or options.transparent_index is not None
    return MaskedFrame(frame, canvas, opaque, own, clear_border=is_sprite and not options.mode)


def _alpha(frame: Frame) -> Bytes | None:
    if isinstance(frame, TrueColor):
        return frame.pixels[..., 3] if frame.pixels.shape[2] == 4 else None
    if frame.transparent is None:
        return frame.alpha
    return (frame.indices != frame.transparent) * (
        np.uint8(255) if frame.alpha is None else frame.alpha
    )


def _keyed(frame: Frame, key: tuple[int, int, int]) -> tuple[Frame, int | None]:
    """The frame with the key colour clear, and the index that the colour had."""
    rgba = frame.to_rgba().copy()
    is_key = (rgba[..., 0] == key[0]) & (rgba[..., 1] == key[1]) & (rgba[..., 2] == key[2])
    rgba[is_key, 3] = 0
    if isinstance(frame, TrueColor):
        return replace(frame, pixels=rgba), None
    index = int(frame.indices[is_key].min()) if is_key.any() else None
    return replace(frame, alpha=rgba[..., 3]), index


def _matted(rgba: Bytes, matte: tuple[int, int, int]) -> Bytes:
    """Soft pixels blended with the matte, in linear light."""
    blended = rgba[..., :3].copy()
    for rows in strips(*rgba.shape[:2]):
        soft = rgba[rows, :, 3] < 255
        pixels = rgba[rows][soft]
        share = pixels[:, 3:] / np.float32(255)
        light = LINEAR[pixels[:, :3]] * share + LINEAR[list(matte)] * (1 - share)
        blended[rows][soft] = encode_light(light)
    return blended
