"""Many pictures with one palette: a set of assets, or the frames of an animation."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from .. import checks
from ..errors import FileError, OptionError, warn
from ..formats.base import Hints
from ..formats.disk import AnyPath
from ..formats.reading import read_picture
from ..kernels.threads import for_each
from ..palette import Palette
from ..picture import Frame, Picture
from .cutout import Cutout, cut_out
from .indexed import in_own_palette, keeps_palette
from .layout import lay_out, transparent_index
from .mapping import map_pixels
from .options import MoreOptions, Options, PaletteSource, check_options, find_palette
from .scheme import Scheme, choose_palette
from .sources import Source, all_frames
from .stills import quantize_cutout, without_border

# How far a channel may drift and still count as still: the noise of video and JPEG frames.
_STILL = 2


class Survey:
    """Looks at pictures one by one, on any threads and in any order, and then gives one scheme."""

    def __init__(self, options: Options) -> None:
        from .census import SharedCensus

        self.options, self._census, self._lock = options, SharedCensus(), threading.Lock()
        self._needs_black = False
        self._transparent: set[int | None] = set()

    def add(self, frames: Sequence[Frame]) -> None:
        """The frames of one file, which together count as one picture."""
        from .census import take_census

        for frame in frames:
            cutout = cut_out(frame, self.options)
            if not self.options.palette:
                self._census.add(take_census(cutout, self.options), 1 / len(frames))
            with self._lock:
                self._needs_black |= cutout.needs_black
                if cutout.needs_transparent:
                    self._transparent.add(cutout.own_transparent)

    def scheme(self) -> Scheme:
        own = self._transparent - {None}
        agreed = own.pop() if len(own) == 1 else None
        transparent = transparent_index(self.options, bool(self._transparent), agreed)
        layout = lay_out(self.options, transparent, self._needs_black)
        if not len(layout.free):
            return Scheme(layout, self.options.space)
        return choose_palette(self._census.result(), layout, self.options)


def load_frames(
    path: AnyPath, *, size: checks.Size | None = None, palette: PaletteSource | None = None
) -> list[Picture]:
    """Each frame of an indexed file, with its indices and palette as they are stored.

    `size` reads the file as raw indices. `palette` is for files that hold none.
    """
    hints = Hints(
        size=None if size is None else checks.size("size", size),
        palette=None if palette is None else find_palette("palette", palette),
    )
    frames = read_picture(path, hints).frames
    if not any(isinstance(frame, Picture) for frame in frames):
        raise FileError(f"{path}: it is not indexed; use load_rgba, quantize or quantize_frames")
    if not all(isinstance(frame, Picture) for frame in frames):
        warn(f"{path}: some frames show over 256 colours at once, and are reduced to 256")
    options = check_options({"dac_bits": 8, "dither": "none"})
    return [
        f if isinstance(f, Picture) else quantize_cutout(cut_out(f, options), options)
        for f in frames
    ]


def shared_palette(
    sources: Iterable[Source], colors: int = 256, **options: Unpack[MoreOptions]
) -> Palette:
    """One palette for many pictures, whatever their order. Takes `quantize`'s options.

    If any has clear pixels, an entry is set aside for them. Give the same `transparent_index` here
    and to `quantize`, so that the opaque pictures keep out of that entry too.
    """
    survey = Survey(check_options({"colors": colors, **options}))
    is_one = isinstance(sources, str | np.ndarray) or not isinstance(sources, Iterable)
    pieces = [sources] if is_one else list(sources)
    if not pieces:
        raise OptionError("a shared palette needs at least one picture")
    for_each(lambda source: survey.add(all_frames(source)), pieces)
    return survey.scheme().palette


def quantize_frames(
    frames: Source | Iterable[Source], colors: int = 256, **options: Unpack[MoreOptions]
) -> list[Picture]:
    """An animation, from a file or from pictures, with one palette and no shimmer where it is
    still. Takes `quantize`'s options.
    """
    return animate(all_frames(frames), check_options({"colors": colors, **options}))


def convert_frames(frames: Sequence[Frame], options: Options, live_dac: bool) -> list[Picture]:
    """A file's frames. An indexed one changes no more than the options ask.

    `live_dac` says that palette changes are part of the animation.
    """
    kept = [f for f in frames if isinstance(f, Picture) and keeps_palette(f, options)]
    if len(kept) == len(frames):
        if live_dac or len({(frame.palette, frame.transparent) for frame in kept}) == 1:
            pictures = in_own_palette(kept, options)
            if len(frames) > 1 and (options.mode or options.size) and not options.tile:
                return _held_still(pictures, (cut_out(frame, options) for frame in frames))
            return pictures
        if "dac_bits" not in options.given:
            options = replace(options, dac_bits=8)  # merging palettes should change no colour
    if len(frames) == 1:
        return [quantize_cutout(cut_out(frames[0], options), options)]
    return animate(frames, options)


def animate(
    frames: Sequence[Frame], options: Options, scheme: Scheme | None = None
) -> list[Picture]:
    if not frames:
        raise OptionError("an animation needs at least one frame")
    if len({frame.size for frame in frames}) > 1 and not (options.mode or options.size):
        raise OptionError("the frames differ in size; give size or mode to fit them to one")
    if scheme is None:
        survey = Survey(options)
        for_each(lambda frame: survey.add([frame]), frames)
        scheme = survey.scheme()
    cutouts = [cut_out(frame, options) for frame in frames]
    if any(cutout.clear_border for cutout in cutouts):
        cutouts = [replace(cutout, clear_border=True) for cutout in cutouts]
    pictures: dict[int, Picture] = {}

    def map_frame(number: int) -> None:
        pictures[number] = map_pixels(cutouts[number], scheme, options, number)

    for_each(map_frame, range(len(frames)))
    ordered = [pictures[number] for number in range(len(frames))]
    return ordered if scheme.flat or options.tile else _held_still(ordered, cutouts)


def _held_still(pictures: list[Picture], cutouts: Iterable[Cutout]) -> list[Picture]:
    """A pixel keeps its index until its colour changes, whatever the dither would do."""
    anchor = np.empty(0, np.int16)  # each pixel's colour when its index was last chosen
    for number, (picture, cutout) in enumerate(zip(pictures, cutouts, strict=True)):
        rgb, before = cutout.rgb.astype(np.int16), pictures[number - 1]
        if anchor.shape != rgb.shape or before.palette != picture.palette:
            anchor = rgb
            continue
        now, then = (without_border(p, cutout.frame.size).indices for p in (picture, before))
        drift = np.abs(rgb - anchor)
        still = np.maximum(np.maximum(drift[..., 0], drift[..., 1]), drift[..., 2]) <= _STILL
        still &= (picture.palette.rgb.take(now, axis=0) != cutout.rgb).any(-1) | ~drift.any(-1)
        if picture.transparent is not None:
            still &= (now != picture.transparent) & (then != picture.transparent)
        if isinstance(cutout.frame, Picture) and cutout.frame.palette == picture.palette:
            still &= now != cutout.frame.indices
        np.copyto(now, then, where=still)
        np.copyto(anchor, rgb, where=~still[..., None])
    return pictures
