"""The 8 × 8 font of `roms/font.txt`, and lettering with it."""

import functools
from collections.abc import Sequence

import numpy as np

from .arrays import Bytes
from .resources import folder

INK, PAPER = (232, 230, 224), (22, 24, 32)
CELL_WIDTH, CELL_HEIGHT = 8, 8
"""The size of a character of lettering, in pixels."""


@functools.cache
def glyphs() -> Bytes:
    """256 × 8 × 8 of 0 and 1. Beyond ASCII there are only a blank (255) and a block (219)."""
    font = np.zeros((256, 8, 8), np.uint8)
    font[219] = 1
    for block in (folder("roms") / "font.txt").read_text("ascii").strip().split("\n\n")[1:]:
        heading, *rows = block.splitlines()
        cells = np.array([[[dot == "#" for dot in cell] for cell in row.split()] for row in rows])
        first = int(heading.split()[0], 16)
        font[first : first + cells.shape[1]] = cells.swapaxes(0, 1)
    return font


def text_mask(text: str) -> Bytes:
    """One line, 8 × 8n. Accents are dropped, and what is still not ASCII becomes `?`."""
    import unicodedata

    plain = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    codes = [ord(c) if " " <= c <= "~" else ord("?") for c in plain]
    return glyphs()[codes].swapaxes(0, 1).reshape(8, 8 * len(codes))


def write_text(
    canvas: Bytes, text: str, x: int, y: int, color: tuple[int, int, int] = INK, scale: int = 1
) -> None:
    """Draw one line on an RGB array, as far as it fits."""
    mask = text_mask(text).repeat(scale, 0).repeat(scale, 1)
    area = canvas[y : y + len(mask), x : x + mask.shape[1]]
    area[mask[: len(area), : area.shape[1]] > 0] = color


def blank(width: int, height: int) -> Bytes:
    return np.full((height, width, 3), PAPER, np.uint8)


def text_panel(lines: Sequence[str], scale: int = 1) -> Bytes:
    """Lines of light text on a dark ground, with a margin."""
    panel = blank(scale * (8 * max(map(len, lines)) + 12), scale * (11 * len(lines) + 8))
    for number, line in enumerate(lines):
        write_text(panel, line, 6 * scale, scale * (6 + 11 * number), scale=scale)
    return panel
