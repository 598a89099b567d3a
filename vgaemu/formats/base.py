"""What all formats share: their description, what they read into, and how they refuse."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..arrays import Bytes
from ..checks import MAX_PIXELS
from ..errors import warn
from ..named_palettes import named_palette
from ..palette import Palette, padded
from ..picture import Frame, Picture

MAX_ANIMATION_PIXELS = 2_000_000_000
DEFAULT_DURATION = 0.1


class Refusal(Exception):
    """Why some bytes cannot be read, or a picture written. The caller adds the file's name."""


@dataclass(frozen=True)
class Hints:
    """What a reader cannot learn from the bytes."""

    suffix: str = ""
    first_only: bool = False
    size: tuple[int, int] | None = None
    """The file is raw indices of this size."""
    likely_size: tuple[int, int] | None = None
    """It may be, if nothing else fits."""
    palette: Palette | None = None
    """For formats that hold none."""
    bits: int | None = None
    """Of a raw palette."""

    def palette_or_default(self, contents: "Contents") -> Palette:
        if self.palette is None:
            contents.notes.append("it holds no palette, so the VGA's own is used; give one")
        return self.palette or named_palette("vga")


@dataclass
class Contents:
    kind: str
    frames: list[Frame] = field(default_factory=list)
    palettes: list[Palette] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was assumed, to be said as a warning."""
    live_dac: bool = False
    """Changes of palette between frames are part of the animation."""


@dataclass(frozen=True)
class PictureFormat:
    """`write` takes the frames and the file's name without its suffix."""

    name: str
    suffixes: tuple[str, ...]
    summary: str
    write: Callable[[Sequence[Picture], str], bytes]
    keeps: tuple[str, ...] = ("palette",)


@dataclass(frozen=True)
class PaletteFormat:
    name: str
    suffixes: tuple[str, ...]
    summary: str
    write: Callable[[Palette], bytes]


def check_size(width: int, height: int, frames: int = 1) -> None:
    """Call this with a header's figures, before allocating."""
    if width < 1 or height < 1 or frames < 1:
        raise Refusal(f"it is empty ({width}x{height}, {frames} frames)")
    if width * height > MAX_PIXELS:
        raise Refusal(f"{width}x{height} is over the limit of {MAX_PIXELS // 10**6} megapixels")
    if width * height * frames > MAX_ANIMATION_PIXELS:
        raise Refusal(
            f"{frames} frames of {width}x{height} are over the limit of "
            f"{MAX_ANIMATION_PIXELS // 10**6} megapixels in all"
        )


def check_fits(picture: Picture, width: int, height: int) -> None:
    if picture.size[0] > width or picture.size[1] > height:
        raise Refusal(
            "this format holds at most {}x{}, and the picture is {}x{}; set a mode or size".format(
                width, height, *picture.size
            )
        )


def cut_off(what: str) -> Refusal:
    return Refusal(f"it is cut off or damaged: {what} ends early")


def fields(layout: str, data: bytes, offset: int = 0, what: str = "a header") -> tuple[Any, ...]:
    if offset + struct.calcsize(layout) > len(data):
        raise cut_off(what)
    return struct.unpack_from(layout, data, offset)


def section(data: bytes, offset: int, length: int, what: str) -> bytes:
    if offset + length > len(data):
        raise cut_off(what)
    return data[offset : offset + length]


def indexed(indices: Bytes, rgb: Bytes, **details: Any) -> Picture:
    """A picture whose palette is padded with black, if its indices go beyond it."""
    highest = max(int(indices.max()), details.get("transparent") or 0)
    return Picture(indices, Palette(padded(rgb[:256], highest + 1)), **details)


def check_speed(name: str, frames: Sequence[Picture], seconds: float) -> None:
    """Warn if a format's clock makes the frames play for so many `seconds` instead."""
    wanted = sum(DEFAULT_DURATION if f.duration is None else f.duration for f in frames)
    if len(frames) > 1 and abs(seconds - wanted) > max(0.02, 0.02 * wanted):
        warn(f"{name} cannot keep these frame times: {wanted:.3g} s will take {seconds:.3g} s")


def ticks(frames: Sequence[Picture], per_second: float, least: int = 1) -> list[int]:
    """Each frame's time in a format's unit, rounded so that the errors do not add up."""
    counts, owed = [], 0.0
    for frame in frames:
        owed += per_second * (DEFAULT_DURATION if frame.duration is None else frame.duration)
        counts.append(min(max(round(owed), least), 65535))
        owed = min(max(owed - counts[-1], -1), 1)
    return counts
