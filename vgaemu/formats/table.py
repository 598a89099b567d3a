"""Which format is which."""

from . import strangers
from .games import aseprite, doom, quake, wad, wad2
from .palettes import binary, swatch, text
from .pictures import bmp, bsave, flic, gif, heif, jpeg, lbm, pcx, pillow, png, raw, tga
from .source import code, com

# Of equally sure readers the first wins. Those with a signature come early, as it ends the search.
READERS = (
    raw.READER,
    aseprite.READER,
    png.READER,
    jpeg.READER,
    gif.READER,
    bmp.READER,
    lbm.READER,
    binary.READER,
    wad.READER,
    wad2.READER,
    doom.READER,
    quake.READER,
    flic.READER,
    pcx.READER,
    tga.READER,
    pillow.READER,
    heif.READER,
    text.READER,
    bsave.READER,
    binary.RAW_READER,
    bsave.BARE_SPRITE_READER,
    strangers.READER,
)
# In a folder, a picture is a file with one of these suffixes, or one that starts like one of these.
PICTURE_SUFFIXES = {
    *(".png", ".gif", ".jpg", ".jpeg", ".webp", ".heic", ".heif", ".bmp", ".pcx", ".tga"),
    *(".lbm", ".bbm", ".iff", ".ilbm", ".fli", ".flc", ".cel", ".bsv", ".ase", ".aseprite"),
}
SELF_EVIDENT = tuple(
    known.READER for known in (png, jpeg, gif, bmp, lbm, flic, pcx, pillow, heif, aseprite, doom)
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
    doom.DOOM,
    wad.WAD,
    quake.QUAKE,
    wad2.WAD2,
    wad2.GFX,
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
