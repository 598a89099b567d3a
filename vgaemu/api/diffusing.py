"""Error diffusion laid open, for teaching."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Floats
from ..dithers.base import DitherInput
from ..dithers.diffusion import FLOYD_STEINBERG, Diffuser
from ..pipeline.colormap import Colormap
from ..pipeline.masking import fit_and_mask
from ..pipeline.slots import assign_slots
from .options import PaletteSource, check_options, find_palette
from .sources import Source, to_frame


class DiffusionSteps(NamedTuple):
    indices: Bytes
    """Height × width."""
    passed: Floats
    """Height × width × 3: the error that each pixel passed on, in 8-bit steps."""
    shares: dict[tuple[int, int], float]
    """How much of it goes to the pixel that is so many rows down and columns across."""


def diffusion_steps(pixels: Source, palette: PaletteSource) -> DiffusionSteps:
    """What `dither="floyd-steinberg:scan=raster"` does in `space="rgb"`, pixel by pixel."""
    options = check_options({"palette": find_palette("palette", palette), "space": "rgb"})
    masked = fit_and_mask(to_frame(pixels), options)
    colormap = Colormap(assign_slots(options, None, needs_border=False), options.space)
    image = DitherInput(masked.rgb, masked.opaque, colormap.matcher)
    diffuser = Diffuser(image, FLOYD_STEINBERG)
    diffuser.passed = np.zeros((image.height, image.width, 4), np.float32)
    diffuser.run(slice(0, image.height))
    return DiffusionSteps(diffuser.indices, 255 * diffuser.passed[..., :3], FLOYD_STEINBERG.shares)
