"""The options of `quantize` and its relatives, as checked values."""

from dataclasses import dataclass

from ..color.spaces import SPACES, Space
from ..dithers import DITHERS, Dither
from ..errors import OptionError
from ..modes import Mode
from ..palette import Palette
from ..quantizers import METHODS, Method

EFFORTS = ("normal", "fast", "best")
SORTS = ("none", "brightness", "ramps")
FITS = ("contain", "cover", "stretch")
RESAMPLERS = ("smooth", "nearest")


_ASK_FOR_NEW_PALETTE = {"colors", "method", "palette", "base_palette", "sort"}


@dataclass(frozen=True, eq=False)
class Options:
    """docs/options.md explains each. `given` names those that the caller set."""

    colors: int = 256
    method: Method = METHODS["kmeans"]
    palette: Palette | None = None
    dither: Dither = DITHERS["auto"]
    space: Space = SPACES["oklab"]
    effort: str = "normal"
    dac_bits: int = 6
    base_palette: Palette | None = None
    free: tuple[int, ...] | None = None
    use: tuple[int, ...] | None = None
    sort: str = "none"
    transparent_index: int | None = None
    key_color: tuple[int, int, int] | None = None
    alpha_threshold: int = 128
    matte: tuple[int, int, int] | None = None
    mode: Mode | None = None
    size: tuple[int, int] | None = None
    fit: str = "contain"
    resample: str = "smooth"
    tile: tuple[int, int] | None = None
    given: frozenset[str] = frozenset()

    @property
    def wants_new_palette(self) -> bool:
        return bool(self.given & _ASK_FOR_NEW_PALETTE)


def refuse_contradictions(options: Options) -> None:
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
            options.palette and str(options.method) != str(Options.method)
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
