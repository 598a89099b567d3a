"""Indexed files, which keep their indices and palette as far as the options allow."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import warn
from ..kernels.threads import map_each
from ..palette import Palette, displayable, padded
from ..picture import Frame, Picture, cycling_entries, entry_counts, with_border_entry
from .masking import fit_and_mask
from .options import Options
from .stages import quantize_masked

_LEAVE_INDICES = {"dither", "space", "effort", "tile", "dac_bits"}


def keeps_palette(frame: Frame, options: Options) -> bool:
    """An indexed file does, unless an option or the mode asks for another."""
    if not isinstance(frame, Picture) or options.wants_new_palette:
        return False
    return max(int(frame.indices.max()), frame.transparent or 0) < options.colors


def in_own_palette(frames: Sequence[Picture], options: Options) -> list[Picture]:
    if not options.given <= _LEAVE_INDICES or options.reserved is not None:
        runs = itertools.groupby(frames, lambda frame: (frame.palette, frame.transparent))
        frames = [picture for _, run in runs for picture in _all_remapped(list(run), options)]
    if "dac_bits" not in options.given:
        return list(frames)
    bits = options.dac_bits
    return [replace(f, palette=Palette(displayable(f.palette.rgb, bits))) for f in frames]


def _all_remapped(frames: Sequence[Picture], options: Options) -> list[Picture]:
    """Frames of one palette, which all get the same transparent index."""
    if not options.holes:
        frames, clear = _with_room_for_clear(frames, options)
        if options.reserved is None:
            options = replace(options, transparent_index=clear)
    return map_each(lambda frame: _remapped(frame, options), frames)


def _remapped(frame: Picture, options: Options) -> Picture:
    masked = fit_and_mask(frame, options)
    clear = options.reserved if options.transparent_index is None else options.transparent_index
    if masked.needs_border_color and options.use is None:
        frame = with_border_entry(frame, options.colors, clear, options.border_color)[0]
        if isinstance(masked.frame, Picture):
            masked = replace(masked, frame=replace(masked.frame, palette=frame.palette))
    own = Palette(frame.palette.rgb[: options.colors])
    use = tuple(entry for entry in options.use or () if entry < len(own)) or options.use
    picture = quantize_masked(masked, replace(options, palette=own, use=use))
    return replace(picture, cycles=frame.cycles)


def _with_room_for_clear(
    frames: Sequence[Picture], options: Options
) -> tuple[Sequence[Picture], int | None]:
    """The transparent index; and the frames, with any visible colour moved out of that entry."""
    visible, own, has_clear = np.zeros(256, np.int64), None, False
    for frame in frames:
        masked = fit_and_mask(frame, replace(options, mode=None, size=None))
        visible += entry_counts(frame, masked.opaque)
        own = masked.own_transparent if own is None else own
        has_clear |= masked.opaque is not None
    choices = options.transparent_index, options.reserved, own
    clear = next((index for index in choices if index is not None), None)
    if clear is None and has_clear:  # a mask
        clear = int(visible[: options.colors].argmin())
    if clear is None or not visible[clear]:
        return frames, clear

    rgb = frames[0].palette.rgb
    usable = sorted(
        {*(options.use or range(options.colors))} - cycling_entries(frames[0]) - {clear}
    )
    if any(entry < len(rgb) and (rgb[entry] == rgb[clear]).all() for entry in usable):
        return frames, clear
    spare = [entry for entry in usable if not visible[entry]]
    if not spare:
        warn(f"entry {clear} becomes transparent, and no other is free to take over its colour")
        return frames, clear
    home = min(spare, key=lambda entry: (entry != own, entry < len(rgb)))
    return [_swapped(frame, clear, home) for frame in frames], clear


def _swapped(picture: Picture, a: int, b: int) -> Picture:
    order = np.arange(256, dtype=np.uint8)
    order[[a, b]] = b, a
    rgb = padded(picture.palette.rgb, max(a, b) + 1)
    transparent = None if picture.transparent is None else int(order[picture.transparent])
    palette = Palette(rgb[order[: len(rgb)]])
    return replace(
        picture, indices=order[picture.indices], palette=palette, transparent=transparent
    )
