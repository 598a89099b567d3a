"""Finds the small spots of distinct colour that a palette has missed: lamps, eyes, a map's markers.

Cuts through means never part a few pixels from a large cluster, and the eye misses a spot more
than its squared error says.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..color.search import pairwise_squares

_CANDIDATES = 256  # the worst served; time grows with their square
_ROUNDING = 1e-4  # of the whole error: what a place may seem to save when nothing is left


class Spot(NamedTuple):
    center: Floats
    members: Ints


def find_spots(
    points: Floats, weights: Floats, errors: Floats, worth: float, most: int
) -> list[Spot]:
    """The places among the points (n × 3) where a new entry would save more than `worth` of their
    squared `errors`, the best first.
    """
    losses = weights * errors
    if losses.sum() <= worth:
        return []
    missed = np.argsort(-losses, kind="stable")[:_CANDIDATES]
    points, weights = points[missed], weights[missed]
    # What each point (a column) would gain from an entry on each point (a row).
    savings = np.maximum(errors[missed] - pairwise_squares(points), 0)
    spots: list[Spot] = []
    while len(spots) < most:
        gains = savings @ weights
        best = gains.argmax()
        if gains[best] <= worth + _ROUNDING * losses.sum():
            break
        near = savings[best] >= np.minimum(errors[missed] / 2, savings[best].max())
        spots.append(Spot(np.average(points[near], 0, weights[near]), missed[near]))
        savings = np.maximum(savings - savings[best], 0)
    return spots
