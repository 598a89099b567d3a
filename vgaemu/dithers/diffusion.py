"""Error diffusion: what a pixel misses by is passed on to neighbours that are still to come.

Every kernel is data for one loop. Beyond the textbooks, the error is capped, so that a colour out
of the palette's reach does not bleed into the next area; and a pixel that equals an entry takes it
and drops the error, so that flat art gets no speckles.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from ..arrays import Bytes, Floats, Ints, Mask, frozen, strips
from ..color.matcher import Tables
from ..color.mixer import MixTables, entry_value, equal_entry, match_value, mixer_for, pixel_value
from ..kernels import simd
from ..kernels.jit import channels_at, kernel
from ..registry import Between
from .job import Job, Strength

Scan = Literal["serpentine", "raster"]
BLOCK = 4  # strength is set for squares of this side
_MARGIN, _DEPTH = 2, 4  # how far kernels reach sideways, and the rows of error that are kept
_CAP = 2  # in gaps between entries: room to mix any neighbours, but not to run away


@dataclass(frozen=True)
class Kernel:
    """`weights` has five columns; the pixel itself is in the middle of the first row."""

    summary: str
    divisor: int
    weights: tuple[tuple[int, int, int, int, int], ...]

    def __call__(self, job: Job, *, strength: Strength = 1, scan: Scan = "serpentine") -> Bytes:
        diffuser = Diffuser(job, self, serpentine=scan == "serpentine")
        diffuser.run(slice(0, job.height), lambda rows: strength)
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
    job: Job, *, strength: Strength = 1, cap: Annotated[int, Between(1, 255)] = 100
) -> Bytes:
    """Leptonica's 3/8, 3/8 and 1/4, left to right, with the error capped in 8-bit steps."""
    diffuser = Diffuser(job, _LEPTONICA, serpentine=False, cap=cap)
    diffuser.run(slice(0, job.height), lambda rows: strength)
    return diffuser.indices


class Diffuser:
    """Fills `indices`. Separate runs of rows may go on separate threads."""

    def __init__(self, job: Job, shape: Kernel, serpentine: bool = True, cap: int = 510) -> None:
        self.job, self.serpentine, self.indices = job, serpentine, job.new_indices()
        self.mixer = mixer = mixer_for(job.matcher)
        caps = mixer.reach(np.minimum(_CAP * np.maximum(mixer.gaps, mixer.spacing), cap))
        weights = np.array(shape.weights, np.float32) / shape.divisor
        ahead, weights[0, _MARGIN + 1] = weights[0, _MARGIN + 1], 0
        down, across = np.nonzero(weights)
        taps = np.stack([down, across - _MARGIN], 1).astype(np.int64, order="C")
        self.spread = (ahead, taps, weights[down, across], caps)

    def run(
        self, rows: slice, strength: Callable[[slice], Floats | float], upwards: bool = False
    ) -> None:
        """`strength` gives the share of error that each block of some rows takes in."""
        job = self.job
        errors = np.zeros((_DEPTH, job.width + 2 * _MARGIN, 4), np.float32)
        offsets = np.empty(len(self.spread[1]), np.int64)
        parts = strips(rows.stop - rows.start, job.width, 1 << 18)
        done = 0
        for part in reversed(parts) if upwards else parts:
            part = slice(rows.start + part.start, rows.start + part.stop)
            shares = np.empty([-(-side // BLOCK) for side in self.indices[part].shape], np.float32)
            shares[:] = strength(part)
            source = (frozen(job.rgb[part]).reshape(-1), job.flat_mask(part), shares)
            walk = (done, upwards, self.serpentine, errors, offsets)
            tables = (self.mixer.tables, job.matcher.tables)
            _diffuse(source, walk, self.spread, *tables, self.indices[part])
            done += part.stop - part.start


@kernel
def _diffuse(
    source: tuple[Bytes, Mask, Floats],
    walk: tuple[int, bool, bool, Floats, Ints],
    spread: tuple[float, Ints, Floats, Floats],
    mix: MixTables,
    tables: Tables,
    indices: Bytes,
) -> None:
    """Diffuse over one strip. `errors` is a ring of rows, `done` rows into the run. The next
    pixel's share (`ahead`) stays in a register; the other `taps` are (down, across).
    """
    rgb, opaque, strength = source
    done, upwards, serpentine, errors, offsets = walk
    ahead, taps, weights, caps = spread
    height, width = indices.shape
    pitch, zero = 4 * errors.shape[1], simd.spread4(0.0)
    for turn in range(done, done + height):
        y = np.uintp(done + height - 1 - turn if upwards else turn - done)
        step = -1 if serpentine and turn % 2 else 1
        for tap in range(offsets.size):
            offsets[tap] = (turn + taps[tap, 0]) % _DEPTH * pitch + 4 * step * taps[tap, 1]
        own_row, carried, shares = turn % _DEPTH * pitch, zero, strength[np.int64(y) // BLOCK]
        for x in range(0 if step > 0 else width - 1, width if step > 0 else -1, step):
            pixel, at = np.int64(y) * width + x, 4 * (x + _MARGIN)
            received, carried = carried + simd.load4(errors, own_row + at), zero
            simd.store(errors, own_row + at, zero)
            if opaque.size and not opaque[pixel]:
                continue
            red, green, blue = channels_at(rgb, pixel)
            index = equal_entry(mix, tables, red, green, blue)
            if index < 0:
                value = pixel_value(mix, red, green, blue) + received * shares[np.uintp(x // BLOCK)]
                index = match_value(mix, tables, value)
                cap = simd.load4(caps, 4 * index)
                error = simd.maximum(simd.minimum(value - entry_value(mix, index), cap), zero - cap)
                carried = error * ahead
                for tap in range(offsets.size):
                    target = offsets[tap] + at
                    simd.store(errors, target, simd.load4(errors, target) + error * weights[tap])
            indices[y, np.uintp(x)] = index
