"""Small jobs that between them call every kernel, by the same paths as a user's work.

They come in the order in which a new user needs them, but start with what a first window is not
compiling itself. Each needs few kernels that another does, so that processes can share them out.
"""

import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..api.files import load_frames, save_frames
from ..api.quantization import quantize, quantize_frames
from ..api.watershed import Watershed
from ..card.vga import VGA
from ..errors import VgaemuWarning
from ..monitor.scaler import Scaler
from ..named_palettes import named_palette
from ..picture import Picture
from ..quantizers import METHODS

_PHOTO = np.random.default_rng(0).integers(256, size=(32, 32, 3), dtype=np.uint8)


def _quantize(colors: int = 128, dither: str = "none", **options: Any) -> None:
    quantize(_PHOTO, colors, dither=dither, **options)


def _remap(*dithers: str, **options: Any) -> None:
    for dither in dithers:
        quantize(_PHOTO, palette="vga", dither=dither, **options)


def _save_and_load(format: str, frames: int = 1) -> None:
    indices = _PHOTO[..., 0].copy()
    pictures = []
    for number in range(frames):
        indices[0, 0] = number
        pictures.append(Picture(indices.copy(), named_palette("vga")))
    with io.BytesIO() as file, warnings.catch_warnings(action="ignore", category=VgaemuWarning):
        save_frames(pictures, file, format=format)
        file.seek(0)
        load_frames(file)


EXERCISES: dict[str, Callable[[], object]] = {
    "diffusion to a fixed palette": partial(_remap, "none", "auto"),
    "the default method and dither": partial(_quantize, dither="auto"),
    "the card": lambda: VGA().frame(),
    "the monitor": lambda: Scaler((32, 32), (64, 64)).scale(_PHOTO),
    "patterns in a computed palette": partial(_quantize, dither="bayer"),
    "patterns in a fixed palette": partial(_remap, "bayer"),
    "diffusion in RGB": partial(_remap, "floyd-steinberg", space="rgb"),
    "spatial in a computed palette": partial(_quantize, dither="spatial"),
    "spatial in a fixed palette": partial(_remap, "spatial"),
    **{f"the method {name}": partial(_quantize, method=name) for name in METHODS},
    "a method's own mapping": partial(_quantize, method="wu:mapping=own"),
    "the fast effort": partial(_quantize, effort="fast"),
    "the best effort": partial(_quantize, colors=16, effort="best"),
    "animations": lambda: quantize_frames([_PHOTO, _PHOTO[::-1]], 16, dither="auto"),
    "Watershed": lambda: Watershed().fit(_PHOTO).apply(_PHOTO),
    "GIF": partial(_save_and_load, "gif", 2),
    "FLIC": partial(_save_and_load, "flc", 2),
    "PCX": partial(_save_and_load, "pcx"),
    "BMP": partial(_save_and_load, "bmp:rle=yes"),
    "Doom's pictures": partial(_save_and_load, "doom"),
}
