"""Converts one task's frames: reads them, trims them, and hands them to the pipeline."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .. import checks
from ..constraints import Constraints
from ..errors import warn
from ..formats.base import DecodedFile
from ..formats.registry import resolve_same_settings
from ..geometry import Box, Point
from ..inputs.files import Input
from ..inputs.frames import join_files, read_frames
from ..kernels.threads import map_each
from ..palette import KeyedPalette, Palette
from ..picture import Frame, Picture, cycling_entries, has_soft_pixels
from ..pipeline.colormap import Colormap
from ..pipeline.exact import (
    refuse_rounding,
    warn_of_flattening,
    warn_of_lost_entry,
    warn_of_rounding,
)
from ..pipeline.frameset import FrameSet
from ..pipeline.prepare import PreparedFrame
from ..pipeline.quantize import InputPalettes, quantize_set
from ..pipeline.resize import warn_of_distortion
from ..pipeline.transparency import TransparencyRules
from ..spool import Spool
from .cells import scale_box, trim, visible_boxes, widen_to_center
from .game_rules import (
    add_origin,
    mark_game_transparent_index,
    mark_sky_transparency,
    warn_of_transparency,
)
from .plan import Plan
from .settings import ConvertSettings
from .tasks import Task


class Converted(NamedTuple):
    file: DecodedFile
    """What the inputs say about their frames: names, tags and the loop count."""
    pictures: list[Picture]
    trims: list[tuple[Point, Point]]
    """For each picture, its corner in the frame that it was trimmed from, and that frame's size."""
    first_untrimmed: Picture
    overlays: Sequence[Frame] = ()
    """Frames to be written as they are, in place of `pictures`."""


class Converter:
    """Making one reads nothing. `frames` may be walked before `convert`, for a shared palette."""

    def __init__(
        self,
        task: Task,
        plan: Plan,
        settings: ConvertSettings,
        spool: Spool[PreparedFrame] | None = None,
    ) -> None:
        self._task, self._plan, self._settings = task, plan, settings
        self._options, keeps = settings.options, plan.format.keeps
        is_split_or_joined = plan.is_numbered or settings.makes_one_picture
        self._writes_animation = "animation" in keeps and not is_split_or_joined
        self._writes_all_frames = bool(
            self._writes_animation or is_split_or_joined or (settings.slice and "cells" in keeps)
        )
        # Trimming comes last, so that a dither's pattern stays in place, unless what is left of the
        # picture is to fill a size.
        self._trims_first = settings.trim and self._options.resizes and not self._options.scale

        # These are noted as the files are read, since the frames themselves are not kept.
        self._files: dict[int, DecodedFile] = {}
        self._trim_boxes: list[Box] = []
        self._has_own_offset = False
        self._cycling_entries: set[int] = set()
        self.input_palette: Palette | None = None

        # Picking a frame and trimming need all the files at once. Otherwise each is read by itself.
        sources = [partial(self._read_one, number) for number in range(len(task.inputs))]
        if settings.trim or settings.frame is not None:
            sources = [partial(self._read_together)]
        self.frames = FrameSet(sources, self._options, task.constraints, spool)

    @property
    def constraints(self) -> Constraints:
        """Return the format's own, and those that follow from its depth and from a tileset."""
        stored = self._files[0].stored if 0 in self._files else {}
        bits = resolve_same_settings(self._plan.format, stored).settings.get("bits", 8)
        return self._task.constraints._replace(
            max_entries=1 << bits, tile=self._settings.tileset, tile_flips=self._settings.flips
        )

    def convert(
        self, colormap: Colormap | None = None, transparent_index: int | None = None
    ) -> Converted:
        """The arguments are what the whole batch has in common, if anything."""
        if 0 not in self._files:  # the constraints and the choice of palettes depend on that file
            next(self.frames.originals())
        constraints = self.constraints
        if transparent_index is not None:
            constraints = constraints._replace(transparent_index=transparent_index)

        keeps_overlays = colormap is None and self._keeps_overlays()
        overlays = list(self.frames.originals()) if keeps_overlays else []
        is_single_animation = len(self._task.inputs) == 1 and not (
            self._settings.slice or self._trims_first
        )
        whole = quantize_set(
            FrameSet.of(overlays[:1], self._options) if overlays else self.frames,
            self._options,
            constraints,
            colormap=colormap,
            animated=self._writes_animation or is_single_animation,
            input_palettes=self._input_palettes(),
            scenes=self._has_scene_palettes(),
            spools=True,
        )
        self._check_colors(whole)
        if offset := self._find_lump_offset(whole[0].size):
            whole = [replace(picture, offset=offset) for picture in whole]

        pictures, boxes = whole, [Box(0, 0, *picture.size) for picture in whole]
        if self._settings.trim and not self._trims_first:
            boxes = self._trim_boxes
            if scale := self._options.scale:
                boxes = [scale_box(box, scale, p.size) for box, p in zip(boxes, whole, strict=True)]
            if any(has_soft_pixels(picture.alpha) for picture in whole):
                boxes = self._visible_boxes(whole, keeps_soft_pixels=True)
            pictures = list(map(trim, whole, boxes))
        return Converted(
            join_files([self._files[n] for n in sorted(self._files)], self._task.inputs),
            pictures,
            [(box.corner, picture.size) for box, picture in zip(boxes, whole, strict=True)],
            whole[0],
            overlays,
        )

    def _check_colors(self, pictures: list[Picture]) -> None:
        """Warn where an artist's colours are not kept. With `exact`, raise an error."""
        options, keeps, palette = self._options, self._plan.format.keeps, pictures[0].palette
        if options.exact and ("6-bit palette" in keeps or self._settings.saves_6_bit_palette):
            refuse_rounding(pictures)
        if self.frames.has_video:
            return
        if palette != self.input_palette:
            if "palette" in keeps and not options.given & {"dac_bits", "exact"}:
                warn_of_rounding(self.frames, palette)
            # With only an entry or two, a silhouette is what was asked for.
            if options.palette and len(options.use or options.palette) > 2 and not options.subset:
                warn_of_flattening(self.frames, pictures)
        index = options.transparent_index
        if isinstance(options.palette, KeyedPalette):
            index = pictures[0].transparent
        if options.palette and index is not None:
            warn_of_lost_entry(self.frames, options.palette, index)
        if self._cycling_entries - cycling_entries(pictures[0]):
            warn("the new palette drops colour cycling ranges", self._task.target)

    def _read_one(self, number: int) -> list[Frame]:
        return self._accept(self._read(self._task.inputs[number]), number)

    def _read(self, source: Input) -> DecodedFile:
        lacks_loop_count = self._writes_animation and "loop count" not in self._plan.format.keeps
        selection = self._settings.selection._replace(
            video_limit=None if self._writes_all_frames else 1,
            clock=self._plan.format.clock,
            spells_out_repeats=lacks_loop_count and self._settings.loop is None,
        )
        return read_frames(source, self._options, selection)

    def _read_together(self) -> list[Frame]:
        inputs, selection, wanted = (
            self._task.inputs,
            self._settings.selection,
            self._settings.frame,
        )
        if wanted is None:
            files = map_each(self._read, inputs)
            return self._accept(join_files(files, inputs), 0)
        files, missing = [], wanted + 1
        for source in inputs:
            files.append(read_frames(source, self._options, selection._replace(limit=missing)))
            if (missing := missing - len(files[-1].frames)) <= 0:
                break
        file = join_files(files, inputs)
        checks.whole_number("frame", wanted, 0, len(file.frames) - 1)
        return self._accept(_single_frame(file, wanted), 0)

    def _accept(self, file: DecodedFile, number: int) -> list[Frame]:
        """Note what the file says, and return its frames as the output's format needs them."""
        task, options = self._task, self._options
        takes_default_frame = self._settings.frame is None and "start" not in options.given
        if file.clip and takes_default_frame and not self._writes_all_frames:
            warn(
                "it gets the video's first frame; --start picks another, and gif, flc and mp4 keep "
                "all, as do --sheet and %d in its name",
                task.name if self._plan.format.archive else task.target,
            )
        if len(file.frames) > 1 and not self._writes_all_frames:
            warn(
                f"it gets the first of {len(file.frames)} frames; gif and flc keep all, "
                "as do --sheet and %d in its name",
                task.name if self._plan.format.archive else task.target,
            )
            file = _single_frame(file, 0)
        warn_of_distortion(file.frames[0], options)
        warn_of_transparency(file.frames, options, task.constraints)
        mark = mark_sky_transparency if task.constraints.sky else mark_game_transparent_index
        frames = [mark(frame, options, task.constraints) for frame in file.frames]
        self._has_own_offset = frames[0].offset is not None
        if self._settings.trim:
            frames = [add_origin(frame, task.constraints) for frame in frames]
            self._trim_boxes = self._visible_boxes(frames, keeps_soft_pixels=False)
            if self._trims_first:
                frames = list(map(trim, frames, self._trim_boxes))
        drops_sound = len(task.inputs) > 1 and "sound" in self._plan.format.keeps
        if drops_sound and file.clip and file.clip.video.has_sound:
            warn("the sound is left out, as there are several inputs", task.target)
        self._files[number] = replace(file, frames=[])
        self.frames.known_as_art[number] = file.is_pixel_art
        if number == 0 and isinstance(first := frames[0], Picture):
            self.input_palette, self._cycling_entries = first.palette, cycling_entries(first)
        return frames

    def _visible_boxes(self, frames: Sequence[Frame], keeps_soft_pixels: bool) -> list[Box]:
        options = self._options
        rules = TransparencyRules(
            1 if keeps_soft_pixels or options.background else options.alpha_threshold,
            key_color=options.key_color,
            key_index=options.key_index,
            key_tolerance=options.key_tolerance,
        )
        boxes = visible_boxes(frames, rules, together=self._writes_animation)
        if self._task.constraints.mirrored:
            return [widen_to_center(box, f.size) for box, f in zip(boxes, frames, strict=True)]
        return boxes

    def _find_lump_offset(self, size: Point) -> Point | None:
        """Return the listed offset, or the game's if there is no other. Resizing moves neither."""
        task, keeps = self._task, self._plan.format.keeps
        is_patch = "game palette" in keeps and "offset" in keeps and not task.constraints.opaque
        if task.offset or self._has_own_offset or not is_patch:
            return task.offset
        return self._settings.game_offsets.find(task.name, size)

    def _keeps_overlays(self) -> bool:
        """Whether a GIF stays as it is, if its frames' tables show over 256 colours at once."""
        settings, file = self._settings, self._files[0]
        is_one_animation = len(self._task.inputs) == 1 and len(file.names) > 1
        can_stay = self._writes_animation and "overlays" in self._plan.format.keeps
        is_changed = self._options.given or settings.trim or settings.slice
        return file.has_overlays and is_one_animation and can_stay and not is_changed

    def _input_palettes(self) -> InputPalettes:
        """Indexed frames each keep a palette of their own if the output can hold that."""
        settings, plan = self._settings, self._plan
        if settings.scene_palettes:
            return "keep"
        if plan.is_numbered:
            return "merge" if settings.shared_palette or settings.save_palette else "keep"
        holds_each = self._files[0].animates_palette or "frame palettes" in plan.format.keeps
        is_one_animation = self._writes_animation and len(self._task.inputs) == 1
        return "keep" if is_one_animation and holds_each else "merge"

    def _has_scene_palettes(self) -> bool:
        """A video that becomes an animation has them, unless an option needs one palette."""
        settings = self._settings
        if settings.scene_palettes is not None:
            return settings.scene_palettes
        needs_one = settings.shared_palette or settings.save_palette
        return self._writes_animation and self.frames.has_video and not needs_one


def _single_frame(file: DecodedFile, number: int) -> DecodedFile:
    one = slice(number, number + 1)
    clip = file.clip and replace(file.clip, start=file.clip.start + number / file.clip.rate)
    return replace(
        file,
        frames=file.frames[one],
        names=file.names[one],
        origins=file.origins[one],
        tags=[],
        clip=clip,
    )
