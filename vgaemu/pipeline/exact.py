"""The check behind `exact`, and the warnings that an artist's colours have been changed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Mask, U8Array, pack, unpack
from ..errors import OptionError, warn
from ..palette import NEAREST_LEVEL, Palette, fits_6_bit_dac, round_to_dac
from ..picture import Picture, TrueColor, opaque_mask
from .frameset import FrameSet
from .prepare import PreparedFrame

_FRAMES_CHECKED = 8  # of a long animation
_SPRITES_CHECKED = 64  # of a sheet
_VISIBLE_STEP = 24  # in a channel's 8-bit steps


def refuse_changes(
    wanted: U8Array, shown: Picture, opaque: Mask | None, number: int = 0, what: str = "palette"
) -> None:
    """Raise an error that names the first opaque pixel that does not show its `wanted` colour."""
    changed = (shown.to_rgb() != wanted).any(-1)
    if opaque is not None:
        changed &= opaque
    if changed.any():
        y, x = np.unravel_index(changed.argmax(), changed.shape)
        frame, count = f" of frame {number}" * bool(number), len(np.unique(pack(wanted[changed])))
        others = f", nor for {count - 1} more" * (count > 1)
        raise OptionError(
            f"the pixel at x={x}, y={y}{frame} is #{wanted[y, x].tobytes().hex()}, and the {what} "
            f"has no entry for that colour{others}; repaint it, or drop exact"
        )


def refuse_rounding(pictures: Sequence[Picture]) -> None:
    """Raise an error if a 6-bit palette would change the colour of an opaque pixel."""
    for number, picture in enumerate(pictures):
        if not fits_6_bit_dac(picture.palette):
            rounded = replace(picture, palette=Palette(round_to_dac(picture.palette.rgb, 6)))
            refuse_changes(picture.to_rgb(), rounded, opaque_mask(picture), number, "6-bit palette")


def warn_of_rounding(frames: FrameSet, palette: Palette) -> None:
    """Warn if true-colour pixel art would have kept its colours, but for the 6-bit DAC."""
    entries = pack(palette.rgb)

    def is_rounded(prepared: PreparedFrame) -> bool:
        if not (isinstance(prepared.frame, TrueColor) and prepared.is_pixel_art):
            return False
        visible = prepared.rgb if prepared.opaque is None else prepared.rgb[prepared.opaque]
        colors = np.unique(pack(visible))
        if len(colors) > 256 or np.isin(colors, entries).all():
            return False
        return bool(np.isin(pack(round_to_dac(unpack(colors), 6)), entries).all())

    some = frames.part(range(0, len(frames), len(frames) // _FRAMES_CHECKED + 1))
    if any(some.map_all(is_rounded, "checking")):
        warn("its colours are moved to the nearest that a 6-bit DAC shows; --dac-bits 8 keeps them")


def warn_of_flattening(frames: FrameSet, pictures: Sequence[Picture]) -> None:
    """Warn if a frame has visible detail, and yet all of its picture has one index."""
    for number, picture in enumerate(pictures[:_SPRITES_CHECKED]):
        shown = picture.indices[opaque_mask(picture)]
        if not shown.size or shown.min() != shown.max():
            continue
        frame = frames.part(range(number, number + 1)).first()
        visible = frame.rgb.reshape(-1, 3) if frame.opaque is None else frame.rgb[frame.opaque]
        if visible.size and np.ptp(visible, axis=0).max() > _VISIBLE_STEP:
            warn(
                f"{f'frame {number}' if len(pictures) > 1 else 'it'} becomes one flat colour, as "
                "the palette has no nearer shades; more --contrast, or another --dither, may keep "
                "its details"
            )
            return


def warn_of_lost_entry(frames: FrameSet, palette: Palette, transparent: int) -> None:
    """Warn if opaque pixel art has a colour that only the transparent entry holds."""
    entries = pack(NEAREST_LEVEL.take(palette.rgb))
    if transparent >= len(entries) or np.count_nonzero(entries == entries[transparent]) > 1:
        return

    def loses_color(frame: PreparedFrame) -> bool:
        if not frame.is_pixel_art:
            return False
        has_color = pack(NEAREST_LEVEL.take(frame.rgb)) == entries[transparent]
        return bool((has_color if frame.opaque is None else has_color & frame.opaque).any())

    if any(frames.map_all(loses_color, "checking")):
        warn(
            f"entry {transparent} is transparent, so opaque pixels of its colour take another; "
            f"--key-color {bytes(palette[transparent]).hex()} makes them transparent, and another "
            "--transparent-index keeps them"
        )
