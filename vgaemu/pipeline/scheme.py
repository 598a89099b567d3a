"""Chooses the free entries, which completes the palette."""

import functools
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Bytes, Floats, pack, unpack
from ..color.sorting import sorted_colors
from ..color.spaces import SPACES, Space
from ..palette import Palette, displayable
from ..quantizers import METHODS
from .layout import Layout
from .options import Options

if TYPE_CHECKING:
    from ..color.matcher import Matcher
    from ..quantizers.request import Clusters, Request
    from .census import Census


@dataclass(frozen=True, eq=False)
class Scheme:
    """A finished palette, and how pixels are to find their entries in it."""

    layout: Layout
    space: Space
    inverse: Bytes | None = None
    """The method's own inverse colormap, if it was asked for."""
    complete: bool = False
    """Every pixel's nearest DAC colour is an entry."""
    flat: bool = False
    """Moreover no two colours share an entry: this is flat art, with nothing to dither."""

    @functools.cached_property
    def palette(self) -> Palette:
        return Palette(self.layout.rgb)

    @functools.cached_property
    def matcher(self) -> "Matcher":
        from ..color.matcher import Matcher

        return Matcher(self.layout.rgb, self.layout.usable, self.space, self.inverse)


def choose_palette(census: "Census", layout: Layout, options: Options) -> Scheme:
    from ..color.lattice import snap
    from ..quantizers.request import Request

    fixed = layout.rgb[layout.usable]
    if census.exact is not None:
        needed = np.unique(pack(displayable(census.exact, options.dac_bits)))
        new = _without(unpack(needed), fixed)
        if len(new) <= len(layout.free):
            new = new if len(new) or len(fixed) else np.zeros((1, 3), np.uint8)
            flat = len(needed) == len(census.exact)
            # Rounding to the DAC goes channel by channel, and so does the nearest entry in RGB.
            space = SPACES["rgb"] if flat or options.dither == "none" else options.space
            layout = layout.filled(sorted_colors(new, options.sort))
            return Scheme(layout, space, complete=True, flat=flat)

    space, count = options.space, len(layout.free)
    request = Request(census.histogram, count, space, options.effort, options.dac_bits, fixed)
    clusters = _run(options.method, request)
    snapped = (
        snap(clusters.centers, space, options.dac_bits) if clusters.rgb is None else clusters.rgb
    )
    layout = layout.filled(sorted_colors(_without(snapped, fixed), options.sort))
    if clusters.classify is None:
        return Scheme(layout, space)
    index_of = dict(
        zip(pack(layout.rgb[layout.usable]).tolist(), layout.usable.tolist(), strict=True)
    )
    indices = np.array([index_of[color] for color in pack(snapped).tolist()], np.uint8)
    bits = clusters.cell_bits if space is SPACES["rgb"] else 6
    inverse = indices.take(clusters.classify(_cell_middles(space, bits))).reshape((1 << bits,) * 3)
    for axis in (2, 1, 0):
        inverse = inverse.repeat(64 >> bits, axis)
    return Scheme(layout, space, inverse)


@functools.lru_cache(2)
def _cell_middles(space: Space, bits: int) -> Floats:
    cells = np.indices((1 << bits,) * 3, np.float32).reshape(3, -1)
    return np.asfortranarray(space.from_rgb(((cells + 0.5) * (256 >> bits) - 0.5).T))


def _run(method: str, request: "Request") -> "Clusters":
    """The classic methods know nothing of fixed entries. So they run twice: the second time on
    just the colours that the fixed entries did not win from the first result.
    """
    from ..color.search import nearest_points

    function = METHODS.parse(method)
    clusters = function(request)
    if len(request.fixed) <= 1 or method.startswith("kmeans"):
        return clusters
    centers = np.concatenate([request.space.from_rgb(request.fixed), clusters.centers])
    left = nearest_points(request.samples()[0], centers)[0] >= len(request.fixed)
    if left.any():
        rest = request.census(1).select(left)
        clusters = function(replace(request, census=lambda step: rest))
    return replace(clusters, classify=None)


def _without(colors: Bytes, taken: Bytes) -> Bytes:
    """`colors` in order, less twins and those in `taken`."""
    known = set(pack(taken).tolist())
    new = [color for color in dict.fromkeys(pack(colors).tolist()) if color not in known]
    return unpack(np.array(new, np.int32))
