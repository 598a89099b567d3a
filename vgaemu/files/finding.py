"""From files, folders and patterns to a list of files; and which paths are the same file."""

import contextlib
import glob
import os
import re
import sys
from collections.abc import Hashable, Iterable
from pathlib import Path

from ..errors import FileError, OptionError, warn
from ..formats.pictures.raw import RAW
from ..formats.recognition import START_BYTES, is_picture_suffix, starts_like_picture
from .disk import AnyPath, as_path, explained


def natural_order(path: Path) -> list[str | int]:
    """So that frame2 comes before frame10."""
    parts = re.split("([0-9]+)", str(path).lower())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def _is_raw(path: Path) -> bool:
    return path.suffix.lower() in RAW.suffixes


def _is_picture(path: Path) -> bool:
    if is_picture_suffix(path.suffix):
        return True
    with contextlib.suppress(OSError), path.open("rb") as file:
        return starts_like_picture(file.read(START_BYTES))
    return False


def _pictures_in(folder: Path, raw: bool) -> list[Path]:
    with explained(folder, "list it"):
        paths = [path for path in sorted(folder.iterdir()) if not path.name.startswith(".")]
        files = [path for path in paths if path.is_file()]
        inner = [path.name for path in paths if path.is_dir()]
    pictures = dict.fromkeys(filter(_is_raw if raw else _is_picture, files))
    deeper = f"the pattern {folder / '**' / '*.png'} reaches into folders"
    if not pictures:
        raise FileError(
            f"{folder}: there is no picture in this folder" + f"; {deeper}" * any(inner)
        )
    others = [path.name for path in files if path not in pictures]
    for names, why in ((others, ", not known as pictures"), (inner, f"; {deeper}")):
        if names:
            more = f" and {len(names) - 3} more" if len(names) > 3 else ""
            warn(f"{folder}: skipped {', '.join(names[:3])}{more}{why}")
    return list(pictures)


def find_pictures(names: AnyPath | Iterable[AnyPath], raw: bool = False) -> tuple[list[Path], bool]:
    """The files, and whether the names ask for several. Windows leaves patterns to programs.

    `raw` asks for a folder's raw files, which nothing but their suffix gives away.
    """
    paths = [as_path(name) for name in ([names] if isinstance(names, str | os.PathLike) else names)]
    if not paths:
        raise OptionError("no input was given; name a file, a folder or a pattern")
    found, several = [], len(paths) > 1
    for path in paths:
        matches = [path]
        if os.path.isdir(path):  # noqa: PTH112 (unlike pathlib, it never raises)
            matches, several = _pictures_in(path, raw), True
        elif not os.path.lexists(path) and re.search(r"[*?\[]", str(path)):
            names_found = sorted(glob.glob(str(path), recursive=True))  # noqa: PTH207
            matches, several = [Path(n) for n in names_found if Path(n).is_file()] or matches, True
        found += sorted(matches, key=natural_order)
    return found, several


def identity(path: AnyPath) -> Hashable:
    """Equal for two names of one file, whether or not it exists yet."""
    try:
        status = as_path(path).stat()
        if status.st_ino:
            return status.st_dev, status.st_ino
    except OSError:
        pass
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("win32", "darwin") else real


def refuse_overwriting(inputs: Iterable[object], outputs: Iterable[tuple[object, AnyPath]]) -> None:
    """`outputs` pairs each path with what it is made from. Inputs that are no paths are ignored."""
    paths = (path for path in inputs if isinstance(path, str | os.PathLike))
    read = {identity(path) for path in paths if os.path.lexists(path)}
    written: dict[Hashable, object] = {}
    for source, path in outputs:
        key = identity(path)
        if key in read:
            raise OptionError(
                f"{path}: it is an input, and would be overwritten; choose another output"
            )
        if key in written:
            raise OptionError(
                f"{written[key]} and {source} would both be written to {path}; rename one"
            )
        written[key] = source
