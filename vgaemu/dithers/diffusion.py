"""Error diffusion: what a pixel misses by is passed on to neighbours that are still to come.

Every matrix is data for one loop, and `choosers.py` has what that loop does at a pixel. Beyond the
textbooks, a pixel that equals an entry takes it and drops the error, so that flat art gets no
speckles.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from ..arrays import Array, Floats, Ints, Mask, U8Array, read_only, strips
from ..kernels import simd
from ..kernels.jit import channels_at, inline, kernel
from ..kernels.simd import Vector
from ..registry import Between
from . import choosers
from .base import DitherInput, Strength
from .mixing.gamut import gamut_for_diffusion
from .mixing.mixer import ExactTable, Mixer, equal_entry, mixer_for

Scan = Literal["serpentine", "raster"]
BLOCK = 4  # strength is set for squares of this side
SWATH, _LAG = 4, 8  # the rows worked at once, and how many pixels each runs behind the last
_MARGIN = 2  # how far the matrices reach, sideways and down
# In a computed palette the error is capped at the gap between entries, plus so many times the
# pixel's distance from its entry: enough to mix across a gap, but not to run away.
_LEEWAY = 2.0
# To suppress specks, a gap counts as at most so many 8-bit steps, and the cap shrinks further
# for a pixel within `_SPECK_STEPS` of its entry, summed over the channels.
_SPECK_CAP, _SPECK_LEEWAY, _SPECK_STEPS = 7, 1.5, 30
# The other choosers suppress specks by limiting the error to the squared miss over a constant.
_FIXED_SPECK_LIMIT, _STORED_SPECK_LIMIT = 0.0005, 0.004
# In a fixed palette only this share of the error in lightness counts in choosing an entry, though
# all is passed on. That favours the pixel's own, so edges and text stay crisp, and keeps the tone.
_FIXED_GAIN = 0.75


@dataclass(frozen=True)
class DiffusionMatrix:
    """`weights` has five columns; the pixel itself is in the middle of the first row."""

    summary: str
    divisor: int
    weights: tuple[tuple[int, int, int, int, int], ...]

    @property
    def shares(self) -> dict[tuple[int, int], float]:
        """The share of the error for each neighbour, by rows down and columns across."""
        return {
            (down, column - _MARGIN): weight / self.divisor
            for down, row in enumerate(self.weights)
            for column, weight in enumerate(row)
            if weight
        }

    @functools.cached_property
    def taps(self) -> Floats:
        """Rows of down, across and share, filled up to a multiple of four for the compiler."""
        taps = np.zeros((3, -(-len(self.shares) // 4) * 4), np.float32)
        for tap, (place, share) in enumerate(self.shares.items()):
            taps[:, tap] = *place, share
        return taps

    def __call__(
        self, image: DitherInput, *, strength: Strength = 1, scan: Scan = "serpentine"
    ) -> U8Array:
        turns = scan == "serpentine"
        diffuser = Diffuser(image, self, strength, swath=1 if turns else SWATH, serpentine=turns)
        diffuser.run(slice(0, image.height))
        return diffuser.indices


# fmt: off
FLOYD_STEINBERG = DiffusionMatrix("Floyd and Steinberg (1976): fine grain, true tones.", 16, (
    (0, 0, 0, 7, 0),
    (0, 3, 5, 1, 0)))
ATKINSON = DiffusionMatrix("Atkinson's, from the Macintosh: passes on 3/4, for more contrast.", 8, (
    (0, 0, 0, 1, 1),
    (0, 1, 1, 1, 0),
    (0, 0, 1, 0, 0)))
JARVIS = DiffusionMatrix("Jarvis, Judice and Ninke (1976): coarser grain, few worms.", 48, (
    (0, 0, 0, 7, 5),
    (3, 5, 7, 5, 3),
    (1, 3, 5, 3, 1)))
STUCKI = DiffusionMatrix("Stucki (1981): like jarvis, a little sharper.", 42, (
    (0, 0, 0, 8, 4),
    (2, 4, 8, 4, 2),
    (1, 2, 4, 2, 1)))
SIERRA = DiffusionMatrix("Sierra (1989): like jarvis, with fewer neighbours.", 32, (
    (0, 0, 0, 5, 3),
    (2, 4, 5, 4, 2),
    (0, 2, 3, 2, 0)))
_LEPTONICA = DiffusionMatrix("", 8, (
    (0, 0, 0, 3, 0),
    (0, 0, 3, 2, 0)))
# fmt: on


def leptonica(
    image: DitherInput, *, strength: Strength = 1, cap: Annotated[int, Between(1, 255)] = 100
) -> U8Array:
    """Leptonica's 3/8, 3/8 and 1/4, left to right, with the error capped in 8-bit steps."""
    diffuser = Diffuser(image, _LEPTONICA, strength, cap=cap)
    diffuser.run(slice(0, image.height))
    return diffuser.indices


class _Strip(NamedTuple):
    rgb: U8Array
    opaque: Mask
    strength: Floats  # the share of error that each block takes in
    indices: U8Array
    passed: Floats  # for the error that each pixel passes on, or empty


class _Scan(NamedTuple):
    swath: int
    step: int  # along the first swath's rows: 1 or -1
    serpentine: bool
    upwards: bool
    errors: Floats  # for the swath and the rows after it
    taps: Floats
    offsets: Ints  # for where each tap lands in `errors`


@dataclass(eq=False)
class Diffuser:
    """Fills `indices`. Separate runs of rows may go on separate threads.

    A pixel must wait for the one before it, which leaves the CPU mostly idle. So a `swath` of rows
    is worked at once, each a little behind the one above; a serpentine scan turns after each swath.

    `cap` is a hard limit on the error, in 8-bit steps, in place of the usual ones. `run_up` is how
    often the first row is dithered beforehand, unseen, so that it starts with the error in place.
    """

    image: DitherInput
    matrix: DiffusionMatrix
    strength: float = 1
    swath: int = SWATH
    serpentine: bool = False
    cap: int = 0
    suppress_specks: bool = False
    run_up: int = 0

    def __post_init__(self) -> None:
        self.indices, self.mixer = self.image.new_indices(), mixer_for(self.image.matcher)
        self.exact = self.mixer.exact
        """The colours that take an entry outright, and drop the error that reaches them."""
        self.passed: Floats = np.empty((0, 0, 4), np.float32)

    def run(
        self, rows: slice, weakening: Callable[[slice], Floats] | None = None, upwards: bool = False
    ) -> None:
        """`weakening` gives a factor on the strength for each block of some rows."""
        image, taps = self.image, self.matrix.taps
        errors = np.zeros((self.swath + _MARGIN, image.width + 2 * _MARGIN, 4), np.float32)
        offsets, step = np.empty(taps.shape[1], np.int64), 1
        parts = strips(rows.stop - rows.start, image.width, 1 << 18)
        for number, part in enumerate(reversed(parts) if upwards else parts):
            part = slice(rows.start + part.start, rows.start + part.stop)
            shares = np.empty([-(-side // BLOCK) for side in self.indices[part].shape], np.float32)
            shares[:] = self.strength * (weakening(part) if weakening else 1)
            rgb, opaque = read_only(image.rgb[part]).reshape(-1), image.flat_mask(part)
            strip = _Strip(rgb, opaque, shares, self.indices[part], self.passed[part])
            diffuse, tables = self._choose_loop(rgb)
            is_start = number == 0 and self.run_up
            for each in [self._repeat_first_row(strip, upwards), strip] if is_start else [strip]:
                scan = _Scan(self.swath, step, self.serpentine, upwards, errors, taps, offsets)
                step = diffuse(each, scan, self.exact, tables)

    def _repeat_first_row(self, strip: _Strip, upwards: bool) -> _Strip:
        def repeat(values: Array, height: int) -> Array:
            return values.reshape(height, -1)[[-1 if upwards else 0] * self.run_up]

        height = len(strip.indices)
        return _Strip(
            rgb=read_only(repeat(strip.rgb, height)).reshape(-1),
            opaque=repeat(strip.opaque, height).reshape(-1) if strip.opaque.size else strip.opaque,
            strength=repeat(strip.strength, len(strip.strength)),
            indices=repeat(strip.indices, height),
            passed=strip.passed[:0],
        )

    def _choose_loop(self, rgb: U8Array) -> tuple[Callable[..., int], Any]:
        """Return the loop that suits the palette and the space, and its chooser's tables."""
        matcher, no_specks = self.image.matcher, self.suppress_specks
        is_quick = not matcher.is_fixed and (no_specks or matcher.space.perceptual)
        if is_quick or (self.cap and not matcher.space.perceptual):
            return _COMPUTED, _make_computed_tables(self.mixer, self.cap, no_specks)
        gamut = gamut_for_diffusion(matcher)
        tables, entries = gamut.tables_for(rgb), gamut.entries
        if not matcher.space.perceptual:
            limit = np.float32(no_specks * _STORED_SPECK_LIMIT)
            return _TEXTBOOK, choosers.Textbook(
                self.mixer.tables, matcher.tables, tables, entries.axes, limit
            )
        passed_on = self.strength * sum(self.matrix.shares.values())
        gain, cap = min(1, _FIXED_GAIN / passed_on), self.cap / 255 or np.inf
        limit = np.float32(no_specks * _FIXED_SPECK_LIMIT)
        return _FIXED, choosers.Fixed(
            tables,
            entries.dots,
            gamut.signals,
            np.float32(self.strength),
            np.float32(gain),
            np.float32(cap),
            limit,
        )


@functools.lru_cache(maxsize=2)
def _make_computed_tables(mixer: Mixer, cap: int, suppress_specks: bool) -> choosers.Computed:
    gaps = np.maximum(mixer.gaps, mixer.spacing)
    caps, leeway, speck_steps = gaps, _LEEWAY, 0
    if cap:
        caps, leeway = np.full(256, cap), 0
    elif suppress_specks:
        caps = np.minimum(gaps, _SPECK_CAP)
        leeway, speck_steps = _SPECK_LEEWAY, _SPECK_STEPS
    per_miss = 1 / np.maximum(mixer.reach(np.full(256, speck_steps)), 1e-9)
    return choosers.Computed(
        mixer.tables, mixer.matcher.tables, mixer.reach(caps), per_miss, np.float32(leeway)
    )


def _make_loop(choose: Callable[..., tuple[int, Vector]]) -> Callable[..., int]:
    """Give each chooser a kernel of its own, so that a run compiles only what it uses."""

    @kernel
    def diffuse(strip: _Strip, scan: _Scan, exact: ExactTable, tables: Any) -> int:
        """Dither one strip, and return the next swath's `step`."""
        rgb, opaque, strength, indices, passed = strip
        swath, step, serpentine, upwards, errors, taps, offsets = scan
        height, width = indices.shape
        pitch = 4 * errors.shape[1]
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
                    color = channels_at(rgb, pixel)
                    index = equal_entry(exact, color[0], color[1], color[2])
                    if index < 0:
                        share = strength[y // np.uintp(BLOCK), x // np.uintp(BLOCK)]
                        index, error = choose(tables, color, simd.load4(errors, at), share)
                        _pass_on(error, errors, at, offsets, taps)
                        if passed.size:
                            simd.store(passed, 4 * pixel, error)
                    indices[y, x] = index
            _move_up(errors, rows * pitch)
            step = -step if serpentine else step
        return step

    return diffuse


_COMPUTED = _make_loop(choosers.choose_computed)
_TEXTBOOK = _make_loop(choosers.choose_textbook)
_FIXED = _make_loop(choosers.choose_fixed)


@inline
def _move_up(errors: Floats, distance: int) -> None:
    zero = simd.spread4(0.0)
    for at in range(0, errors.size, 4):
        below = at + distance
        simd.store(errors, at, simd.load4(errors, below) if below < errors.size else zero)


@inline
def _pass_on(error: Vector, errors: Floats, at: int, offsets: Ints, taps: Floats) -> None:
    first = 0
    while first < offsets.size:
        for tap in range(first, first + 4):
            target = at + offsets[np.uintp(tap)]
            simd.store(errors, target, simd.load4(errors, target) + error * taps[2, np.uintp(tap)])
        first += 4
