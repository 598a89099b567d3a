"""Colour jitter, after Bragg (1992): nudge each channel, then take the nearest entry.

The nudges depend on the position alone, so an animation shows no snow. It masks bands but, unlike
the other dithers, does not aim at the true average colour.
"""

import numpy as np

from ..arrays import Bytes, strips
from ..color.mixer import mixer_for
from ..kernels.threads import for_each
from .job import Job, Seed, Strength

_SIDE = 128


def jitter(job: Job, *, seed: Seed = 0, strength: Strength = 1) -> Bytes:
    """A fixed random nudge for each position and channel, the same in every frame."""
    span = strength * min(mixer_for(job.matcher).spacing, 255)
    pattern = np.rint((np.random.default_rng(seed).random((_SIDE, _SIDE, 3)) - 0.5) * span)
    wide = pattern.astype(np.int16).take(np.arange(job.width), axis=1, mode="wrap")
    indices = job.new_indices()

    def strip(rows: slice) -> None:
        rgb = job.rgb[rows]
        exact = job.matcher.palette.take(job.matcher.match(rgb), axis=0) == rgb
        nudges = wide[np.r_[rows] % _SIDE]
        nudges[exact[..., 0] & exact[..., 1] & exact[..., 2]] = 0
        job.matcher.match(np.clip(rgb + nudges, 0, 255).astype(np.uint8), indices[rows])

    for_each(strip, strips(job.height, job.width, 1 << 16))
    return indices
