"""Dithers in which a pixel depends only on its own colour and a threshold.

Adding the threshold to the colour works only for a regular palette. Instead, each colour is
written as a mixture of a few entries, and the threshold picks among them from dark to light. That
is the idea of Knoll's pattern dither, with a line search in place of its many equal steps.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Bytes, Floats, Ints, frozen, strips
from ..color.matcher import MatchTables, match, scatter
from ..color.mixer import MixTables, entry_value, match_value, mixer_for, pixel_value
from ..kernels import simd
from ..kernels.jit import channels_at, inline, kernel
from ..kernels.simd import Vector
from ..kernels.threads import for_each
from .base import DitherInput, Seed, Strength
from .masks import bayer_ranks, blue_noise_ranks

_PROBES = 4
_PLAN_BITS = 14  # planning is the slow part, so the plans for so many colours are kept
_WHOLE = 1 << 16  # a threshold's scale
_CLOSE_ENOUGH = 0.04  # of the gap between entries
# A small share of a distant entry shows as stray dots. For each two gaps beyond the first two, an
# entry needs this much more of a share.
_STRAY_SHARE = 0.1


def bayer(image: DitherInput, *, size: Literal[2, 4, 8, 16] = 8, strength: Strength = 1) -> Bytes:
    """Bayer's crosshatch, the look of Windows 3.1."""
    return _tiled(image, bayer_ranks(size), strength)


def blue_noise(image: DitherInput, *, strength: Strength = 1) -> Bytes:
    """An even grain with no pattern, that stays still in animations."""
    return _tiled(image, blue_noise_ranks(), strength)


def noise(image: DitherInput, *, seed: Seed = 0, strength: Strength = 1) -> Bytes:
    """Random thresholds, new in each frame: the coarsest grain."""

    def thresholds(rows: slice) -> Floats:
        random = np.random.default_rng([seed, image.frame, rows.start])
        return random.random((rows.stop - rows.start, image.width), np.float32)

    return _mixed(image, thresholds, strength)


def _tiled(image: DitherInput, ranks: Ints, strength: float) -> Bytes:
    levels = ((ranks + 0.5) / ranks.size).astype(np.float32)
    wide = levels.take(np.arange(image.width), axis=1, mode="wrap")
    return _mixed(image, lambda rows: wide[np.r_[rows] % len(wide)], strength)


class _Strip(NamedTuple):
    rgb: Bytes
    thresholds: Floats
    strength: np.float32
    indices: Bytes


class _Palette(NamedTuple):
    mix: MixTables
    search: MatchTables
    reach: Floats  # 256 × 4: the gap around each entry
    ranks: Ints  # each entry's place from dark to light


class _Scratch(NamedTuple):
    entries: Ints
    shares: Floats
    plans: Ints  # rows of a colour and its steps; their number is a power of two


def _mixed(image: DitherInput, thresholds: Callable[[slice], Floats], strength: float) -> Bytes:
    mixer, indices = mixer_for(image.matcher), image.new_indices()
    reach = mixer.reach(np.maximum(mixer.gaps, mixer.spacing))
    brightness = mixer.entries[:, :3] @ np.array([0.3, 0.6, 0.1], np.float32)
    ranks = np.argsort(np.argsort(brightness, kind="stable"))
    palette = _Palette(mixer.tables, image.matcher.tables, reach, ranks)

    def strip(rows: slice) -> None:
        rgb, levels = frozen(image.rgb[rows]).reshape(-1), thresholds(rows).ravel()
        plans = np.full((1 << min(_PLAN_BITS, indices.size.bit_length()), _PROBES + 2), -1, "i4")
        scratch = _Scratch(np.empty(_PROBES + 1, np.int64), np.empty(_PROBES + 1, "f4"), plans)
        _pick_all(
            _Strip(rgb, levels, np.float32(strength), indices[rows].reshape(-1)), palette, scratch
        )

    for_each(strip, strips(image.height, image.width, 100_000))
    return indices


@inline
def _dot(a: Vector, b: Vector) -> float:
    return simd.total(a * b)


@inline
def _plan_mixture(target: Vector, palette: _Palette, entries: Ints, shares: Floats) -> int:
    """Extend a plan that holds the nearest entry, and return how many entries it has."""
    mix, search, reach, _ = palette
    gap = simd.maximum(simd.load4(reach, 4 * entries[0]), 1e-6)  # lengths below are in gaps
    blend, count, distance = entry_value(mix, entries[0]), 1, 0.6
    missing = (target - blend) / gap
    gap *= max(1.0, 2 * np.sqrt(_dot(missing, missing)))  # a hole in the palette is a wider gap
    per_gap = 1 / gap
    for _ in range(_PROBES):
        missing = (target - blend) * per_gap
        square = _dot(missing, missing)
        if square == 0 or (square < _CLOSE_ENOUGH**2 and count > 1):
            break
        probe = match_value(mix, search, target + (target - blend) * (distance / np.sqrt(square)))
        way = (entry_value(mix, probe) - blend) * per_gap
        length = _dot(way, way) + 1e-12
        share = min(_dot(missing, way) / length, 1.0)
        if share <= max(0.001, min(_STRAY_SHARE * (np.sqrt(length) / 2 - 1), 0.3)):
            distance *= 2
            continue
        blend += way * gap * share
        for i in range(count):
            shares[i] *= 1 - share
        entries[count], shares[count] = probe, share
        count += 1
    return count


@inline
def _write_steps(entries: Ints, shares: Floats, count: int, ranks: Ints, steps: Ints) -> None:
    """From dark to light, each entry in a low byte, under the threshold at which its share ends."""
    filled = 0.0
    for step in range(count):
        darkest = step
        for other in range(step + 1, count):
            if ranks[entries[other]] < ranks[entries[darkest]]:
                darkest = other
        filled += shares[darkest]
        steps[step] = (int(filled * _WHOLE) if step < count - 1 else _WHOLE) << 8 | entries[darkest]
        entries[darkest], shares[darkest] = entries[step], shares[step]


@kernel
def _pick_all(strip: _Strip, palette: _Palette, scratch: _Scratch) -> None:
    rgb, thresholds, strength, indices = strip
    entries, shares, plans = scratch
    for pixel in range(indices.size):
        red, green, blue = channels_at(rgb, pixel)
        color = red | green << 8 | blue << 16
        plan = plans[scatter(color, _PLAN_BITS) & np.uintp(len(plans) - 1)]
        if plan[0] != color:
            plan[0], entries[0], shares[0] = color, match(palette.search, color), 1
            first = entry_value(palette.mix, entries[0])
            target = first + (pixel_value(palette.mix, red, green, blue) - first) * strength
            count = _plan_mixture(target, palette, entries, shares)
            _write_steps(entries, shares, count, palette.ranks, plan[1:])
        step, threshold = 1, int(thresholds[pixel] * _WHOLE)
        while plan[step] >> 8 <= threshold:
            step += 1
        indices[pixel] = plan[step] & 255
