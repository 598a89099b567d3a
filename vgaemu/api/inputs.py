"""The pictures that names stand for: files, folders, patterns, streams and archives' members."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import FileError
from ..files.finding import Found, find_files
from ..files.reading import is_archive, read_any, read_picture, reported, say_notes
from ..files.streams import AnyFile, Place
from ..formats.base import Contents, Hints


class Input(NamedTuple):
    path: Place
    name: str
    """Where it goes in an output folder, without a suffix: "hero", or "sprites/playa1"."""
    hints: Hints
    member: Callable[[], Contents] | None = None
    """Decodes it, if it lies in the archive at `path`."""

    def read(self, frames_wanted: int | None = None) -> Contents:
        """It has at least one frame."""
        if self.member:
            return reported(str(self), self.member)
        hints = replace(self.hints, frames_wanted=frames_wanted) if frames_wanted else self.hints
        return read_picture(self.path, hints)

    def __str__(self) -> str:
        return f"{self.path}/{self.name}" if self.member else str(self.path)


def find_inputs(
    names: AnyFile | Iterable[AnyFile],
    hints: Hints,
    recursive: bool = False,
    leave_out: Path | None = None,
) -> tuple[list[Input], bool]:
    """The inputs, and whether the names ask for several. `leave_out` is a folder not to enter."""
    files, several = find_files(names, hints.size is not None, recursive, leave_out)
    inputs = []
    for file in files:
        if hints.size is None and is_archive(file.path):
            inputs += _members(file, hints)
            several = True
        else:
            inputs.append(Input(file.path, file.name, hints))
    return inputs, several


def _members(archive: Found, hints: Hints) -> list[Input]:
    contents = read_any(archive.path, hints)
    if not contents.members:
        raise FileError(f"{archive.path}: there is no picture in this archive")
    say_notes(contents, archive.path)
    return [Input(archive.path, name, hints, read) for name, read in contents.members.items()]
