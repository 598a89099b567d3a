"""Which format is which."""

from typing import TypeVar

from .. import checks
from ..errors import OptionError
from . import bmp, bsave, com, flic, gif, lbm, pcx, png, raw, source_code, swatch, tga
from . import palettes_binary as binary
from . import palettes_text as text
from .base import PaletteFormat, PictureFormat
from .disk import AnyPath, as_path

# Modules with `recognizes(data)` and `read(data, hints)`. What none recognises goes to Pillow.
READERS = (png, gif, bmp, lbm, binary, flic, pcx, tga, text, bsave)

PICTURE_FORMATS = (
    png.PNG,
    gif.GIF,
    bmp.BMP,
    pcx.PCX,
    tga.TGA,
    lbm.LBM,
    lbm.ILBM,
    flic.FLC,
    flic.FLI,
    bsave.BSAVE,
    raw.RAW,
    raw.PLANAR,
    source_code.C_HEADER,
    source_code.NASM,
    com.COM,
)
PALETTE_FORMATS = (
    text.JASC,
    text.GIMP,
    text.HEX,
    text.PAINT_NET,
    binary.RAW6,
    binary.RAW8,
    binary.PLAYPAL,
    binary.RIFF,
    binary.ACT,
    binary.COL,
    swatch.SWATCH,
)

Format = TypeVar("Format", PictureFormat, PaletteFormat)


def with_suffix(formats: tuple[Format, ...], suffix: str) -> Format | None:
    return next((known for known in formats if suffix.lower() in known.suffixes), None)


def find_format(formats: tuple[Format, ...], path: AnyPath, name: str | None) -> Format:
    """The format with that name or suffix, or else the one for the path's suffix."""
    wanted = str(name or as_path(path).suffix).lower().lstrip(".")
    for known in formats:
        if wanted == known.name or f".{wanted}" in known.suffixes:
            return known
    if name:
        raise checks.unknown("format", name, (known.name for known in formats))
    if with_suffix(PALETTE_FORMATS, f".{wanted}"):
        raise OptionError(
            f"{path}: that is a palette's suffix, not a picture's; see `vgaemu palette`"
        )
    suffixes = (known.suffixes[0] for known in formats)
    raise OptionError(f"{path}: {checks.unknown('output format', as_path(path).suffix, suffixes)}")
