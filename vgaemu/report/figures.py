"""The plots of one comparison, with their captions, for the sheet and the page alike."""

from collections.abc import Iterator

from ..api.watershed import regions_of
from ..arrays import Bytes
from ..quantizers import METHODS
from ..quantizers.watershed.recolor import recolor
from ..quantizers.watershed.settings import Settings
from .comparison import Comparison
from .plots import color_plane, terrain


def color_planes(comparison: Comparison, side: int) -> Iterator[tuple[str, Bytes]]:
    for candidate in comparison.one_of_each():
        palette, space = candidate.picture.palette, comparison.checked.space
        yield candidate.name, color_plane(comparison.sample, palette, space, side)


def watersheds(comparison: Comparison, side: int) -> Iterator[tuple[str, Bytes, Bytes]]:
    """A caption, the terrain, and the picture in its regions' colours."""
    for candidate in comparison.one_of_each():
        if candidate.kind == "adaptive" and candidate.name.startswith("watershed"):
            settings = dict(METHODS.parse(candidate.name).settings)
            settings.pop("mapping", None)
            regions = regions_of(comparison.original, Settings(**settings))
            caption = f"{candidate.name}: {len(regions.peaks)} regions"
            yield caption, terrain(regions, side), recolor(comparison.original, regions)
