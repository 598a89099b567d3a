"""One picture, from start to finish."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from ..color.measures import ErrorMeasures, compare_pixels
from ..errors import OptionError
from ..picture import Frame, Picture
from .cutout import Cutout, cut_out
from .layout import lay_out, transparent_index
from .mapping import map_pixels
from .options import MoreOptions, Options, check_options
from .scheme import Scheme, choose_palette
from .sources import Source, to_frame


def quantize(pixels: Source, colors: int = 256, **options: Unpack[MoreOptions]) -> Picture:
    """Reduce a picture to at most `colors` entries that the DAC can show.

    `pixels` is a uint8 array (grey, RGB or RGBA), a Pillow image, a `Picture` or a path. The
    options are those of docs/options.md, chiefly `method`, `palette`, `dither`, `space`, `effort`
    and `dac_bits`.
    """
    checked = check_options({"colors": colors, **options})
    return quantize_cutout(cut_out(to_frame(pixels), checked), checked)


def quantize_cutout(cutout: Cutout, options: Options) -> Picture:
    transparent = transparent_index(options, cutout.needs_transparent, cutout.own_transparent)
    layout = lay_out(options, transparent, cutout.needs_black)
    scheme = Scheme(layout, options.space)
    if len(layout.free):
        from .census import take_census

        scheme = choose_palette(take_census(cutout, options), layout, options)
        if options.dither.startswith("spatial"):
            from .widening import widened

            scheme = widened(cutout, scheme, layout, options)
    return map_pixels(cutout, scheme, options)


def measure_error(original: Source, shown: Source) -> ErrorMeasures:
    """Compare two pictures of one size. Pixels that are clear in either do not count."""
    options = check_options({})
    before, after = (cut_out(to_frame(source), options) for source in (original, shown))
    if before.canvas != after.canvas:
        sizes = ("{}x{}".format(*cutout.canvas) for cutout in (before, after))
        raise OptionError("the pictures differ in size: {} and {}".format(*sizes))
    masks = [cutout.opaque for cutout in (before, after) if cutout.opaque is not None]
    if not masks:
        return compare_pixels(before.rgb, after.rgb)
    counted = masks[0] & masks[-1]
    return compare_pixels(before.rgb * counted[..., None], after.rgb * counted[..., None], counted)


def error_of(picture: Picture, frame: Frame, options: Options) -> ErrorMeasures:
    """What quantizing cost, leaving out the resizing and the border."""
    cutout = cut_out(frame, options)
    return measure_error(cutout.rgb, without_border(picture, cutout.frame.size))


def without_border(picture: Picture, size: tuple[int, int]) -> Picture:
    left, top = (picture.size[0] - size[0]) // 2, (picture.size[1] - size[1]) // 2
    area = np.s_[top : top + size[1], left : left + size[0]]
    alpha = None if picture.alpha is None else picture.alpha[area]
    return replace(picture, indices=picture.indices[area], alpha=alpha)
