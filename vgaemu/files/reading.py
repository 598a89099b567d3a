"""Reads a file as whatever its content says that it is."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .. import checks
from ..arrays import Bytes
from ..errors import FileError, warn
from ..formats.base import Contents, Hints, Refusal
from ..formats.palettes.swatch import palette_of
from ..formats.recognition import parse
from ..palette import Palette
from .disk import AnyPath, as_path, read_bytes


@contextlib.contextmanager
def naming(path: AnyPath) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise FileError(f"{os.fspath(path)}: {refusal}") from None
    except MemoryError:
        raise FileError(f"{os.fspath(path)}: it is too large for this computer's memory") from None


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
    rgba = read_picture(path, Hints(frames_wanted=1)).frames[0].to_rgba()
    return rgba if rgba.flags.writeable and rgba.flags.c_contiguous else rgba.copy()


def load_palette(path: AnyPath, *, bits: int | None = None, number: int = 0) -> Palette:
    """A palette file, a swatch or an indexed picture's palette, with every entry in its place.

    `bits` (6 or 8) overrides the guess for a raw file. `number` picks one of PLAYPAL's 14
    palettes, or a frame of an animation.
    """
    return chosen_palette(
        path, read_any(path, Hints(frames_wanted=max(number, 0) + 1, bits=bits)), number
    )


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
