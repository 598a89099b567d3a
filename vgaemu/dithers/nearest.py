"""No dither: every pixel takes its nearest entry."""

from ..arrays import Bytes, strips
from ..kernels.threads import for_each
from .job import Job


def nearest(job: Job) -> Bytes:
    """The nearest entry: least error for each pixel, but bands in smooth areas."""
    indices = job.new_indices()
    for_each(
        lambda rows: job.matcher.match(job.rgb[rows], indices[rows], roughly=job.fast),
        strips(job.height, job.width, 1 << 16),
    )
    return indices
