"""How best to mix one colour from a palette: truly, and with the least grain.

Each entry becomes a point. Three coordinates say how far it is from the colour, by the eye's slope
at that colour, so that a mixture's are the mean of its members'. The fourth says how much a dot of
the entry would show. The best mixture is then the one nearest to the origin.
docs/methods.md gives the reasons for the weights.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import simd
from ..kernels.jit import inline
from ..kernels.simd import LANES, Vector
from .hull import LANE_NUMBERS, MEMBERS, UNITS, Mixture, along, dot, improve, place_of, point_at
from .matcher import cube_root
from .search import FAR, GROUP, lowest_label

TOE = 0.008  # added to the cones' response, because Oklab's slope is infinite at black
_SPECKLE, _TINT, _TINT_ON_GREY = 2.5, 1.2, 100.0  # in grain, beside the distance in RGB
_GREY = 12 / 255  # a colour whose channels differ by less counts as more or less grey
# Pixels this large only partly melt together. So this much of a mixture's chroma is the mean of its
# dots' own, and the rest that of their light. By light alone, a few bright red dots would do for a
# face, and leave it grey.
_RESOLVED = 0.7
# With so much added to the fourth coordinate, its square grows in step with the grain.
_LIFT = 0.05
_NEAREST = 6  # so many of a shortlist are there for their low grain, and the rest to mix with
_RELUCTANCE = 0.008  # how much an entry's grain counts against it in diffusion
_FORGIVEN = 0.75  # of the amount by which the slope overstates a bright member's distance
_NO_SHIFT = 0.1 / 255  # in stored values, less than this comes of breaking ties by grain
_ROOM, _LEAST_ROOM = 2.5, 0.04  # for carried error: times the farthest member, and at least


class Eye(NamedTuple):
    """A small change of signal is seen as axes × (slope × change)."""

    perceptual: bool  # if not, the slope is 1
    axes: Floats  # 3 × 4: a row for each part of the signal
    lightness_weight: np.float32
    grain_weight: np.float32


class Entries(NamedTuple):
    """Three search tables, filled up with repeats."""

    signals: Floats  # labelled with the index
    stored: Floats  # RGB from 0 to 1
    oklab: Floats


class Recipes(NamedTuple):
    """A row for each colour."""

    shifts: Floats  # 4: from the colour's signal to its mixture's
    slopes: Floats  # 4
    rooms: Floats  # 4: the most carried error that it has a use for, along each axis
    spans: Floats  # 1: the distance of the farthest member, in 8-bit steps
    counts: Ints  # 1: of members
    shares: Floats  # 4
    shortlists: Floats  # a group of a search table: the members, and then other useful entries
    heights: Floats  # 16: their fourth coordinates
    handicaps: Floats  # 16: what diffusion adds to their squared errors


class Bench(NamedTuple):
    """Room to work in."""

    points: Floats
    grains: Floats
    costs: Floats  # by how much each entry would worsen the mixture
    mixture: Mixture


class _Color(NamedTuple):
    rgb: Vector
    signal: Vector
    slope: Vector
    oklab: Vector


@inline
def seen(eye: Eye, slope: Vector, change: Vector) -> Vector:
    change *= slope
    red, green = simd.load4(eye.axes, 0) * change[0], simd.load4(eye.axes, 4) * change[1]
    return red + green + simd.load4(eye.axes, 8) * change[2]


@inline
def seen_offsets(
    eye: Eye, slope: Vector, signal: Vector, table: Floats, group: int
) -> tuple[Vector, Vector, Vector]:
    """From `signal` to each of a group's 16 entries, axis by axis."""
    first = (simd.load16(table, group) - signal[0]) * slope[0]
    second = (simd.load16(table, group + LANES) - signal[1]) * slope[1]
    third = (simd.load16(table, group + 2 * LANES) - signal[2]) * slope[2]
    rows = simd.load4(eye.axes, 0), simd.load4(eye.axes, 4), simd.load4(eye.axes, 8)
    return (
        first * rows[0][0] + second * rows[1][0] + third * rows[2][0],
        first * rows[0][1] + second * rows[1][1] + third * rows[2][1],
        first * rows[0][2] + second * rows[1][2] + third * rows[2][2],
    )


@inline
def write_recipe(
    rgb: Vector, signal: Vector, eye: Eye, entries: Entries, bench: Bench, out: Recipes, row: int
) -> None:
    """`rgb` is from 0 to 1."""
    color = _Color(rgb, signal, simd.spread4(1.0), signal)
    if eye.perceptual:
        root = cube_root(signal + TOE)
        color = _Color(rgb, signal, 1 / (3 * root * root), seen(eye, color.slope, root))
    slope = color.slope
    _place_entries(color, eye, entries, bench)
    members, shares, _, _ = bench.mixture
    members[0], shares[0] = _least(bench.grains), 1
    count, blend = improve(bench.points, bench.mixture, 1)
    for group in range(0, bench.points.size, GROUP):
        simd.store(bench.costs, group // 4, along(bench.points, group, blend))

    shift, farthest, span = simd.spread4(0.0), simd.spread4(0.0), np.float32(0)
    first_three = 1 - simd.load4(UNITS, 12)
    for lane in range(LANES):
        number = members[min(lane, MEMBERS)]
        if lane >= count:
            number = _least(bench.grains if lane < count + _NEAREST else bench.costs)
        entry, stored = point_at(entries.signals, number), point_at(entries.stored, number)
        height = bench.points[place_of(number) + 3 * LANES]
        handicap = _RELUCTANCE * bench.grains[number]
        if lane < count:
            change, away = (entry - signal) * first_three, (stored - rgb) * first_three
            offset = seen(eye, slope, change)
            shift += change * shares[lane]
            farthest = simd.maximum(farthest, simd.maximum(offset, 0 - offset))
            span = max(span, dot(away, away))
            if eye.perceptual:
                truly_lighter = entries.oklab[place_of(number)] - color.oklab[0]
                handicap -= _FORGIVEN * max(offset[0] ** 2 - truly_lighter**2, 0)
            out.shares[row, lane] = shares[lane]
        for axis in range(4):
            out.shortlists[row, axis * LANES + lane] = entry[axis]
        out.heights[row, lane], out.handicaps[row, lane] = height, handicap
        bench.grains[number] = bench.costs[number] = FAR
    if not eye.perceptual and dot(shift, shift) < _NO_SHIFT**2:
        shift = simd.spread4(0.0)
    simd.store(out.shifts, 4 * row, shift)
    simd.store(out.slopes, 4 * row, slope)
    simd.store(out.rooms, 4 * row, simd.maximum(farthest * _ROOM, _LEAST_ROOM))
    out.spans[row], out.counts[row] = 255 * np.sqrt(span), count


@inline
def _place_entries(color: _Color, eye: Eye, entries: Entries, bench: Bench) -> None:
    rgb, signal, slope, oklab = color
    spread = (max(rgb[0], rgb[1], rgb[2]) - min(rgb[0], rgb[1], rgb[2])) / _GREY
    tint_weight = _TINT + _TINT_ON_GREY * max(1 - spread * spread, 0)
    for group in range(0, bench.points.size, GROUP):
        lighter, redder, yellower = seen_offsets(eye, slope, signal, entries.signals, group)
        red = simd.load16(entries.stored, group) - rgb[0]
        green = simd.load16(entries.stored, group + LANES) - rgb[1]
        blue = simd.load16(entries.stored, group + 2 * LANES) - rgb[2]
        grain = red * red + green * green + blue * blue
        if eye.perceptual:
            tint = grain - (red + green + blue) * (red + green + blue) * (1 / 3)
            grain += tint * tint_weight + lighter * lighter * _SPECKLE
            truly_redder = simd.load16(entries.oklab, group + LANES) - oklab[1]
            truly_yellower = simd.load16(entries.oklab, group + 2 * LANES) - oklab[2]
            redder += (truly_redder - redder) * _RESOLVED
            yellower += (truly_yellower - yellower) * _RESOLVED
        simd.store(bench.grains, group // 4, grain)
        simd.store(bench.points, group, lighter * eye.lightness_weight)
        simd.store(bench.points, group + LANES, redder)
        simd.store(bench.points, group + 2 * LANES, yellower)
        simd.store(bench.points, group + 3 * LANES, grain * (eye.grain_weight / 2 / _LIFT) + _LIFT)


@inline
def _least(values: Floats) -> int:
    """Its position."""
    best, numbers = simd.spread16(np.inf), simd.load16(LANE_NUMBERS, 0)
    winners = numbers
    for start in range(0, values.size, LANES):
        winners = simd.where(simd.load16(values, start) < best, numbers, winners)
        best = simd.minimum(simd.load16(values, start), best)
        numbers += LANES
    return lowest_label(best, simd.smallest(best), winners)
