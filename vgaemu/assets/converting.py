"""One task on its way: named frames in, then trimmed, quantized and timed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..api.inputs import Input
from ..errors import warn
from ..picture import Frame, Picture, cycling_entries
from ..pipeline.animation import animate, as_parts, convert_frames
from ..pipeline.colormap import Colormap
from ..pipeline.indexed import keeps_palette
from ..pipeline.options import Options
from .cells import Box, Point, trimmed, visible_boxes
from .clip import Clip, read_clip
from .demands import demanded, warn_of_clear_pixels
from .plan import Plan, Task
from .settings import Settings


@dataclass(frozen=True)
class Converted:
    clip: Clip
    pictures: list[Picture]
    trims: list[tuple[Point, Point]]
    """For each picture, its corner in the frame that it was trimmed from, and that one's size."""
    first: tuple[Frame, Picture, Options]
    """Before, after, and how."""


@dataclass(frozen=True)
class Converter:
    plan: Plan
    settings: Settings
    reserved: int | None = None
    colormap: Colormap | None = None

    @property
    def _writes_animation(self) -> bool:
        is_whole = not (self.plan.is_numbered or self.settings.makes_one_picture)
        return is_whole and "animation" in self.plan.format.keeps

    @property
    def _writes_all_frames(self) -> bool:
        as_cells = self.settings.slice and "cells" in self.plan.format.keeps
        is_many = self.plan.is_numbered or self.settings.makes_one_picture
        return bool(self._writes_animation or as_cells or is_many)

    @property
    def _trims_first(self) -> bool:
        """Where it can, trimming comes last, so that a dither's pattern stays in place."""
        options = self.settings.options
        hides_clear_pixels = options.background or options.opaque
        return self.settings.trim and bool(options.mode or options.size or hides_clear_pixels)

    def options_for(self, task: Task) -> Options:
        options = (
            replace(self.settings.options, reserved=self.reserved)
            if self.reserved is not None
            else self.settings.options
        )
        return demanded(options, self.plan.format.demands(task.name))

    def read(self, task: Task) -> Clip:
        clip = read_clip(task.inputs, self.settings)
        if len(clip.frames) > 1 and not self._writes_all_frames:
            warn(
                f"it gets the first of {len(clip.frames)} frames; gif and flc keep all, "
                "as do sheet and %d in its name",
                task.name if self.plan.format.archive else task.target,
            )
            clip = clip.only(0)
        warn_of_clear_pixels(
            clip.frames, self.settings.options, self.plan.format.demands(task.name)
        )
        if self._trims_first:
            boxes = visible_boxes(clip.frames, self.settings.options, self._writes_animation)
            clip = replace(clip, frames=list(map(trimmed, clip.frames, boxes)))
        return clip

    def can_stream(self, task: Task) -> bool:
        """Whether its files can be read as they are needed. Indexed ones are small, and kept."""
        settings = self.settings
        picks = settings.slice or settings.tag or settings.frame is not None or self._trims_first
        if len(task.inputs) == 1 or not self._writes_animation or picks:
            return False
        return not keeps_palette(task.inputs[0].read(1).frames[0], settings.options)

    def streamed(self, task: Task) -> Converted:
        options, first = self.options_for(task), read_clip(task.inputs[:1], self.settings)
        parts = [partial(_frames_of, source) for source in task.inputs]
        pictures = animate(parts, options, check_keys=True)
        return self._finished(Clip(first.frames, [], stored=first.stored), pictures, options)

    def converted(self, task: Task, clip: Clip) -> Converted:
        options, frames = self.options_for(task), clip.frames
        is_one_file = len(task.inputs) == 1
        moving = self._writes_animation or (is_one_file and not self.settings.slice)
        if self.colormap:
            pictures = animate(as_parts(frames), options, self.colormap, moving=moving)
        else:
            keeps_each = clip.live_dac or "frame palettes" in self.plan.format.keeps
            own_palettes = self.plan.is_numbered or (
                self._writes_animation and is_one_file and keeps_each
            )
            pictures = convert_frames(frames, options, own_palettes, moving=moving)
        if isinstance(frames[0], Picture) and cycling_entries(frames[0]) - cycling_entries(
            pictures[0]
        ):
            warn("the new palette drops colour cycling ranges", task.target)
        return self._finished(clip, pictures, options)

    def _finished(self, clip: Clip, pictures: list[Picture], options: Options) -> Converted:
        first, boxes = (
            (clip.frames[0], pictures[0], options),
            [Box(0, 0, *p.size) for p in pictures],
        )
        if fps := self.settings.fps:
            pictures = [replace(picture, duration=1 / fps) for picture in pictures]
        sizes = [picture.size for picture in pictures]
        if self.settings.trim and not self._trims_first:
            boxes = visible_boxes(pictures, Options(alpha_threshold=1), self._writes_animation)
            pictures = list(map(trimmed, pictures, boxes))
        trims = [((box.left, box.top), size) for box, size in zip(boxes, sizes, strict=True)]
        return Converted(clip, pictures, trims, first)


def _frames_of(source: Input) -> Sequence[Frame]:
    return source.read().frames
