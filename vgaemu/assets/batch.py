"""Converts files: one, a folder of them, or numbered frames into an animation."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Unpack

from .. import checks
from ..api.options import AllOptions, PaletteSource, check_options, input_hints
from ..errors import FileError, OptionError, VgaemuError, warn
from ..files.clashes import identity, refuse_overwriting
from ..files.finding import find_pictures
from ..files.ordering import natural_order
from ..files.reading import naming, read_picture
from ..files.streams import AnyPath, as_path
from ..files.writing import save_frames
from ..formats.base import Contents
from ..formats.choosing import palette_format, picture_format, with_suffix
from ..formats.source import code as source_code
from ..formats.table import PICTURE_FORMATS
from ..kernels.threads import for_each
from ..palette import Palette
from ..picture import Frame, Picture, cycling_entries
from ..pipeline.animation import animate, convert_frames
from ..pipeline.colormap import Colormap
from ..pipeline.sharing import SharedPaletteBuilder


class ConvertOptions(AllOptions, total=False):
    """`quantize`'s options, and those about files; docs/options.md explains each."""

    format: str | None
    shared_palette: bool | None
    save_palette: AnyPath | None
    palette_format: str | None
    frame: int | None
    fps: float | None
    input_size: checks.Size | None
    input_palette: PaletteSource | None


@dataclass(frozen=True)
class Task:
    sources: tuple[Path, ...]
    target: Path


class Outcome(NamedTuple):
    """The first frame before and after, or why there is none."""

    task: Task
    result: tuple[Frame, Picture] | VgaemuError


class Batch:
    """Making one checks everything and touches nothing; `run` does the work."""

    def __init__(
        self, inputs: AnyPath | Iterable[AnyPath], output: AnyPath, given: ConvertOptions
    ) -> None:
        for name in given:
            checks.one_of("option", name, ConvertOptions.__annotations__)
        self.given = given
        self.options = check_options(
            {k: v for k, v in given.items() if k in AllOptions.__annotations__}
        )
        self.hints = input_hints(self.options, given.get("input_size"), given.get("input_palette"))
        if (fps := given.get("fps")) is not None:
            checks.number("fps", fps, 0.02, 1000)
        self.tasks = self._plan(inputs, output)
        self._check()

    def _plan(self, inputs: AnyPath | Iterable[AnyPath], output: AnyPath) -> list[Task]:
        files, several = find_pictures(inputs, raw=self.hints.size is not None)
        target, name = as_path(output), self.given.get("format")
        is_folder = not target.suffix or str(output).endswith(("/", os.sep))
        is_folder |= os.path.isdir(target)  # noqa: PTH112 (unlike pathlib, it never raises)
        suffix = "" if is_folder else target.suffix.lower()
        implied = with_suffix(PICTURE_FORMATS, suffix)
        is_one = not several or (implied is not None and len(files) == 1)
        if not is_folder and (is_one or implied):
            self.format = picture_format(target, name)
            if is_one or "animation" in self.format.keeps:
                by_shell = files == sorted(files)  # which puts frame10 before frame2
                ordered = sorted(files, key=natural_order) if by_shell else files
                return [Task(tuple(ordered), target)]
        if os.path.isfile(target):  # noqa: PTH113
            raise OptionError(f"{target}: it is a file, but here the output must be a folder")
        if implied:
            warn(f"{target}: there are several inputs, so this is the name of a folder")
        self.format = picture_format(target, name or (suffix if implied else "png"))
        asked = f".{name}".lower() if name else suffix
        suffix = asked if asked in self.format.suffixes else self.format.suffixes[0]
        distinct = {(identity(file), file.stem): file for file in files}.values()
        return [Task((file,), target / (file.stem + suffix)) for file in distinct]

    def _check(self) -> None:
        given, palette_file = self.given, self.given.get("save_palette")
        if given.get("shared_palette") and self.options.palette:
            raise OptionError("palette is already the same for every file; drop shared_palette")
        outputs: list[tuple[object, AnyPath]] = [
            (task.sources[0], task.target) for task in self.tasks
        ]
        if palette_file is not None:
            palette_format(as_path(palette_file), given.get("palette_format"))
            if len(self.tasks) > 1 and not (given.get("shared_palette") or self.options.palette):
                raise OptionError(
                    "each file gets its own palette; save_palette needs shared_palette"
                )
            outputs.append(("the palette", palette_file))
        elif given.get("palette_format"):
            raise OptionError("palette_format is the format of save_palette; give that too")
        palettes = given.get("palette"), given.get("base_palette"), given.get("input_palette")
        sources = [path for task in self.tasks for path in task.sources]
        refuse_overwriting([*sources, *palettes], outputs)
        if self.format.name in (source_code.C_HEADER.name, source_code.NASM.name):
            source_code.warn_of_equal_names([task.target for task in self.tasks])

    def _read(self, task: Task) -> Contents:
        parts = [read_picture(path, self.hints) for path in task.sources]
        frames = [frame for part in parts for frame in part.frames]
        if (number := self.given.get("frame")) is not None:
            frames = [frames[checks.whole_number("frame", number, 0, len(frames) - 1)]]
        elif len(frames) > 1 and "animation" not in self.format.keeps:
            warn(f"{task.target}: it gets the first of {len(frames)} frames; gif and flc keep all")
            frames = frames[:1]
        if fps := self.given.get("fps"):
            frames = [replace(frame, duration=1 / fps) for frame in frames]
        live_dac = len(parts) == 1 and parts[0].live_dac
        return Contents(parts[0].kind, frames, live_dac=live_dac)

    def run(self, report: Callable[[Outcome], None]) -> None:
        """A bad file is reported, and the rest go on. `report` may be called from any thread."""
        tasks, colormap = dict.fromkeys(self.tasks), None
        written: Palette | None = None

        def attempt(step: Callable[[Task], None]) -> None:
            def guarded(task: Task) -> None:
                try:
                    with naming(task.sources[0]):
                        step(task)
                except VgaemuError as error:
                    named = type(error)(f"{task.sources[0]}: {error}")
                    del tasks[task]
                    report(Outcome(task, error if isinstance(error, FileError) else named))

            for_each(guarded, list(tasks))

        def write(task: Task) -> None:
            nonlocal written
            contents = self._read(task)
            pictures = self._converted(contents, colormap)
            save_frames(pictures, task.target, self.given.get("format") or self.format.name)
            first = contents.frames[0]
            if isinstance(first, Picture) and cycling_entries(first) - cycling_entries(pictures[0]):
                warn(f"{task.target}: the new palette drops colour cycling ranges")
            written = pictures[0].palette
            report(Outcome(task, (first, pictures[0])))

        if self.given.get("shared_palette"):
            builder = SharedPaletteBuilder(self.options)
            attempt(lambda task: builder.add(self._read(task).frames))
            colormap = builder.colormap()
        attempt(write)
        if written and (path := self.given.get("save_palette")) is not None:
            written.save(path, self.given.get("palette_format"))
        elif written and not self.format.keeps and not self.options.palette:
            warn(f"{self.format.name} holds no palette; --save-palette writes it to a file")

    def _converted(self, contents: Contents, colormap: Colormap | None) -> list[Picture]:
        if colormap:
            return animate(contents.frames, self.options, colormap)
        return convert_frames(contents.frames, self.options, contents.live_dac)


def convert(
    inputs: AnyPath | Iterable[AnyPath], output: AnyPath, **options: Unpack[ConvertOptions]
) -> list[Path]:
    """What `vgaemu convert` does, with the same options. Returns the pictures written.

    If some files are bad, the rest are still converted, and then an error names the bad ones.
    """
    batch = Batch(inputs, output, options)
    errors: dict[Task, VgaemuError] = {}

    def note(outcome: Outcome) -> None:
        if isinstance(outcome.result, VgaemuError):
            errors[outcome.task] = outcome.result

    batch.run(note)
    failures = [errors[task] for task in batch.tasks if task in errors]
    if failures:
        raise failures[0] if len(failures) == 1 else FileError("; ".join(map(str, failures)))
    return [task.target for task in batch.tasks]
