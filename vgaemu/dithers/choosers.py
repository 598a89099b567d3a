"""The three ways in which diffusion chooses a pixel's entry, and the error that it passes on.

Each takes its tables, the pixel, the error that has reached it, and the share of that to take in.
Each returns the index and the new error. Each also keeps error from piling up for a colour that the
palette cannot reach, since that would bleed into the next area.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..color.dot_space import Dots, brightness_of, dot_costs, glow_of, hue_of, lightness_of
from ..color.matcher import MatchTables, point_of
from ..color.search import GROUP, lowest_label, nearest
from ..kernels import simd
from ..kernels.jit import inline
from ..kernels.simd import LANES, Vector
from .mixing.gamut import GamutTables, find_mixture
from .mixing.hull import UNITS, dot
from .mixing.mixer import MixTables, entry_value, match_value, pixel_value

_MAX_ERROR = 2  # times the whole range: only a palette that is nearly flat comes near this
# A pixel accepts only the error that its own mixture can use: so many times the spread of its
# members, plus some slack. That is small for chroma, so grey text takes no tint from the page.
_SPREADS, _LIGHTNESS_SLACK, _CHROMA_SLACK = 3, 1, 0.012
# The larger the error in chroma, the more of it is dropped: it is divided by 1 + this × its square.
# So near entries mix exactly, and a dot of a distant hue comes only where it is really needed.
_CHROMA_LEAK = 0.6
_HIDDEN_MISS = 0.012  # about 3 steps of 8 bits: texture hides half of a miss of this size
# What a cap of a whole channel's range allows. The slope overstates a light dot in a shadow.
_LIGHTNESS_CAP, _CHROMA_CAP = 3, 0.45


class Computed(NamedTuple):
    mix: MixTables
    search: MatchTables
    caps: Floats  # 256 × 4: the most error that each entry passes on
    cap_per_miss: Floats  # 256 × 4: the share of that cap which a unit of distance from it earns
    leeway: np.float32  # so many times that distance are added to the cap


class Textbook(NamedTuple):
    mix: MixTables
    search: MatchTables
    gamut: GamutTables
    axes: Floats  # 3 × 4: what each channel adds to a point of the space
    speck_limit: np.float32  # see `_suppress_specks`


class Fixed(NamedTuple):
    gamut: GamutTables
    dots: Dots
    signals: Floats  # 256 × 4
    strength: np.float32  # the share of the error that is taken in, before any weakening
    gain: np.float32  # the share of the error in lightness that counts in choosing the entry
    cap: np.float32  # a hard limit on the error, as a share of a channel's range
    speck_limit: np.float32


@inline
def _clamp(error: Vector, limit: Any) -> Vector:
    return simd.maximum(simd.minimum(error, limit), 0 - limit)


@inline
def _suppress_specks(error: Vector, miss: Vector, speck_limit: Any) -> Vector:
    """Keep an area that only just misses its entry from saving up for specks of a distant one."""
    return _clamp(error, dot(miss, miss) / speck_limit) if speck_limit else error


@inline
def choose_computed(
    tables: Computed, color: Any, error: Vector, share: float
) -> tuple[int, Vector]:
    """For a computed palette, which has entries near every pixel. This is the quickest."""
    wanted = pixel_value(tables.mix, color[0], color[1], color[2])
    value = wanted + error * share
    index = match_value(tables.mix, tables.search, value)
    entry = entry_value(tables.mix, index)
    miss = simd.maximum(wanted - entry, entry - wanted)
    earned = min(dot(miss, simd.load4(tables.cap_per_miss, 4 * index)), np.float32(1))
    cap = simd.load4(tables.caps, 4 * index) * earned + miss * tables.leeway
    return index, _clamp(value - entry, cap)


@inline
def choose_textbook(
    tables: Textbook, color: Any, error: Vector, share: float
) -> tuple[int, Vector]:
    """In stored values. What no mixture can reach is dropped, and the rest is passed on whole."""
    wanted = find_mixture(tables.gamut, color)[0]
    value = wanted + error * share
    outside = value - simd.minimum(simd.maximum(value, 0.0), 1.0)
    if dot(outside, outside) == 0 or tables.search.inverse.size:
        index = match_value(tables.mix, tables.search, value)
    else:  # clamped to the cube, it might never come nearest to the entry that it needs
        point = point_of(tables.search, 0, 0, 0)
        for channel in range(3):
            point += simd.load4(tables.axes, 4 * channel) * (value[channel] * np.float32(255))
        index = nearest(tables.search.entries, point[0], point[1], point[2])[0]
    entry = entry_value(tables.mix, index)
    error = _clamp(value - entry, np.float32(1 if tables.speck_limit else _MAX_ERROR))
    return index, _suppress_specks(error, wanted - entry, tables.speck_limit)


@inline
def _cheapest_dot(dots: Dots, aim: tuple[Any, Any, Any], hue: tuple[Any, Any]) -> int:
    best = labels = simd.spread16(np.inf)
    for group in range(0, dots.points.size, GROUP):
        cost = dot_costs(dots, group, aim, hue)
        labels = simd.where(cost < best, simd.load16(dots.points, group + 3 * LANES), labels)
        best = simd.minimum(cost, best)
    return lowest_label(best, simd.smallest(best), labels)


@inline
def choose_fixed(tables: Fixed, color: Any, error: Vector, share: float) -> tuple[int, Vector]:
    """For a fixed palette, in `dot_space`. Error in luminance is carried as the lightness that it
    makes at the pixel: as plain light, a bright pixel's would swamp a dark neighbour.
    """
    one, luminance_lane = np.float32(1), simd.load4(UNITS, 0)
    chroma_lanes = simd.load4(UNITS, 4) + simd.load4(UNITS, 8)
    wanted, spread = find_mixture(tables.gamut, color)
    slopes = luminance_lane * (np.float32(0.5) / lightness_of(wanted)) + chroma_lanes

    error *= tables.strength
    leak = (error[1] * error[1] + error[2] * error[2]) * np.float32(_CHROMA_LEAK)
    error *= luminance_lane + chroma_lanes / (one + leak)
    slack = luminance_lane * _LIGHTNESS_SLACK + chroma_lanes * _CHROMA_SLACK
    cap = (luminance_lane * _LIGHTNESS_CAP + chroma_lanes * _CHROMA_CAP) * tables.cap
    error = _clamp(error, simd.minimum(spread * slopes * _SPREADS + slack, cap))

    value = wanted + error
    brightness = brightness_of(wanted) + error[0] * tables.gain + glow_of(error)
    index = _cheapest_dot(tables.dots, (brightness, value[1], value[2]), hue_of(wanted))
    miss = (simd.load4(tables.signals, 4 * index) - wanted) * slopes

    # Texture hides only a small miss, so its weakening fades as the entry lies further off.
    size = dot(miss, miss) * np.float32(1 / (_HIDDEN_MISS * _HIDDEN_MISS))
    hidden = (one - share / tables.strength) / (one + size * size)
    return index, _suppress_specks((error - miss) * (one - hidden), miss, tables.speck_limit)
