"""A file made ready for the card. This is the slow part, so the window has it done on a thread."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Bytes
from ...color.measures import mean_square_error
from ...files.reading import naming, read_picture
from ...formats.base import Contents, Hints
from ...modes import Mode
from ...palette import Palette, displayable
from ...picture import Cycle, Picture, without_border
from ...pipeline.animation import convert_frames
from ...pipeline.indexed import keeps_palette
from ...pipeline.masking import MaskedFrame, fit_and_mask
from ...pipeline.options import Options
from ...pipeline.stages import quantize_masked
from .choices import Choices


@dataclass(frozen=True, eq=False)
class Reel:
    path: Path
    mode: Mode
    dac_bits: int
    pictures: list[Picture]
    original: Bytes
    """The first frame in true colour, fitted but without the border."""
    summary: str


def stamp(path: Path) -> tuple[int, int] | None:
    """Changes when the file does."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class Loader:
    """Keeps the last file and its fitted first frame, so that a key repeats only the quantizing."""

    def __init__(self, hints: Hints, cycles: tuple[Cycle, ...] = ()) -> None:
        self.hints, self.cycles = hints, cycles
        self._file: tuple[Any, Contents] | None = None
        self._fitted: tuple[Any, MaskedFrame] | None = None

    def load(self, path: Path, choices: Choices) -> Reel:
        with naming(path):
            return self._load(path, choices)

    def _load(self, path: Path, choices: Choices) -> Reel:
        from ...kernels.jit import timed  # here, so that the window opens before numba has loaded

        options, version = choices.options(), (path, stamp(path))
        if not self._file or self._file[0] != version:
            self._file = version, read_picture(path, self.hints)
        contents = self._file[1]
        shaping = options.given & {"fit", "resample", "key_color", "matte", "alpha_threshold"}
        fit = version, options.mode, shaping
        if not self._fitted or self._fitted[0] != fit:
            self._fitted = fit, fit_and_mask(contents.frames[0], options)
        masked = self._fitted[1]
        if choices.actual_size:  # so that any border gets a black entry
            width, height = np.maximum(masked.canvas, choices.mode.size).tolist()
            masked = replace(masked, canvas=(width, height), clear_border=False)
        pictures, seconds = timed(lambda: _pictures(contents, masked, options))
        if self.cycles:
            pictures = [replace(picture, cycles=self.cycles) for picture in pictures]
        error = _error_on_screen(pictures[0], masked, options.dac_bits)
        summary = (
            f"{choices.mode}{' at 1:1' * choices.actual_size}, "
            f"{_origin(contents, choices, options)}, "
            f"{len(pictures[0].palette)} colours, {options.dac_bits}-bit DAC, "
            f"MSE {error:.1f}, {1000 * seconds:.0f} ms"
        )
        return Reel(path, choices.mode, options.dac_bits, pictures, masked.rgb, summary)


def _pictures(contents: Contents, first: MaskedFrame, options: Options) -> list[Picture]:
    if len(contents.frames) == 1 and not keeps_palette(contents.frames[0], options):
        return [quantize_masked(first, options)]
    return convert_frames(contents.frames, options, contents.live_dac)


def _error_on_screen(picture: Picture, masked: MaskedFrame, dac_bits: int) -> float:
    palette = Palette(displayable(picture.palette.rgb, dac_bits))
    shown = replace(without_border(picture, masked.frame.size), palette=palette).to_rgb()
    return mean_square_error(
        masked.rgb, shown if masked.opaque is None else shown * masked.opaque[..., None]
    )


def _origin(contents: Contents, choices: Choices, options: Options) -> str:
    if keeps_palette(contents.frames[0], options):
        return "its own palette" + f", dither {options.dither}" * ("dither" in options.given)
    source = Path(str(choices.given["palette"])).name if options.palette else options.method
    return f"{source}, dither {options.dither}"
