"""The options of `quantize` and its relatives, checked once and for all."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict, TypeVar

from .. import checks
from ..color.spaces import SPACES, Space
from ..dithers import DITHERS
from ..errors import OptionError
from ..formats.base import Hints
from ..formats.reading import PaletteFile, load_palette
from ..modes import Mode, find_mode
from ..named_palettes import NAMED_PALETTES, named_palette
from ..palette import Palette
from ..quantizers import METHODS

T = TypeVar("T")
PaletteSource = Palette | str | os.PathLike[str]

EFFORTS = ("normal", "fast", "best")
SORTS = ("none", "brightness", "ramps")
FITS = ("contain", "cover", "stretch")
RESAMPLERS = ("smooth", "nearest")


class MoreOptions(TypedDict, total=False):
    """Every option but `colors`. None stands for the default; docs/options.md explains each."""

    method: str | None
    palette: PaletteSource | None
    dither: str | None
    space: str | None
    effort: str | None
    dac_bits: int | None
    base_palette: PaletteSource | None
    free: checks.Entries | None
    use: checks.Entries | None
    sort: str | None
    transparent_index: int | None
    key_color: checks.Color | None
    alpha_threshold: int | None
    matte: checks.Color | None
    mode: str | int | None
    size: checks.Size | None
    fit: str | None
    resample: str | None
    tile: checks.Size | None


class AllOptions(MoreOptions, total=False):
    colors: int | None


_ASK_FOR_NEW_PALETTE = {"colors", "method", "palette", "base_palette", "sort"}


@dataclass(frozen=True, eq=False)
class Options:
    colors: int
    method: str
    palette: Palette | None
    dither: str
    space: Space
    effort: str
    dac_bits: int
    base_palette: Palette | None
    free: tuple[int, ...] | None
    use: tuple[int, ...] | None
    sort: str
    transparent_index: int | None
    key_color: tuple[int, int, int] | None
    alpha_threshold: int
    matte: tuple[int, int, int] | None
    mode: Mode | None
    size: tuple[int, int] | None
    fit: str
    resample: str
    tile: tuple[int, int] | None
    given: frozenset[str]

    @property
    def wants_new_palette(self) -> bool:
        return bool(self.given & _ASK_FOR_NEW_PALETTE)


def find_palette(what: str, source: PaletteSource, dac_bits: int = 6, colors: int = 256) -> Palette:
    """A `Palette` as it is, a named one, or one from a file."""
    if isinstance(source, Palette):
        return source
    if isinstance(source, str):
        name = source.lower().replace("grey", "gray")
        if name in NAMED_PALETTES:
            return named_palette(name, dac_bits, colors)
        if source.isalnum() and not Path(source).exists():
            raise OptionError(f"{checks.unknown(what, source, NAMED_PALETTES)}, or name a file")
    if not isinstance(source, str | os.PathLike):
        raise OptionError(f"{what} must be a Palette, a name or a path; try vgaemu.Palette(colors)")
    if isinstance(source, PaletteFile):
        return load_palette(source, bits=source.bits, number=source.number)
    return load_palette(source)


def check_options(options: Any) -> Options:
    given = {name: value for name, value in options.items() if value is not None}
    for name in options:
        checks.one_of("option", name, AllOptions.__annotations__)

    def optional(name: str, check: Callable[..., T], *limits: Any) -> T | None:
        return check(name, given[name], *limits) if name in given else None

    def choice(name: str, choices: Any) -> Any:
        return checks.one_of(name, given.get(name, next(iter(choices))), choices)

    method, dither = given.get("method", "kmeans"), given.get("dither", "auto")
    for registry, text in ((METHODS, method), (DITHERS, dither)):
        if text not in list(registry):  # a bare name needs no import, which would load numba
            registry.parse(text)
    mode = find_mode(given["mode"]) if "mode" in given else None
    colors = optional("colors", checks.whole_number, 2, 256) or 256
    colors = min(colors, mode.colors) if mode else colors
    dac_bits = choice("dac_bits", (6, 8))
    checked = Options(
        colors=colors,
        method=method,
        palette=optional("palette", find_palette, dac_bits, colors),
        dither=dither,
        space=SPACES[choice("space", SPACES)],
        effort=choice("effort", EFFORTS),
        dac_bits=dac_bits,
        base_palette=optional("base_palette", find_palette, dac_bits, colors),
        free=optional("free", checks.entries),
        use=optional("use", checks.entries),
        sort=choice("sort", SORTS),
        transparent_index=optional("transparent_index", checks.whole_number, 0, 255),
        key_color=optional("key_color", checks.color),
        alpha_threshold=optional("alpha_threshold", checks.whole_number, 1, 255) or 128,
        matte=optional("matte", checks.color),
        mode=mode,
        size=optional("size", checks.size),
        fit=choice("fit", FITS),
        resample=choice("resample", RESAMPLERS),
        tile=optional("tile", checks.size),
        given=frozenset(given),
    )
    _refuse_contradictions(checked)
    return checked


def _refuse_contradictions(options: Options) -> None:
    fixed = options.palette or options.base_palette
    highest = max(
        len(fixed) - 1 if fixed else 0,
        *(options.free or ()),
        *(options.use or ()),
        options.transparent_index or 0,
    )
    by_mode = options.mode and options.mode.colors == options.colors
    limit = f"mode {options.mode.name}" if by_mode and options.mode else "colors"
    problems = {
        "mode and size both set the size; give one": options.mode and options.size,
        "fit and resample apply when the size changes; add mode or size": (
            (options.fit, options.resample) != (FITS[0], RESAMPLERS[0])
            and not (options.mode or options.size)
        ),
        "palette fixes every entry, so base_palette contradicts it; give one": (
            options.palette and options.base_palette
        ),
        "palette fixes every entry, so method has nothing to choose; give one": (
            options.palette and options.method != "kmeans"
        ),
        "a given palette is never reordered; drop sort": options.palette and options.sort != "none",
        "free says which entries of base_palette may change; give base_palette too": (
            options.free and not options.base_palette
        ),
        "base_palette needs free, the entries that may change; to keep all, use palette": (
            options.base_palette and not options.free
        ),
        "use leaves out every free entry, so none could be chosen; let the two overlap": (
            options.free and options.use and not set(options.free) & set(options.use)
        ),
        f"{limit} allows entries 0 to {options.colors - 1}, but the palette, use, free or "
        f"transparent_index goes up to {highest}; allow more colours or name fewer": (
            highest >= options.colors
        ),
    }
    for problem, present in problems.items():
        if present:
            raise OptionError(problem)


def input_hints(options: Options, size: checks.Size | None, palette: PaletteSource | None) -> Hints:
    """Files that lack a size or a palette are taken to have the output's, unless told otherwise."""
    return Hints(
        size=None if size is None else checks.size("input_size", size),
        likely_size=options.mode.size if options.mode else options.size,
        palette=options.palette if palette is None else find_palette("input_palette", palette),
    )
