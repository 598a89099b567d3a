"""Gives a cutout's pixels their indices in a finished palette."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Bytes, Mask, frozen
from ..dithers import DITHERS
from ..palette import padded
from ..picture import Cycle, Picture, centered
from .cutout import Cutout
from .options import Options
from .scheme import Scheme

if TYPE_CHECKING:
    from ..dithers.job import Job


def map_pixels(cutout: Cutout, scheme: Scheme, options: Options, number: int = 0) -> Picture:
    """`number` is the frame's place in an animation."""
    frame, layout = cutout.frame, scheme.layout
    settled = _settled(frame, scheme) if isinstance(frame, Picture) else None
    if settled is not None and cutout.opaque is not None:
        settled |= ~cutout.opaque
    if isinstance(frame, Picture) and settled is not None and settled.all():
        indices = frame.indices.copy()
    else:
        indices = _dithered(cutout, scheme, options, number)
        if isinstance(frame, Picture) and settled is not None:
            np.copyto(indices, frame.indices, where=settled)
    if cutout.opaque is not None and layout.transparent is not None:
        np.copyto(indices, np.uint8(layout.transparent), where=~cutout.opaque)

    offset = frame.offset
    if frame.size != cutout.canvas:
        clear = layout.transparent if cutout.clear_border else None
        indices = centered(indices, cutout.canvas, layout.darkest if clear is None else clear)
        left, top = (
            (room - side) // 2 for room, side in zip(cutout.canvas, frame.size, strict=True)
        )
        offset = offset and (offset[0] + left, offset[1] + top)
    return Picture(
        indices,
        scheme.palette,
        transparent=layout.transparent,
        cycles=_surviving_cycles(frame, scheme) if isinstance(frame, Picture) else (),
        duration=frame.duration,
        offset=offset,
    )


def _surviving_cycles(picture: Picture, scheme: Scheme) -> tuple[Cycle, ...]:
    """The ranges whose colours are where they were."""
    same = (padded(picture.palette.rgb) == padded(scheme.palette.rgb)).all(1)
    return tuple(cycle for cycle in picture.cycles if same[cycle.first : cycle.last + 1].all())


def _settled(picture: Picture, scheme: Scheme) -> Mask:
    """The pixels whose index already means their colour; games tell twin entries apart."""
    shared = scheme.layout.usable[scheme.layout.usable < len(picture.palette)]
    same = np.zeros(256, bool)
    same[shared] = (picture.palette.rgb[shared] == scheme.layout.rgb[shared]).all(1)
    return same[picture.indices]


def _dithered(cutout: Cutout, scheme: Scheme, options: Options, number: int) -> Bytes:
    from ..dithers.job import Job

    dither = DITHERS.parse(options.dither)
    if scheme.flat or dither.keywords.get("strength") == 0:
        dither = DITHERS.parse("none")
    # Only a computed palette is matched roughly: a given one's own colours must match exactly.
    is_given = options.palette or options.base_palette
    roughly = options.effort == "fast" and not scheme.complete and not is_given
    job = Job(cutout.rgb, cutout.opaque, scheme.matcher, number, roughly)
    return _by_tiles(dither, job, options.tile) if options.tile else dither(job)


def _by_tiles(dither: Callable[["Job"], Bytes], job: "Job", tile: tuple[int, int]) -> Bytes:
    """Each tile is dithered alone, so equal tiles stay equal, in one file or across many."""
    indices = job.new_indices()
    done: dict[tuple[int, bytes, bytes], Bytes] = {}
    for top in range(0, job.height, tile[1]):
        for left in range(0, job.width, tile[0]):
            area = np.s_[top : top + tile[1], left : left + tile[0]]
            rgb = frozen(job.rgb[area])
            opaque = None if job.opaque is None else job.opaque[area]
            key = len(rgb), rgb.tobytes(), b"" if opaque is None else opaque.tobytes()
            if key not in done:
                done[key] = dither(replace(job, rgb=rgb, opaque=opaque, frame=0))
            indices[area] = done[key]
    return indices
