"""What a method is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..arrays import Bytes, Floats, Ints
from ..color.histogram import Histogram, weighted_means
from ..color.spaces import Space

# Pixels take the nearest entry, or the one that the method's own partition gives them.
Mapping = Literal["nearest", "own"]
Classifier = Callable[[Floats], Ints]


@dataclass(frozen=True, eq=False)
class MethodInput:
    """Choose at most `colors` entries, beside the `fixed` ones that pixels may also take.

    `histogram(step)` gives the histogram of every `step`th pixel. It is never empty.
    """

    histogram: Callable[[int], Histogram]
    colors: int
    space: Space
    effort: str = "normal"
    dac_bits: int = 6
    fixed: Bytes = field(default_factory=lambda: np.empty((0, 3), np.uint8))

    def samples(self, step: int = 1) -> tuple[Floats, Floats]:
        """The histogram as points in the space (n × 3), and their pixel counts."""
        histogram = self.histogram(step)
        return self.space.from_rgb(histogram.rgb), histogram.counts


@dataclass(frozen=True, eq=False)
class Clusters:
    """The entries as points in the space, and for `mapping=own` the entry for any point."""

    centers: Floats
    classify: Classifier | None = None
    cell_bits: int = 6
    """`classify` gives one answer for all of an RGB cell of so many bits, or near enough."""
    rgb: Bytes | None = None
    """The entries, if the method has put them on the DAC's lattice itself."""


def cluster_means(points: Floats, counts: Floats, labels: Ints) -> Floats:
    """The mean of each label that occurs, in the labels' order."""
    means, totals = weighted_means(points, counts, labels, int(labels.max()) + 1)
    return means[totals > 0]
