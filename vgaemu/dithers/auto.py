"""Floyd–Steinberg that takes its strength from the picture.

Full diffusion is needed in smooth areas, where bands would show. In texture it adds noise that
hides detail, and texture hides the error anyway, so there it is weakened.
"""

import numpy as np

from ..arrays import Array, Floats, U8Array
from ..kernels.threads import for_each
from .base import DitherInput, Strength
from .diffusion import BLOCK, FLOYD_STEINBERG, Diffuser
from .flat_colors import find_flat_colors
from .mixing.mixer import ExactTable, Mixer, make_exact_table

_SMOOTH = 0.8  # the roughness at which strength is half way down; rounding alone gives about 0.5
_TEXTURE_STRENGTH = 0.45
# Texture hides less of the error the further apart the entries are (in 8-bit steps), so over this
# range its strength comes back.
_COARSE_SPACING = (20, 120)
# In a fixed palette, error takes some rows to build up before the more distant entries are taken.
_RUN_UP = 8
_DAC_STEP = 4
_SPLIT_PIXELS = 1 << 15


def auto(image: DitherInput, *, strength: Strength = 1) -> U8Array:
    """Floyd–Steinberg, at full strength in smooth areas and less in texture."""
    diffuser = Diffuser(image, FLOYD_STEINBERG, strength, serpentine=True, suppress_specks=True)
    diffuser.run_up = min(_RUN_UP, image.height // 8) * image.matcher.is_fixed
    diffuser.exact = _table_with_flat_colors(image, diffuser.mixer)
    floor = np.interp(diffuser.mixer.spacing, _COARSE_SPACING, (_TEXTURE_STRENGTH, 1)).item()

    def shares(rows: slice) -> Floats:
        texture = np.square(np.square(measure_roughness(image.rgb, rows) / _SMOOTH))
        return floor + (1 - floor) / (1 + texture)

    # Two halves run towards each other: both are in full swing where they meet, so no seam shows.
    middle = image.height // 2 if image.height * image.width > _SPLIT_PIXELS else 0
    halves = [(slice(0, middle), False), (slice(middle, image.height), middle > 0)]
    for_each(lambda half: diffuser.run(half[0], shares, half[1]), halves if middle else halves[1:])
    return diffuser.indices


def _table_with_flat_colors(image: DitherInput, mixer: Mixer) -> ExactTable:
    """Let a flat colour take its nearest entry outright, if only rounding keeps the two apart."""
    matcher, flat = image.matcher, find_flat_colors(image.rgb)
    if not len(flat):
        return mixer.exact
    indices = matcher.match(flat)
    is_close = np.abs(matcher.palette[indices].astype(int) - flat).max(1) <= _DAC_STEP
    colors = np.concatenate([matcher.palette[matcher.usable], flat[is_close]])
    return make_exact_table(colors, np.concatenate([matcher.usable, indices[is_close]]))


def measure_roughness(rgb: U8Array, rows: slice) -> Floats:
    """Return, for each block, the mean size of green's second differences, in 8-bit steps.

    Green on every other row tells as much as the whole luminance, at a sixth of the cost.
    """
    down, across = -(-(rows.stop - rows.start) // BLOCK), -(-rgb.shape[1] // BLOCK)
    lines = rgb.take(rows.start + np.arange(-2, BLOCK * down + 2, 2), axis=0, mode="clip")
    green = np.empty((len(lines), BLOCK * across + 2), np.int16)
    green[:, 1 : rgb.shape[1] + 1] = lines[..., 1]
    green[:, :1], green[:, rgb.shape[1] + 1 :] = lines[:, :1, 1], lines[:, -1:, 1]
    twice = 2 * green[1:-1, 1:-1]
    bends = np.abs(green[1:-1, :-2] + green[1:-1, 2:] - twice)
    bends += np.abs(green[:-2, 1:-1] + green[2:, 1:-1] - twice)
    pairs = bends[::2] + bends[1::2]
    blocks: Array = sum((pairs[:, column::BLOCK] for column in range(1, BLOCK)), pairs[:, ::BLOCK])
    return blocks * np.float32(1 / (4 * BLOCK))
