"""No dither: every pixel takes its nearest entry."""

from ..arrays import U8Array, strips
from ..kernels.threads import for_each
from .base import DitherInput

# The pixels in a thread's piece. A rough match is too quick to gain from small ones.
_STRIP, _ROUGH_STRIP = 50_000, 1 << 19


def nearest(image: DitherInput) -> U8Array:
    """Each pixel takes the entry most like it: no grain, but bands in smooth areas."""
    indices, roughly = image.new_indices(), image.fast and not image.matcher.is_fixed
    for_each(
        lambda rows: image.matcher.match(image.rgb[rows], indices[rows], roughly),
        strips(image.height, image.width, _ROUGH_STRIP if roughly else _STRIP),
    )
    return indices
