"""Recognises a file by its content, and reads it."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .. import checks
from ..arrays import Bytes
from ..errors import FileError, warn
from ..palette import Palette
from . import bsave, flic, palettes_binary, palettes_text, pcx, pillow, raw, tga
from .base import Contents, Hints, Refusal
from .disk import AnyPath, as_path, read_bytes
from .swatch import palette_of
from .table import READERS

_SHORT_SIGNATURES = (pcx, tga, bsave, flic)  # which a raw palette can begin with by chance


@contextlib.contextmanager
def naming(path: AnyPath) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise FileError(f"{os.fspath(path)}: {refusal}") from None
    except MemoryError:
        raise FileError(f"{os.fspath(path)}: it is too large for this computer's memory") from None


def parse(data: bytes, hints: Hints) -> Contents:
    if not data:
        raise Refusal("it is empty")
    if hints.size:
        return raw.read(data, hints.size, hints)
    likely = hints.likely_size
    raw_size = likely if likely and len(data) == likely[0] * likely[1] else None
    if raw_size and hints.suffix in raw.RAW.suffixes:
        return raw.read(data, raw_size, hints)
    reader = next((module for module in READERS if module.recognizes(data)), pillow)
    try:
        return reader.read(data, hints)
    except Refusal as refusal:
        # Pillow takes much for a TGA, which has no signature.
        is_unknown = isinstance(refusal, pillow.Unrecognised)
        if not (is_unknown or reader in _SHORT_SIGNATURES or (reader is pillow and data[0] < 64)):
            raise
        if raw_size:
            return raw.read(data, raw_size, hints)
        if palettes_binary.has_raw_length(data) and not palettes_text.is_text(data):
            return palettes_binary.read_raw(data, hints)
        if bsave.is_bare_sprite(data):
            return bsave.read_sprite(data, hints)
        if not is_unknown:
            raise
    if data.startswith(b"\xff\xd8\xff"):
        raise Refusal("it is a JPEG whose header is cut off or damaged")
    if palettes_text.is_text(data):
        raise Refusal("it is text, but no palette that vgaemu knows; `vgaemu info` lists formats")
    raise Refusal("it is no picture or palette that vgaemu knows; raw indices need their size")


def read_any(path: AnyPath, hints: Hints | None = None) -> Contents:
    if hints and hints.bits is not None:
        checks.one_of("palette bits", hints.bits, (6, 8))
    data = read_bytes(path)
    with naming(path):
        contents = parse(data, replace(hints or Hints(), suffix=as_path(path).suffix.lower()))
    for note in dict.fromkeys(contents.notes):
        warn(f"{os.fspath(path)}: {note}")
    return contents


def read_picture(path: AnyPath, hints: Hints | None = None) -> Contents:
    contents = read_any(path, hints)
    if not contents.frames:
        raise FileError(
            f"{os.fspath(path)}: it is a palette ({contents.kind}), not a picture; "
            "see `vgaemu palette`"
        )
    return contents


def load_rgba(path: AnyPath) -> Bytes:
    """Any picture, upright and in sRGB, as height × width × 4. Of an animation, the first frame."""
    rgba = read_picture(path, Hints(first_only=True)).frames[0].to_rgba()
    return rgba if rgba.flags.writeable and rgba.flags.c_contiguous else rgba.copy()


def load_palette(path: AnyPath, *, bits: int | None = None, number: int = 0) -> Palette:
    """A palette file, a swatch or an indexed picture's palette, with every entry in its place.

    `bits` (6 or 8) overrides the guess for a raw file. `number` picks one of PLAYPAL's 14
    palettes, or a frame of an animation.
    """
    return chosen_palette(path, read_any(path, Hints(first_only=number == 0, bits=bits)), number)


def chosen_palette(path: AnyPath, contents: Contents, number: int) -> Palette:
    count = len(contents.palettes or contents.frames)
    checks.whole_number(f"{os.fspath(path)}: the palette's number", number, 0, count - 1)
    with naming(path):
        return (
            contents.palettes[number] if contents.palettes else palette_of(contents.frames[number])
        )


@dataclass(frozen=True)
class PaletteFile(os.PathLike[str]):
    """A path that carries `load_palette`'s other arguments."""

    path: str
    bits: int | None
    number: int

    def __fspath__(self) -> str:
        return self.path
