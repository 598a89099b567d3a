"""The 8 × 8 font of `roms/font.txt`."""

import functools

import numpy as np

from .arrays import Bytes
from .resources import folder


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
    """One line, 8 × 8n. Accents are dropped, and what is still not ASCII becomes a question mark."""
    import unicodedata

    plain = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    codes = [ord(c) if " " <= c <= "~" else ord("?") for c in plain]
    return glyphs()[codes].swapaxes(0, 1).reshape(8, 8 * len(codes))
