"""Brightness, contrast and saturation. They work on the stored values, as CSS's filters do."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from ..arrays import U8Array
from ..color.spaces import LUMINANCE
from ..palette import Palette
from ..picture import AnyFrame, Picture, TrueColor, alpha_of

MAX_FACTOR = 10
_MID_GREY = 127.5  # contrast turns about this, and not a frame's mean, so that no film flickers


class Tone(NamedTuple):
    """Factors, where 1 changes nothing."""

    brightness: float = 1
    contrast: float = 1
    saturation: float = 1

    def apply(self, rgb: U8Array) -> U8Array:
        """Return height × width × 3 values, adjusted in one step so that they clip only once."""
        mixing = self.saturation * np.eye(3) + (1 - self.saturation) * np.array(LUMINANCE)
        offsets = np.full((3, 1), _MID_GREY * (1 - self.contrast))
        matrix = np.hstack([self.brightness * self.contrast * mixing, offsets])
        return np.array(Image.fromarray(rgb).convert("RGB", tuple(matrix.ravel().tolist())))


def adjust_tone(frame: AnyFrame, tone: Tone | None) -> AnyFrame:
    """An indexed frame keeps its indices, and only its palette changes."""
    if tone is None:
        return frame
    if isinstance(frame, Picture):
        rgb = tone.apply(frame.palette.rgb[None])[0]
        if frame.transparent is not None:  # some engines know it by its colour
            rgb[frame.transparent] = frame.palette.rgb[frame.transparent]
        return replace(frame, palette=Palette(rgb))
    assert isinstance(frame, TrueColor)
    pixels = tone.apply(frame.to_rgb())
    if (alpha := alpha_of(frame)) is not None:
        pixels = np.dstack([pixels, alpha])
    return replace(frame, pixels=pixels)
