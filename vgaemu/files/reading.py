"""Reads a file as whatever its content says that it is."""

import contextlib
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from .. import checks
from ..arrays import Bytes
from ..errors import FileError, warn
from ..formats.base import Contents, Hints, Refusal
from ..formats.palettes.swatch import palette_of
from ..formats.recognition import parse
from ..named_palettes import fixed_palette_name, named_palette
from ..palette import Palette
from .disk import read_bytes
from .streams import AnyFile, AnyPath, Place, Stream, as_source


@contextlib.contextmanager
def naming(path: AnyPath) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise FileError(f"{os.fspath(path)}: {refusal}") from None
    except MemoryError:
        raise FileError(f"{os.fspath(path)}: it is too large for this computer's memory") from None


def reported(name: AnyPath, decode: Callable[[], Contents]) -> Contents:
    """What `decode` gives, with its refusal or its notes under the file's name."""
    with naming(name):
        contents = decode()
    if not contents.members:  # an archive's notes are for those who take its pictures
        say_notes(contents, name)
    return contents


def say_notes(contents: Contents, name: AnyPath) -> None:
    for note in dict.fromkeys(contents.notes):
        warn(note, name)


def read_any(file: AnyFile, hints: Hints | None = None) -> Contents:
    if hints and hints.bits is not None:
        checks.one_of("palette bits", hints.bits, (6, 8))
    source = as_source(file)
    hints = replace(hints or Hints(), suffix=source.suffix.lower())
    return reported(source, lambda: parse(read_bytes(source), hints))


def is_archive(source: Place) -> bool:
    """Known by its suffix, so that finding files opens none; a stream, by its signature."""
    if isinstance(source, Stream):
        return read_bytes(source).startswith((b"IWAD", b"PWAD", b"WAD2"))
    return source.suffix.lower() == ".wad"


def read_picture(file: AnyFile, hints: Hints | None = None) -> Contents:
    source = as_source(file)
    contents = read_any(source, hints)
    if contents.members:
        raise FileError(
            f"{source}: it is an archive of {len(contents.members)} pictures ({contents.kind}); "
            "with the suffix .wad, `view` shows them and `convert` puts them into a folder"
        )
    if not contents.frames:
        raise FileError(
            f"{source}: it is a palette ({contents.kind}), not a picture; see `vgaemu palette`"
        )
    return contents


def load_rgba(path: AnyFile) -> Bytes:
    """Any picture, upright and in sRGB, as height × width × 4. Of an animation, the first frame."""
    rgba = read_picture(path, Hints(frames_wanted=1)).frames[0].to_rgba()
    return rgba if rgba.flags.writeable and rgba.flags.c_contiguous else rgba.copy()


def load_palette(path: AnyFile, *, bits: int | None = None, number: int = 0) -> Palette:
    """A palette file, a swatch or an indexed picture's palette, with every entry in its place; or
    a fixed palette such as "vga", if no file has that name.

    `bits` (6 or 8) overrides the guess for a raw file. `number` picks one of PLAYPAL's 14
    palettes, or a frame of an animation.
    """
    source = as_source(path)
    checks.whole_number(f"{source}: the palette's number", number, 0, 2**31)
    if isinstance(path, str) and (name := fixed_palette_name(path)) and not os.path.isfile(path):  # noqa: PTH113
        return chosen_palette(source, Contents(name, palettes=[named_palette(name)]), number)
    contents = read_any(source, Hints(frames_wanted=number + 1, bits=bits))
    return chosen_palette(source, contents, number)


def chosen_palette(path: AnyPath, contents: Contents, number: int) -> Palette:
    count = len(contents.palettes or contents.frames)
    if not count:
        raise FileError(f"{os.fspath(path)}: it holds no palette")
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
