"""Floyd–Steinberg that takes its strength from the picture.

Full diffusion is needed in smooth areas, where bands would show. In texture it adds noise that
hides detail, and texture hides the error anyway, so there it is weakened.
"""

import numpy as np

from ..arrays import Array, Bytes, Floats
from ..kernels.threads import for_each
from .diffusion import FLOYD_STEINBERG, Diffuser
from .job import Job, Strength

_SMOOTH = 0.25  # the roughness, in 8-bit steps, at which strength is half way down
_TEXTURE_STRENGTH = 0.5
_COARSE_SPACING = (30, 60)  # between such entries texture hides nothing, so strength comes back
_SPLIT_PIXELS = 1 << 16
_BORDER = 3  # the reach of a 3 × 3 mean inside a 5 × 5 one


def auto(job: Job, *, strength: Strength = 1) -> Bytes:
    """Floyd–Steinberg, at full strength in smooth areas and less in texture."""
    diffuser = Diffuser(job, FLOYD_STEINBERG)
    floor = np.interp(diffuser.mixer.spacing, _COARSE_SPACING, (_TEXTURE_STRENGTH, 1)).item()

    def shares(rows: slice) -> Floats | float:
        if floor == 1:
            return strength
        weight = roughness(job.rgb, rows)
        weight *= weight
        weight += _SMOOTH**2
        np.divide(strength * (1 - floor) * _SMOOTH**2, weight, out=weight)
        weight += strength * floor
        return weight

    # Two halves run towards each other: both are in full swing where they meet, so no seam shows.
    middle = job.height // 2 if job.height * job.width > _SPLIT_PIXELS else 0
    halves = [(slice(0, middle), False), (slice(middle, job.height), middle > 0)]
    for_each(lambda half: diffuser.run(half[0], shares, half[1]), halves if middle else halves[1:])
    return diffuser.indices


def roughness(rgb: Bytes, rows: slice) -> Floats:
    """The 5 × 5 mean of |luma − its 3 × 3 mean|, in 8-bit steps; edges repeat."""
    above = np.arange(rows.start - _BORDER, rows.stop + _BORDER)
    part = rgb.take(above, axis=0, mode="clip")
    luma = np.empty((len(part), part.shape[1] + 2 * _BORDER), np.int16)  # red + 2 green + blue
    inner = luma[:, _BORDER:-_BORDER]
    inner[:] = part[..., 1]
    inner += inner
    inner += part[..., 0]
    inner += part[..., 2]
    luma[:, :_BORDER], luma[:, -_BORDER:] = inner[:, :1], inner[:, -1:]
    detail = np.abs(9 * luma[1:-1, 1:-1] - _box_sum(luma, 3))
    np.minimum(detail, np.iinfo(np.int16).max // 25, out=detail)
    return _box_sum(detail, 5).astype(np.float32) * np.float32(1 / (4 * 9 * 25))


def _box_sum(values: Array, side: int) -> Array:
    for _ in range(2):
        length = len(values) - side + 1
        total = values[:length] + values[1 : length + 1]
        for shift in range(2, side):
            total += values[shift : length + shift]
        values = total.T
    return values
