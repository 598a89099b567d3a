"""Which format is which."""

from .palettes import binary, swatch, text
from .pictures import bmp, bsave, flic, gif, lbm, pcx, png, raw, tga
from .source import code, com

READERS = (
    png.READER,
    gif.READER,
    bmp.READER,
    lbm.READER,
    binary.READER,
    flic.READER,
    pcx.READER,
    tga.READER,
    text.READER,
    bsave.READER,
)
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
    code.C_HEADER,
    code.NASM,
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
