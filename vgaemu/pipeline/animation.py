"""The frames of one file, which share a palette and do not shimmer where they are still."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..errors import OptionError
from ..kernels.threads import for_each
from ..picture import Frame, Picture, without_border
from .colormap import Colormap
from .indexed import in_own_palette, keeps_palette
from .mapping import map_pixels
from .masking import MaskedFrame, fit_and_mask
from .options import Options
from .sharing import SharedPaletteBuilder
from .stages import quantize_frame

# How far a channel may drift and still count as still: the noise of video and JPEG frames.
_STILL = 2


def convert_frames(frames: Sequence[Frame], options: Options, live_dac: bool) -> list[Picture]:
    """A file's frames. An indexed one changes no more than the options ask.

    `live_dac` says that palette changes are part of the animation.
    """
    kept = [f for f in frames if isinstance(f, Picture) and keeps_palette(f, options)]
    if len(kept) == len(frames):
        if live_dac or len({(frame.palette, frame.transparent) for frame in kept}) == 1:
            pictures = in_own_palette(kept, options)
            if len(frames) > 1 and (options.mode or options.size) and not options.tile:
                return _held_still(pictures, (fit_and_mask(frame, options) for frame in frames))
            return pictures
        if "dac_bits" not in options.given:
            options = replace(options, dac_bits=8)  # merging palettes should change no colour
    if len(frames) == 1:
        return [quantize_frame(frames[0], options)]
    return animate(frames, options)


def animate(
    frames: Sequence[Frame], options: Options, colormap: Colormap | None = None
) -> list[Picture]:
    if not frames:
        raise OptionError("an animation needs at least one frame")
    if len({frame.size for frame in frames}) > 1 and not (options.mode or options.size):
        raise OptionError("the frames differ in size; give size or mode to fit them to one")
    if colormap is None:
        builder = SharedPaletteBuilder(options)
        for_each(lambda frame: builder.add([frame]), frames)
        colormap = builder.colormap()
    masked_frames = [fit_and_mask(frame, options) for frame in frames]
    if any(masked.clear_border for masked in masked_frames):
        masked_frames = [replace(masked, clear_border=True) for masked in masked_frames]
    pictures: dict[int, Picture] = {}

    def map_frame(number: int) -> None:
        pictures[number] = map_pixels(masked_frames[number], colormap, options, number)

    for_each(map_frame, range(len(frames)))
    ordered = [pictures[number] for number in range(len(frames))]
    return ordered if colormap.flat or options.tile else _held_still(ordered, masked_frames)


def _held_still(pictures: list[Picture], masked_frames: Iterable[MaskedFrame]) -> list[Picture]:
    """A pixel keeps its index until its colour changes, whatever the dither would do."""
    anchor = np.empty(0, np.int16)  # each pixel's colour when its index was last chosen
    for number, (picture, masked) in enumerate(zip(pictures, masked_frames, strict=True)):
        rgb, before = masked.rgb.astype(np.int16), pictures[number - 1]
        if anchor.shape != rgb.shape or before.palette != picture.palette:
            anchor = rgb
            continue
        now, then = (without_border(p, masked.frame.size).indices for p in (picture, before))
        drift = np.abs(rgb - anchor)
        still = np.maximum(np.maximum(drift[..., 0], drift[..., 1]), drift[..., 2]) <= _STILL
        still &= (picture.palette.rgb.take(now, axis=0) != masked.rgb).any(-1) | ~drift.any(-1)
        if picture.transparent is not None:
            still &= (now != picture.transparent) & (then != picture.transparent)
        if isinstance(masked.frame, Picture) and masked.frame.palette == picture.palette:
            still &= now != masked.frame.indices
        np.copyto(now, then, where=still)
        np.copyto(anchor, rgb, where=~still[..., None])
    return pictures
