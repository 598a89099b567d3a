"""The options of `quantize` and its relatives, as checked values."""

from dataclasses import dataclass

from .. import checks
from ..color.spaces import SPACES, Space
from ..dithers import DITHERS, Dither
from ..modes import Mode
from ..palette import Palette
from ..quantizers import METHODS, Method

Rgb = tuple[int, int, int]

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
    opaque: bool = False
    """`transparent_index="none"`."""
    key_index: int | None = None
    background: Rgb | None = None
    key_color: Rgb | None = None
    alpha_threshold: int = 128
    matte: Rgb | None = None
    mode: Mode | None = None
    size: tuple[int | None, int | None] | None = None
    """A missing side follows the picture's shape."""
    fit: str = "contain"
    resample: str = "smooth"
    tile: tuple[int, int] | None = None
    given: frozenset[str] = frozenset()

    # These come from a batch, or from the output's format.
    reserved: int | None = None
    """The clear index of the whole set, which does not make an opaque picture a sprite."""
    holes: bool = False
    """Clear pixels take no entry, and are marked in the picture's `alpha`."""
    tile_flips: bool = False
    format_entries: int = 256
    """How many the output's depth can number."""

    @property
    def spare_limit(self) -> int:
        """An entry that we add by ourselves, for clear pixels or a border, lies below this."""
        return min(self.colors, self.format_entries)

    @property
    def canvas(self) -> tuple[int, int] | None:
        """The result's size, if it does not depend on the picture."""
        width, height = self.mode.size if self.mode else self.size or (None, None)
        return (width, height) if width and height else None

    @property
    def leaves_clear_index_open(self) -> bool:
        """Whether entries are given, but nothing says which of them is clear."""
        is_decided = self.transparent_index is not None or self.reserved is not None
        has_none = self.holes or self.opaque or self.background
        return bool(self.palette or self.base_palette) and not (is_decided or has_none)

    @property
    def border_color(self) -> Rgb:
        return self.background or (0, 0, 0)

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
        "a key makes pixels clear, which transparent_index none rules out; use background": (
            options.opaque
            and not options.background
            and (options.key_color or options.key_index is not None)
        ),
        "background fills soft edges too, so matte has nothing to do; give one": (
            options.background and options.matte
        ),
        f"{limit} allows entries 0 to {options.colors - 1}, but the palette, use, free or "
        f"transparent_index goes up to {highest}; allow more colours or name fewer": (
            highest >= options.colors
        ),
    }
    checks.refuse_any(problems)
