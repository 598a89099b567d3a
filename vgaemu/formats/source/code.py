"""A picture as source code: a C89 header, or NASM."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from ...arrays import Bytes
from ...errors import warn
from ...picture import Picture
from ..base import About, PictureFormat

_ABOUT = "Pixels are palette indices, row by row. The palette is red, green, blue from 0 to 63."


def identifier(name: str) -> str:
    """A valid prefix in both languages. Other alphabets become code points, to stay distinct."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    plain = "".join(c if c.isascii() or not c.isalnum() else f"u{ord(c):x}" for c in letters)
    word = re.sub("[^a-z0-9]+", "_", plain.lower()).strip("_")
    return word if word[:1].isalpha() else f"picture_{word}".rstrip("_")


def warn_of_equal_names(paths: Sequence[Path]) -> None:
    owners: dict[str, Path] = {}
    for path in paths:
        if (owner := owners.setdefault(identifier(path.stem), path)) != path:
            warn(f"{owner} and {path} get the same identifiers; rename one to include both")


def _constants(picture: Picture, prefix: str) -> list[tuple[str, int]]:
    values = {"WIDTH": picture.size[0], "HEIGHT": picture.size[1], "COLORS": len(picture.palette)}
    if picture.transparent is not None:
        values["TRANSPARENT"] = picture.transparent
    return [(f"{prefix.upper()}_{name}", value) for name, value in values.items()]


def _arrays(picture: Picture, prefix: str) -> list[tuple[str, Bytes]]:
    return [(f"{prefix}_palette", picture.palette.dac), (f"{prefix}_pixels", picture.indices)]


def _rows(values: Bytes) -> list[str]:
    numbers = list(map(str, values.ravel().tolist()))
    return [",".join(numbers[start : start + 18]) for start in range(0, len(numbers), 18)]


def write_c(frames: Sequence[Picture], about: About) -> bytes:
    prefix = identifier(about.name)
    guard = f"VGAEMU_{prefix.upper()}_H"
    lines = [f"/* {_ABOUT} */", f"#ifndef {guard}", f"#define {guard}", ""]
    lines += [f"#define {constant} {value}" for constant, value in _constants(frames[0], prefix)]
    for array, values in _arrays(frames[0], prefix):
        lines += ["", f"static const unsigned char {array}[{values.size}] = {{"]
        lines += [*(f"    {row}," for row in _rows(values)), "};"]
    return "\n".join([*lines, "", "#endif", ""]).encode("ascii")


def write_nasm(frames: Sequence[Picture], about: About) -> bytes:
    prefix = identifier(about.name)
    lines = [f"; {_ABOUT}"]
    lines += [f"{constant} equ {value}" for constant, value in _constants(frames[0], prefix)]
    for array, values in _arrays(frames[0], prefix):
        lines += ["", f"{array}:", *(f"    db {row}" for row in _rows(values))]
    return "\n".join([*lines, ""]).encode("ascii")


_KEEPS = ("6-bit palette", "transparency")
C_HEADER = PictureFormat("h", (".h",), "C89 header", write_c, _KEEPS)
NASM = PictureFormat("asm", (".asm", ".inc"), "NASM source", write_nasm, _KEEPS)
