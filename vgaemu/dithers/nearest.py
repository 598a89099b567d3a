"""No dither: every pixel takes its nearest entry."""

from ..arrays import U8Array, strips
from ..kernels.threads import for_each
from .base import DitherInput

_FAST_STRIP = 1 << 19  # for fewer pixels, a second thread saves no more than it costs


def nearest(image: DitherInput) -> U8Array:
    """Each pixel takes the entry most like it: no grain, but bands in smooth areas."""
    indices = image.new_indices()
    for_each(
        lambda rows: image.matcher.match(image.rgb[rows], indices[rows], roughly=image.fast),
        strips(image.height, image.width, _FAST_STRIP if image.fast else 50_000),
    )
    return indices
