"""One frame on its way through the stages: fit, mask, slots, histogram, palette, dither."""

from ..picture import Frame, Picture
from .colormap import Colormap, choose_palette
from .histogram import count_frame
from .mapping import map_pixels
from .masking import MaskedFrame, fit_and_mask
from .options import Options
from .slots import assign_slots, transparent_index
from .widening import widened


def quantize_frame(frame: Frame, options: Options) -> Picture:
    # 1. Bring the frame to its final size, and make each pixel either opaque or clear.
    return quantize_masked(fit_and_mask(frame, options), options)


def quantize_masked(masked: MaskedFrame, options: Options) -> Picture:
    # 2. Decide which entries are fixed, which are free to be chosen, and which one is clear.
    transparent = transparent_index(options, masked.needs_transparent, masked.own_transparent)
    slots = assign_slots(options, transparent, masked.needs_black)
    colormap = Colormap(slots, options.space)
    if len(slots.free):
        # 3. Count the colours.
        counted = count_frame(masked, options)
        # 4. Let the method choose the free entries, and the dither refine them if it can.
        colormap = choose_palette(counted, slots, options)
        if options.dither.refines_palette:
            colormap = widened(masked, colormap, slots, options)
    # 5. Give each pixel its index, and put the border around them.
    return map_pixels(masked, colormap, options)
