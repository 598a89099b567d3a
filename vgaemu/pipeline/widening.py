"""Moves computed entries to where the `spatial` dither needs them.

Entries are means, so a picture's strongest colours lie outside what they can mix. After a trial
dither, each entry moves by what its pixels still lack from a distance. The other dithers would
only get more grain from that.
"""

import numpy as np

from ..arrays import Bytes, Floats, pack, strips
from ..color.lattice import snap
from ..color.matcher import Matcher
from ..color.measures import as_seen
from ..color.sorting import sorted_colors
from ..color.spaces import OKLAB_SCALE
from ..dithers.diffusion import FLOYD_STEINBERG
from ..dithers.job import Job
from ..palette import Palette
from ..picture import Picture
from .cutout import Cutout
from .layout import Layout
from .options import Options
from .scheme import Scheme

_TRIALS = 3
_STRIDE = 1.75  # beyond the mean, because the dither takes back much of each move


def widened(cutout: Cutout, scheme: Scheme, layout: Layout, options: Options) -> Scheme:
    """`layout` is the scheme's before it was filled. Only the default method and space qualify."""
    is_default = options.method == "kmeans" and options.space.perceptual
    if not is_default or scheme.complete or "strength" in options.dither:
        return scheme
    free, rgb = np.intersect1d(layout.free, scheme.layout.usable), scheme.layout.rgb.copy()
    points, trials = scheme.space.from_rgb(rgb[free]), []
    for _ in range(_TRIALS):
        matcher = Matcher(rgb.copy(), scheme.layout.usable, scheme.space)
        indices = FLOYD_STEINBERG(Job(cutout.rgb, cutout.opaque, matcher))
        lack, error = _mean_lack(cutout, indices, rgb)
        trials.append((error, rgb[free]))
        points += _STRIDE * lack[free]
        for entry, color in zip(free, snap(points, scheme.space, options.dac_bits), strict=True):
            if pack(color) not in pack(rgb[scheme.layout.usable]):
                rgb[entry] = color
    best = min(trials, key=lambda trial: trial[0])[1]  # in flat art, moving can do harm
    return Scheme(layout.filled(sorted_colors(best, options.sort)), scheme.space)


def _mean_lack(cutout: Cutout, indices: Bytes, palette: Bytes) -> tuple[Floats, float]:
    """256 × 3, in the units of the space; and the sum of the squares."""
    opaque = np.broadcast_to(True, indices.shape) if cutout.opaque is None else cutout.opaque
    shown = Picture(indices, Palette(palette)).to_rgb()
    shown *= opaque[..., None]
    sums, counts, error = np.zeros((3, 256)), np.zeros(256), 0.0
    for rows in strips(len(indices), indices.shape[1]):
        lack = (as_seen(cutout.rgb, rows) - as_seen(shown, rows))[opaque[rows]]
        entries = indices[rows][opaque[rows]]
        sums += [np.bincount(entries, axis, 256) for axis in lack.T]
        counts += np.bincount(entries, minlength=256)
        error += float(np.square(lack).sum())
    return (sums / counts.clip(1) * OKLAB_SCALE).T, error
