"""A file converted for the card. This is the slow part, so the window has it done on a thread."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...api.inputs import Input, find_inputs
from ...api.options import check_options, input_hints
from ...arrays import Bytes
from ...color.measures import mean_square_error
from ...errors import OptionError
from ...files.reading import chosen_palette, naming, read_any
from ...formats.base import Contents, Hints
from ...formats.palettes.swatch import swatch_picture
from ...kernels.jit import timed
from ...palette import Palette, displayable
from ...picture import Cycle, Picture, without_border
from ...pipeline.animation import convert_frames
from ...pipeline.indexed import keeps_palette
from ...pipeline.masking import MaskedFrame, fit_and_mask
from ...pipeline.options import Options
from ...pipeline.stages import quantize_masked
from ...words import counted
from .choices import Choices, Settings

_PALETTE_OPTIONS = ("palette", "base_palette", "input_palette")
_AFTER_FITTING = ("colors", "method", "palette", "dither", "sort", "dac_bits")


@dataclass(frozen=True, eq=False)
class ConvertedFile:
    source: Input
    contents: Contents
    settings: Settings
    pictures: list[Picture]
    original: Bytes
    """The first frame in true colour, fitted but without the border."""
    seconds: float
    error: float

    @property
    def is_palette(self) -> bool:
        return bool(self.contents.palettes) and self.contents.kind == "palette"

    @property
    def keeps_palette(self) -> bool:
        return all(keeps_palette(frame, self.settings.options) for frame in self.contents.frames)

    @property
    def suffix(self) -> str:
        """Of a format that holds all of it."""
        if len(self.pictures) > 1:
            return ".gif"
        return ".lbm" if any(cycle.active for cycle in self.pictures[0].cycles) else ".png"

    @property
    def stem(self) -> str:
        """For files that are made from it."""
        mode, size = self.settings.mode, self.pictures[0].size
        return f"{Path(self.source.name).name}-" + (
            mode.name if size == mode.size else "{}x{}".format(*size)
        )

    @property
    def summary(self) -> str:
        mode, given, options = self.settings
        first = self.pictures[0]
        if self.keeps_palette:
            origin = "its own palette" + f", dither {options.dither}" * ("dither" in given)
        else:
            chooser = Path(given["palette"]).name if options.palette else options.method
            origin = f"{chooser}, dither {options.dither}"
        parts = [
            str(mode) if first.size == mode.size else "{}x{} in {}".format(*first.size, mode),
            origin,
            *(f"{name} {given[name]}" for name in ("fit", "sort") if name in given),
            counted(len(first.palette), "colour"),
            f"{options.dac_bits}-bit DAC",
            f"MSE {self.error:.1f}",
            f"{1000 * self.seconds:.0f} ms",
        ]
        return ", ".join(parts)


def _stamp(path: object) -> Hashable:
    """Changes when the file does."""
    try:
        status = os.stat(path) if isinstance(path, str | os.PathLike) else None  # noqa: PTH116
    except OSError:
        return None
    return status and (status.st_mtime_ns, status.st_size)


@dataclass(eq=False)
class Loader:
    """Keeps the last file and its fitted first frame, so that a key repeats only the quantizing."""

    choices: Choices
    """As the command line has them."""
    reading: dict[str, Any] = field(default_factory=dict)
    """`convert`'s options about the input, and how to read a palette file that is shown."""
    cycles: tuple[Cycle, ...] = ()

    def __post_init__(self) -> None:
        self._file: tuple[Hashable, Contents] | None = None
        self._fitted: tuple[object, MaskedFrame] | None = None

    @property
    def palette_files(self) -> list[Any]:
        """Or names."""
        given = {**self.choices.typed, **self.reading}
        return [given[name] for name in _PALETTE_OPTIONS if name in given]

    def find(self, names: Iterable[str]) -> tuple[list[Input], bool]:
        return find_inputs(names, self._hints())

    def version(self, source: Input) -> Hashable:
        """Changes when the file does, or a palette file."""
        files = [source.path] if isinstance(source.path, Path) else []
        return source, *map(_stamp, [*files, *self.palette_files])

    def _hints(self) -> Hints:
        options = check_options(self.choices.on_whole_screen().given)
        hints = input_hints(
            options, self.reading.get("input_size"), self.reading.get("input_palette")
        )
        return replace(hints, bits=self.reading.get("palette_bits"))

    def _read(self, source: Input) -> Contents:
        """A palette file is read as its swatch."""
        contents = source.read() if source.member else read_any(source.path, self._hints())
        if contents.palettes and not contents.frames and not contents.members:
            palette = chosen_palette(source.path, contents, self.reading.get("palette_number", 0))
            return Contents("palette", [swatch_picture(palette)], [palette])
        if self.reading.keys() & {"palette_bits", "palette_number"}:
            raise OptionError("--palette-bits and --palette-number need a palette file")
        return contents if contents.frames else source.read()  # which says why there are none

    def load(self, source: Input, choices: Choices) -> ConvertedFile:
        with naming(str(source)):
            version = self.version(source)
            if not self._file or self._file[0] != version:
                self._file = version, self._read(source)
            contents = self._file[1]
            settings = choices.for_file(contents)
            fitting = version, {k: v for k, v in settings.given.items() if k not in _AFTER_FITTING}
            if not self._fitted or self._fitted[0] != fitting:
                self._fitted = fitting, fit_and_mask(contents.frames[0], settings.options)
            first = self._fitted[1]
            pictures, seconds = timed(lambda: _converted(contents, first, settings.options))
            if self.cycles:
                pictures = [replace(picture, cycles=self.cycles) for picture in pictures]
            error = _error_on_screen(pictures[0], first, settings.options.dac_bits)
            return ConvertedFile(source, contents, settings, pictures, first.rgb, seconds, error)


def _converted(contents: Contents, first: MaskedFrame, options: Options) -> list[Picture]:
    if len(contents.frames) == 1 and not keeps_palette(contents.frames[0], options):
        return [quantize_masked(first, options)]
    return convert_frames(contents.frames, options, contents.live_dac)


def _error_on_screen(picture: Picture, masked: MaskedFrame, dac_bits: int) -> float:
    palette = Palette(displayable(picture.palette.rgb, dac_bits))
    shown = replace(without_border(picture, masked.frame.size), palette=palette).to_rgb()
    return mean_square_error(
        masked.rgb, shown if masked.opaque is None else shown * masked.opaque[..., None]
    )
