"""Works out which inputs go to which output, and refuses a bad plan before any work is done."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import OptionError, VgaemuError, redirect_warnings, warn
from ..files.order import sort_frame_files
from ..files.overwrite import file_identity, refuse_overwriting
from ..files.reader import errors_for
from ..files.streams import AnyFile, PathOrStream, Stream, as_target
from ..formats.base import PictureFormat
from ..formats.detect import is_picture_suffix
from ..formats.registry import find_by_suffix, find_picture_format
from ..formats.table import PICTURE_FORMATS, VIDEO_SUFFIXES
from ..inputs.files import Input, find_inputs
from ..inputs.frames import read_frames
from .numbering import is_numbered, may_be_numbered
from .settings import ConvertSettings
from .tasks import Task

_TINY_BYTES, _FILES_SAMPLED = 4096, 32
_TILED_SUFFIXES = {".png", ".gif", ".bmp"}  # the formats of ours that Tiled loads


class Plan(NamedTuple):
    format: PictureFormat
    tasks: Sequence[Task]
    is_numbered: bool = False

    @property
    def has_tiny_files(self) -> bool:
        """Whether the inputs average only a few kilobytes, judged by a sample."""
        sample = self.read_paths[:: len(self.tasks) // _FILES_SAMPLED + 1]
        try:
            sizes = [path.stat().st_size for path in sample if isinstance(path, Path)]
        except OSError:
            return False
        return sum(sizes) < _TINY_BYTES * len(sizes)

    @property
    def has_videos(self) -> bool:
        """Judged by the names, which serve well enough to plan the threads."""
        return any(path.suffix.lower() in VIDEO_SUFFIXES for path in self.read_paths)

    @property
    def read_paths(self) -> list[PathOrStream]:
        return [source.path for task in self.tasks for source in task.inputs]


def make_plan(
    names: AnyFile | Iterable[AnyFile], output: AnyFile, settings: ConvertSettings
) -> Plan:
    target = as_target(output)
    is_folder = is_folder_target(output, target)
    named = find_picture_format(target, settings.format) if settings.format else None
    implied = None if is_folder else find_by_suffix(PICTURE_FORMATS, target.suffix)
    if (chosen := named or implied) and chosen.archive:
        plan = _plan_archive(names, target, chosen, settings)
    else:
        excluded_folder = target if isinstance(target, Path) else None
        inputs, several = find_inputs(
            names, settings.read_options, settings.recursive, excluded_folder
        )
        is_one = not several or (implied is not None and len(inputs) == 1)
        joins_inputs = settings.makes_one_picture or bool(chosen and "animation" in chosen.keeps)
        if not _names_folder(output, target) and _is_pattern(target, inputs, settings):
            plan = _plan_numbered_files(inputs, Path(target), settings)
        elif isinstance(target, Stream) and (len(inputs) == 1 or joins_inputs):
            chosen = chosen or find_picture_format(target, "png")
            plan = Plan(
                chosen, [Task(sort_frame_files(inputs), target, inputs[0].path.stem, chosen)]
            )
        elif not is_folder and (is_one or settings.makes_one_picture or (implied and joins_inputs)):
            chosen = named or find_picture_format(target, None)
            plan = Plan(chosen, [Task(sort_frame_files(inputs), target, target.stem, chosen)])
        else:
            plan = _plan_folder(inputs, target, implied, is_folder, settings)
    _check_plan(plan, settings)
    return plan


def is_folder_target(output: AnyFile, target: PathOrStream) -> bool:
    if isinstance(target, Stream):
        return False
    return not target.suffix or _names_folder(output, target)


def _names_folder(output: AnyFile, target: PathOrStream) -> bool:
    # Unlike pathlib, os.path never raises.
    return str(output).endswith(("/", os.sep)) or os.path.isdir(target)  # noqa: PTH112


def _is_pattern(target: PathOrStream, inputs: list[Input], settings: ConvertSettings) -> bool:
    """A name such as `100%done.png` is a pattern only if there are several frames to number."""
    if is_numbered(target):
        return True
    if not may_be_numbered(target) or settings.makes_one_picture or settings.frame is not None:
        return False
    if len(inputs) > 1 and target.suffix:  # without a suffix, it can be a folder for stills
        return True
    return any(_has_several_frames(source, settings) for source in inputs)


def _has_several_frames(source: Input, settings: ConvertSettings) -> bool:
    """Errors and warnings are left for the conversion, which reads the file again."""
    try:
        with redirect_warnings(lambda message, path: None):
            file = read_frames(source, settings.options, settings.selection._replace(limit=2))
    except VgaemuError:
        return False
    return len(file.frames) > 1


def _plan_numbered_files(inputs: list[Input], pattern: Path, settings: ConvertSettings) -> Plan:
    if settings.makes_one_picture:
        raise OptionError(f"{pattern}: a sheet or tileset is one picture, so it takes no number")
    chosen = find_picture_format(pattern, settings.format or (None if pattern.suffix else "png"))
    pattern = pattern.with_suffix(pattern.suffix or chosen.suffixes[0])
    return Plan(
        chosen, [Task(sort_frame_files(inputs), pattern, pattern.stem, chosen)], is_numbered=True
    )


def _plan_folder(
    inputs: list[Input],
    folder: PathOrStream,
    implied: PictureFormat | None,
    is_folder: bool,
    settings: ConvertSettings,
) -> Plan:
    if isinstance(folder, Stream):
        raise OptionError(f"{folder}: it takes one file, but {len(inputs)} would be written")
    if os.path.isfile(folder):  # noqa: PTH113
        raise OptionError(f"{folder}: it is a file, but here the output must be a folder")
    suffix = folder.suffix.lower()
    if implied or (not is_folder and (suffix in VIDEO_SUFFIXES or is_picture_suffix(suffix))):
        warn(
            "there are several inputs, so this is the name of a folder; --sheet joins them", folder
        )
    asked = settings.format or (folder.suffix if implied else "png")
    chosen = find_picture_format(folder, settings.format or (None if implied else asked))
    suffix = "." + asked.partition(":")[0].lower().lstrip(".")
    suffix = suffix if suffix in chosen.suffixes else chosen.suffixes[0]
    targets = ((source, folder / (source.name + suffix)) for source in _remove_duplicates(inputs))
    return Plan(chosen, [Task([source], path, path.stem, chosen) for source, path in targets])


def _plan_archive(
    names: AnyFile | Iterable[AnyFile],
    target: PathOrStream,
    chosen: PictureFormat,
    settings: ConvertSettings,
) -> Plan:
    if isinstance(target, Path) and os.path.isdir(target):  # noqa: PTH112
        raise OptionError(
            f"{target}: it is a folder, but {chosen.name} puts everything in one file"
        )
    if settings.makes_one_picture or settings.slice or is_numbered(target):
        raise OptionError(f"{target}: it takes whole pictures; cut or join them in a step before")
    inputs, _ = find_inputs(names, settings.read_options, recursive=True, needs_all=True)
    inputs = _remove_duplicates(inputs)
    tasks = [Task([source], target, _member_name(source), chosen) for source in inputs]
    if settings.lumps and chosen.archive:
        from .lump_list import apply_lump_list  # few runs need it, and start-up counts

        tasks = apply_lump_list(settings.lumps, tasks, chosen.archive)
    with errors_for(target):
        if chosen.archive:
            chosen.archive.check_names([task.name for task in tasks])
    return Plan(chosen, tasks)


def _member_name(source: Input) -> str:
    """Return the member's path with its folders, as one such as `sprites` decides the format."""
    if source.member or isinstance(source.path, Stream):
        return source.name
    parts = source.name.split("/")
    if source.path.is_absolute() or len(source.path.parts) <= len(parts):
        folders = os.path.abspath(source.path).split(os.sep)[-1 - len(parts) : -1]  # noqa: PTH100, PTH206
    else:
        folders = list(source.path.parts[:-1])
    return "/".join([*filter(None, folders), parts[-1]])


def _remove_duplicates(inputs: list[Input]) -> list[Input]:
    return list({(file_identity(source.path), source.name): source for source in inputs}.values())


def is_for_tiled(map_file: PathOrStream | None) -> bool:
    return map_file is not None and map_file.suffix.lower() in (".tmx", "")


def _check_plan(plan: Plan, settings: ConvertSettings) -> None:
    tasks = plan.tasks[:1] if plan.format.archive else plan.tasks
    outputs: list[tuple[object, PathOrStream]] = [(task.inputs[0], task.target) for task in tasks]
    side_files = {
        "save_palette": settings.save_palette,
        "save_frames": settings.save_frames,
        "save_map": settings.save_map,
    }
    outputs += [(name, place) for name, place in side_files.items() if place]
    if len(plan.tasks) > 1:
        if settings.save_palette and not (settings.shared_palette or settings.options.palette):
            raise OptionError("each file gets its own palette; save_palette needs shared_palette")
        if settings.save_frames or settings.save_map:
            raise OptionError("save_frames and save_map describe one picture; make OUT a file")
    if is_for_tiled(settings.save_map) and "palette" not in plan.format.keeps:
        raise OptionError(f"Tiled cannot show a tileset in the format {plan.format.name}; use png")
    if is_for_tiled(settings.save_map) and _TILED_SUFFIXES.isdisjoint(plan.format.suffixes):
        warn(
            f"Tiled cannot load {plan.format.name}, so it will show no tiles; use png, gif or bmp",
            settings.save_map,
        )
    if settings.scene_palettes and not (plan.is_numbered or "animation" in plan.format.keeps):
        raise OptionError(
            "scene_palettes needs frames with palettes: gif, flc, mp4 or numbered files"
        )
    if settings.lumps and not plan.format.archive:
        raise OptionError("lumps lists the contents of a WAD; make OUT a .wad file")
    if settings.loop is not None and "loop count" not in plan.format.keeps:
        warn(f"{plan.format.name} holds no loop count, so loop does nothing; gif keeps it")
    refuse_overwriting([*plan.read_paths, *settings.palette_files, settings.lumps], outputs)
    if plan.format.check_targets:
        plan.format.check_targets([Path(task.target) for task in plan.tasks])
