"""Brings what a game's format asks of its pictures into the options."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import warn
from ..formats.base import Demands
from ..picture import Frame, Picture
from ..pipeline.options import Options
from ..pipeline.transparency import alpha_of
from .cells import AnyFrame


def demanded(options: Options, demands: Demands) -> Options:
    if demands.opaque and not options.background:
        given = options.given - {"key_color"} | {"transparent_index"}
        options = replace(
            options,
            opaque=True,
            key_color=None,
            key_index=None,
            transparent_index=None,
            given=given,
        )
    if options.transparent_index is None and (
        demands.holes or demands.transparent_index is not None
    ):
        options = replace(options, holes=demands.holes, reserved=demands.transparent_index)
    if demands.use and not options.use:
        end = len(options.palette) if options.palette else options.colors
        use = tuple(entry for entry in demands.use if entry < end)
        options = replace(options, use=use, given=options.given | {"use"})
    return options


def warn_of_clear_pixels(frames: Sequence[Frame], options: Options, demands: Demands) -> None:
    """`options` are the user's own."""
    if demands.opaque and not (options.background or options.opaque):
        alphas = (alpha for alpha in map(alpha_of, frames) if alpha is not None)
        if any(alpha.min() < options.alpha_threshold for alpha in alphas):
            warn("the game has no clear pixels here, so their hidden colours show; try background")


def with_game_s_clear_index(frame: Frame, options: Options, demands: Demands) -> Frame:
    """In art that has the game's palette already, its clear index needs no mark to mean that."""
    index = demands.transparent_index
    if index is None or not isinstance(frame, Picture) or frame.transparent is not None:
        return frame
    in_game_s_palette = frame.palette == options.palette or not options.wants_new_palette
    is_clear = in_game_s_palette and index < len(frame.palette) and not options.opaque
    return replace(frame, transparent=index) if is_clear else frame


def with_origin(frame: AnyFrame, demands: Demands) -> AnyFrame:
    """With the offset that the format would give it, so that trimming can move that."""
    return (
        replace(frame, offset=demands.origin(frame.size))
        if demands.origin and not frame.offset
        else frame
    )
