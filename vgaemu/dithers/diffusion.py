"""Error diffusion: what a pixel misses by is passed on to neighbours that are still to come.

Every kernel is data for one loop. Beyond the textbooks, the error is capped, so that a colour out
of the palette's reach does not bleed into the next area; and a pixel that equals an entry takes it
and drops the error, so that flat art gets no speckles.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np

from ..arrays import Bytes, Floats, Ints, Mask, frozen, strips
from ..color.matcher import MatchTables
from ..color.mixer import MixTables, entry_value, equal_entry, match_value, mixer_for, pixel_value
from ..kernels import simd
from ..kernels.jit import channels_at, inline, kernel
from ..kernels.simd import Vector
from ..registry import Between
from .base import DitherInput, Strength

Scan = Literal["serpentine", "raster"]
BLOCK = 4  # strength is set for squares of this side
SWATH, _LAG = 4, 8
_MARGIN = 2  # how far kernels reach, sideways and down
# The cap on the error is so many gaps between entries, plus so many times the pixel's own distance
# from its entry: room to mix across a hole in the palette, but not to run off and leave stray dots.
_CAP, _LEEWAY = 1.0, 2.0


@dataclass(frozen=True)
class Kernel:
    """`weights` has five columns; the pixel itself is in the middle of the first row."""

    summary: str
    divisor: int
    weights: tuple[tuple[int, int, int, int, int], ...]

    @property
    def shares(self) -> dict[tuple[int, int], float]:
        """By rows down and columns across."""
        return {
            (down, column - _MARGIN): weight / self.divisor
            for down, row in enumerate(self.weights)
            for column, weight in enumerate(row)
            if weight
        }

    def __call__(
        self, image: DitherInput, *, strength: Strength = 1, scan: Scan = "serpentine"
    ) -> Bytes:
        turns = scan == "serpentine"
        diffuser = Diffuser(image, self, swath=1 if turns else SWATH, serpentine=turns)
        diffuser.run(slice(0, image.height), lambda rows: strength)
        return diffuser.indices


# fmt: off
FLOYD_STEINBERG = Kernel("Floyd and Steinberg (1976): fine grain, true tones.", 16, (
    (0, 0, 0, 7, 0),
    (0, 3, 5, 1, 0)))
ATKINSON = Kernel("Atkinson's, from the Macintosh: passes on 3/4, for more contrast.", 8, (
    (0, 0, 0, 1, 1),
    (0, 1, 1, 1, 0),
    (0, 0, 1, 0, 0)))
JARVIS = Kernel("Jarvis, Judice and Ninke (1976): coarser grain, few worms.", 48, (
    (0, 0, 0, 7, 5),
    (3, 5, 7, 5, 3),
    (1, 3, 5, 3, 1)))
STUCKI = Kernel("Stucki (1981): like jarvis, a little sharper.", 42, (
    (0, 0, 0, 8, 4),
    (2, 4, 8, 4, 2),
    (1, 2, 4, 2, 1)))
SIERRA = Kernel("Sierra (1989): like jarvis, with fewer neighbours.", 32, (
    (0, 0, 0, 5, 3),
    (2, 4, 5, 4, 2),
    (0, 2, 3, 2, 0)))
_LEPTONICA = Kernel("", 8, (
    (0, 0, 0, 3, 0),
    (0, 0, 3, 2, 0)))
# fmt: on


def leptonica(
    image: DitherInput, *, strength: Strength = 1, cap: Annotated[int, Between(1, 255)] = 100
) -> Bytes:
    """Leptonica's 3/8, 3/8 and 1/4, left to right, with the error capped in 8-bit steps."""
    diffuser = Diffuser(image, _LEPTONICA, cap=cap)
    diffuser.run(slice(0, image.height), lambda rows: strength)
    return diffuser.indices


class _Strip(NamedTuple):
    rgb: Bytes
    opaque: Mask
    strength: Floats  # the share of error that each block takes in
    indices: Bytes
    passed: Floats  # for the error that each pixel passes on, or empty


class _Walk(NamedTuple):
    swath: int
    step: int  # along the first swath's rows: 1 or -1
    serpentine: bool
    upwards: bool
    errors: Floats  # for the swath and the rows after it
    taps: Floats  # the kernel, as rows of down, across and weight
    offsets: Ints  # for where each tap lands in `errors`


class _Limits(NamedTuple):
    caps: Floats  # 256 × 4: on the error that each entry passes on
    per_miss: Floats  # 256 × 4: the share of that cap which a unit of distance from it earns
    leeway: np.float32


class Diffuser:
    """Fills `indices`. Separate runs of rows may go on separate threads.

    A pixel must wait for the one before it, which leaves the CPU mostly idle. So a `swath` of rows
    is worked at once, each a little behind the one above; a serpentine scan turns after each swath.

    `cap` is a hard limit on the error. A pixel within `calm` of its entry, summed over the
    channels, gets that much less of the usual cap. Both are in 8-bit steps.
    """

    def __init__(
        self,
        image: DitherInput,
        shape: Kernel,
        *,
        swath: int = SWATH,
        serpentine: bool = False,
        cap: int = 0,
        calm: float = 0,
    ) -> None:
        self.image, self.indices, self.mixer = image, image.new_indices(), mixer_for(image.matcher)
        self.swath, self.serpentine = swath, serpentine
        weights = np.array(shape.weights, np.float32) / shape.divisor
        down, across = np.nonzero(weights)
        self.taps = np.zeros((3, -(-len(down) // 4) * 4), np.float32)  # in fours, for the compiler
        self.taps[:, : len(down)] = down, across - _MARGIN, weights[down, across]
        caps = _CAP * np.maximum(self.mixer.gaps, self.mixer.spacing)
        if cap:  # a hard limit, with no leeway
            caps = np.minimum(cap, 2 * caps)
        per_miss = 1 / np.maximum(self.mixer.reach(np.full(256, calm)), 1e-9)
        self.limits = _Limits(self.mixer.reach(caps), per_miss, np.float32(0 if cap else _LEEWAY))
        self.passed = np.empty((0, 0, 4), np.float32)

    def run(
        self, rows: slice, strength: Callable[[slice], Floats | float], upwards: bool = False
    ) -> None:
        """`strength` gives the share of error that each block of some rows takes in."""
        image = self.image
        errors = np.zeros((self.swath + _MARGIN, image.width + 2 * _MARGIN, 4), np.float32)
        offsets, step = np.empty(self.taps.shape[1], np.int64), 1
        parts = strips(rows.stop - rows.start, image.width, 1 << 18)
        for part in reversed(parts) if upwards else parts:
            part = slice(rows.start + part.start, rows.start + part.stop)
            shares = np.empty([-(-side // BLOCK) for side in self.indices[part].shape], np.float32)
            shares[:] = strength(part)
            rgb, opaque = frozen(image.rgb[part]).reshape(-1), image.flat_mask(part)
            strip = _Strip(rgb, opaque, shares, self.indices[part], self.passed[part])
            walk = _Walk(self.swath, step, self.serpentine, upwards, errors, self.taps, offsets)
            step = _diffuse(strip, walk, self.limits, self.mixer.tables, image.matcher.tables)


@kernel
def _diffuse(
    strip: _Strip, walk: _Walk, limits: _Limits, mix: MixTables, tables: MatchTables
) -> int:
    """Diffuse over one strip, and return the next swath's `step`."""
    rgb, opaque, strength, indices, passed = strip
    swath, step, serpentine, upwards, errors, taps, offsets = walk
    caps, per_miss, leeway = limits
    height, width = indices.shape
    pitch, zero = 4 * errors.shape[1], simd.spread4(0.0)
    for done in range(0, height, swath):
        rows = min(swath, height - done)
        for tap in range(offsets.size):
            offsets[tap] = taps[0, tap] * np.float64(pitch) + 4 * step * taps[1, tap]
        for lead in range(width + _LAG * (rows - 1)):
            for row in range(rows):
                along = lead - _LAG * row
                if not 0 <= along < width:
                    continue
                y = np.uintp(height - 1 - done - row if upwards else done + row)
                x = np.uintp(along if step > 0 else width - 1 - along)
                pixel, at = y * np.uintp(width) + x, row * pitch + 4 * (np.int64(x) + _MARGIN)
                if opaque.size and not opaque[pixel]:
                    indices[y, x] = 0
                    continue
                red, green, blue = channels_at(rgb, pixel)
                index = equal_entry(mix, tables, red, green, blue)
                if index < 0:
                    share = strength[y // np.uintp(BLOCK), x // np.uintp(BLOCK)]
                    wanted = pixel_value(mix, red, green, blue)
                    value = wanted + simd.load4(errors, at) * share
                    index = match_value(mix, tables, value)
                    entry = entry_value(mix, index)
                    miss = simd.maximum(wanted - entry, entry - wanted)
                    unrest = min(simd.total(miss * simd.load4(per_miss, 4 * index)), np.float32(1))
                    cap = simd.load4(caps, 4 * index) * unrest + miss * leeway
                    error = simd.maximum(simd.minimum(value - entry, cap), zero - cap)
                    _pass_on(error, errors, at, offsets, taps)
                    if passed.size:
                        simd.store(passed, 4 * pixel, error)
                indices[y, x] = index
        for at in range(0, errors.size, 4):  # move up
            below = at + rows * pitch
            simd.store(errors, at, simd.load4(errors, below) if below < errors.size else zero)
        step = -step if serpentine else step
    return step


@inline
def _pass_on(error: Vector, errors: Floats, at: int, offsets: Ints, taps: Floats) -> None:
    first = 0
    while first < offsets.size:
        for tap in range(first, first + 4):
            target = at + offsets[np.uintp(tap)]
            simd.store(errors, target, simd.load4(errors, target) + error * taps[2, np.uintp(tap)])
        first += 4
