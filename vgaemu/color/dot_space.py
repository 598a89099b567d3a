"""The space in which a fixed palette is matched and mixed, whose dots may be far from the pixel.

At period resolutions a pixel is large enough to be seen by itself. Luminance still blends as light
does, but hue does not: red and green dots may have the mean light of skin, and yet look green. So
a colour's *signal*, which mixes linearly, is its luminance and two axes of chroma that are taken on
the stored values. Every grey has zero chroma, so greys take greys without a rule of their own.

A colour's *point* has the same chroma, and brightness in place of luminance. From the points,
`dot_costs` says how much a dot will show.

The constants were chosen by the grain and the error of 8 × 8 means, on the Kodak photos at 320
pixels across, in seven palettes of 16 to 256 entries; and then by eye, at four times that size.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Floats, Ints, U8Array
from ..kernels import simd
from ..kernels.jit import inline
from ..kernels.simd import LANES, Vector
from .search import GROUP, aligned, distances, search_table
from .spaces import LUMINANCE, to_linear

_FLARE = 0.001  # added to the luminance, which keeps the slope of lightness finite at black

# Crimson against green, and yellow against blue. Longer axes give dots nearer to the pixel's own
# hue, but further from its lightness. With a shorter second, skin turns orange and lilac.
_CHROMA_AXES = np.array([(0.46, -0.54, 0.08), (0.24, 0.24, -0.48)])

# A red or blue dot looks brighter than its luminance, and a green one darker. And a vivid dot looks
# darker among pale ones. So brightness is lightness plus so much of each axis and of their length.
_RED_GLOW, _YELLOW_GLOW, _VIVID_GLOW = 0.3, -0.17, -0.18

_FAINT_CHROMA = 0.01  # a pixel with less than this has hardly any hue


class Dots(NamedTuple):
    """A palette's entries, laid out for `dot_costs`."""

    points: Floats  # a search table of brightness and chroma
    chromas: Floats  # the length of each one's chroma, in the same order
    stray_cost: np.float32  # for the part of a dot's chroma that is not of the pixel's hue


def channel_signals(values: Array, axes: Array = _CHROMA_AXES) -> Floats:
    """Return what each of these values (0 to 255) adds to the signal, by channel: 3 × n × 4."""
    signals = np.zeros((3, len(values), 4), np.float32)
    signals[..., 0] = np.outer(LUMINANCE, to_linear(values))
    signals[..., 1:3] = axes.T[:, None] * (values / 255)[:, None]
    return signals


def luminance_of(rgb: U8Array) -> Floats:
    return channel_signals(np.arange(256))[range(3), rgb, 0].sum(1)


def make_dots(signals: Floats, labels: Ints, stray_cost: float) -> Dots:
    """`signals` must fill whole groups of a search table."""
    points = np.column_stack([brightness_of(signals.T), signals[:, 1:3]])
    return Dots(search_table(points, labels), aligned(chroma_of(signals.T)), np.float32(stray_cost))


@inline
def lightness_of(signal: Vector) -> Any:
    """Return about 0 to 1. `signal` is one in a kernel, or outside one an array of 4 × n."""
    return np.sqrt(np.maximum(signal[0], np.float32(0)) + np.float32(_FLARE))


@inline
def chroma_of(signal: Vector) -> Any:
    return np.sqrt(signal[1] * signal[1] + signal[2] * signal[2])


@inline
def glow_of(chroma: Vector) -> Any:
    """Return what chroma, or a change in it, adds to brightness by its direction."""
    return chroma[1] * np.float32(_RED_GLOW) + chroma[2] * np.float32(_YELLOW_GLOW)


@inline
def brightness_of(signal: Vector) -> Any:
    return lightness_of(signal) + glow_of(signal) + chroma_of(signal) * np.float32(_VIVID_GLOW)


@inline
def hue_of(signal: Vector) -> tuple[Any, Any]:
    """Return the direction of the chroma: nearly a unit vector, that shrinks to none at grey."""
    length = chroma_of(signal) + np.float32(_FAINT_CHROMA)
    return signal[1] / length, signal[2] / length


@inline
def dot_costs(dots: Dots, group: int, aim: tuple[Any, Any, Any], hue: tuple[Any, Any]) -> Vector:
    """Return how much each of 16 entries would show on a pixel of this hue: its squared distance
    from the `aim` (brightness and chroma), and more if it is vivid in another hue.
    """
    stray = simd.load16(dots.chromas, group // GROUP * LANES)
    stray -= simd.load16(dots.points, group + LANES) * hue[0]
    stray -= simd.load16(dots.points, group + 2 * LANES) * hue[1]
    return distances(dots.points, group, aim[0], aim[1], aim[2]) + stray * stray * dots.stray_cost
