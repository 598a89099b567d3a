"""What the monitor draws over the picture. None of it passes through the card."""

import numpy as np

from ...arrays import Bytes, Mask
from ...font import blank, text_panel
from ...palette import Palette
from ..display import Point

HELP = """\
m q d p     mode, quantizer, dither, fixed palette
n           number of colours
            (Shift steps these back)
b           6- or 8-bit DAC
r           reset those choices
o           hold to see the original
Left Right  other files; also PgUp, PgDn, or drop some
1           actual size; drag or use the arrows to pan
Tab         the DAC's 256 entries; point at one or a pixel
z           magnifier
Space       pause
c           CRT
f  F11      full screen
s           save the picture; with Shift, the screen
h  F1       this help
Esc         quit""".splitlines()

_CELL, _MARGIN = 10, 4
_LOUPE, _ZOOM = 21, 7


def _outline(canvas: Bytes, x: int, y: int, side: int) -> None:
    for inset, color in ((0, 255), (1, 0)):
        box = canvas[y + inset : y + side - inset, x + inset : x + side - inset]
        box[[0, -1]] = box[:, [0, -1]] = color


def dac_panel(palette: Palette, marked: int | None, scale: int) -> Bytes:
    cell, margin = _CELL * scale, _MARGIN * scale
    panel = blank(16 * cell + 2 * margin, 16 * cell + 2 * margin)
    panel[margin:-margin, margin:-margin] = (
        palette.rgb.reshape(16, 16, 3).repeat(cell, 0).repeat(cell, 1)
    )
    if marked is not None:
        _outline(panel, margin + marked % 16 * cell, margin + marked // 16 * cell, cell)
    return panel


def dac_corner(window: Point, scale: int) -> Point:
    return window[0] - (16 * _CELL + 2 * _MARGIN) * scale, 0


def entry_at(point: Point | None, window: Point, scale: int) -> int | None:
    if point is None:
        return None
    column, row = (np.subtract(point, dac_corner(window, scale)) // scale - _MARGIN) // _CELL
    return int(16 * row + column) if 0 <= column < 16 and 0 <= row < 16 else None


def readout(index: int, palette: Palette, dac_bits: int, place: str, scale: int) -> Bytes:
    values = (palette.dac if dac_bits == 6 else palette.rgb)[index]
    lines = [f"index {index} ({index:02X}h)", "{}-bit {} {} {}".format(dac_bits, *values), place]
    return text_panel([line.ljust(19) for line in lines], scale)


def lit_up(frame: Bytes, pixels: Mask) -> Bytes:
    """The chosen pixels white, and the rest dimmed."""
    result = frame // np.uint8(4)
    result[pixels] = 255
    return result


def magnifier(frame: Bytes, pixel: Point, scale: int) -> Bytes:
    reach, zoom = np.arange(_LOUPE) - _LOUPE // 2, _ZOOM * scale
    part = frame.take(pixel[1] + reach, 0, mode="clip").take(pixel[0] + reach, 1, mode="clip")
    panel = part.repeat(zoom, 0).repeat(zoom, 1)
    _outline(panel, 0, 0, len(panel))
    _outline(panel, _LOUPE // 2 * zoom - 1, _LOUPE // 2 * zoom - 1, zoom + 2)
    return panel
