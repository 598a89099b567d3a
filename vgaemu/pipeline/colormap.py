"""Chooses the free entries, which completes the palette."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bytes, Floats, pack, unpack
from ..color.lattice import snap
from ..color.matcher import Matcher
from ..color.search import nearest_points
from ..color.sorting import sorted_colors
from ..color.spaces import SPACES, Space
from ..palette import Palette, displayable
from ..quantizers import Method
from ..quantizers.base import Clusters, MethodInput
from .histogram import ColorCounts
from .options import Options
from .slots import PaletteSlots


@dataclass(frozen=True, eq=False)
class Colormap:
    """A finished palette, and how pixels are to find their entries in it."""

    slots: PaletteSlots
    space: Space
    inverse: Bytes | None = None
    """The method's own inverse colormap, if it was asked for."""
    complete: bool = False
    """Every pixel's nearest DAC colour is an entry."""
    flat: bool = False
    """Moreover no two colours share an entry: this is flat art, with nothing to dither."""

    @functools.cached_property
    def palette(self) -> Palette:
        return Palette(self.slots.rgb)

    @functools.cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.slots.rgb, self.slots.usable, self.space, self.inverse)


def choose_palette(counted: ColorCounts, slots: PaletteSlots, options: Options) -> Colormap:
    fixed = slots.rgb[slots.usable]
    if counted.exact is not None:
        needed = np.unique(pack(displayable(counted.exact, options.dac_bits)))
        new = _without(unpack(needed), fixed)
        if len(new) <= len(slots.free):
            new = new if len(new) or len(fixed) else np.zeros((1, 3), np.uint8)
            flat = len(needed) == len(counted.exact)
            # Rounding to the DAC goes channel by channel, and so does the nearest entry in RGB.
            space = SPACES["rgb"] if flat or not options.dither.mixes else options.space
            slots = slots.filled(sorted_colors(new, options.sort))
            return Colormap(slots, space, complete=True, flat=flat)

    space, count = options.space, len(slots.free)
    task = MethodInput(counted.histogram, count, space, options.effort, options.dac_bits, fixed)
    clusters = _run(options.method, task)
    snapped = (
        snap(clusters.centers, space, options.dac_bits) if clusters.rgb is None else clusters.rgb
    )
    slots = slots.filled(sorted_colors(_without(snapped, fixed), options.sort))
    if clusters.classify is None:
        return Colormap(slots, space)
    index_of = dict(zip(pack(slots.rgb[slots.usable]).tolist(), slots.usable.tolist(), strict=True))
    indices = np.array([index_of[color] for color in pack(snapped).tolist()], np.uint8)
    bits = clusters.cell_bits if space is SPACES["rgb"] else 6
    inverse = indices.take(clusters.classify(_cell_middles(space, bits))).reshape((1 << bits,) * 3)
    for axis in (2, 1, 0):
        inverse = inverse.repeat(64 >> bits, axis)
    return Colormap(slots, space, inverse)


@functools.lru_cache(2)
def _cell_middles(space: Space, bits: int) -> Floats:
    cells = np.indices((1 << bits,) * 3, np.float32).reshape(3, -1)
    return np.asfortranarray(space.from_rgb(((cells + 0.5) * (256 >> bits) - 0.5).T))


def _run(method: Method, task: MethodInput) -> Clusters:
    """The classic methods know nothing of fixed entries. So they run twice: the second time on
    just the colours that the fixed entries did not win from the first result.
    """
    clusters = method(task)
    if len(task.fixed) <= 1 or method.knows_fixed_entries:
        return clusters
    centers = np.concatenate([task.space.from_rgb(task.fixed), clusters.centers])
    left = nearest_points(task.samples()[0], centers)[0] >= len(task.fixed)
    if left.any():
        rest = task.histogram(1).select(left)
        clusters = method(replace(task, histogram=lambda step: rest))
    return replace(clusters, classify=None)


def _without(colors: Bytes, taken: Bytes) -> Bytes:
    """`colors` in order, less twins and those in `taken`."""
    known = set(pack(taken).tolist())
    new = [color for color in dict.fromkeys(pack(colors).tolist()) if color not in known]
    return unpack(np.array(new, np.int32))
