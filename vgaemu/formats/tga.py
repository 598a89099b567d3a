"""Truevision TGA. Pillow reads it, but cannot write the colour map's alpha."""

import struct
from collections.abc import Sequence

import numpy as np

from ..picture import Picture
from .base import PictureFormat, check_fits

_COLOR_MAPPED, _TOP_FIRST = 1, 0x20
_FOOTER = bytes(8) + b"TRUEVISION-XFILE.\0"


def write(frames: Sequence[Picture], name: str) -> bytes:
    picture = frames[0]
    check_fits(picture, 65535, 65535)
    entries = picture.palette.rgb[:, ::-1]
    if picture.transparent is not None:
        opacity = (np.arange(len(entries)) != picture.transparent) * np.uint8(255)
        entries = np.column_stack([entries, opacity])
    color_map = struct.pack("<BBBHHB", 0, 1, _COLOR_MAPPED, 0, len(entries), 8 * entries.shape[1])
    image = struct.pack("<HHHHBB", 0, 0, *picture.size, 8, _TOP_FIRST)
    return color_map + image + entries.tobytes() + picture.indices.tobytes() + _FOOTER


TGA = PictureFormat("tga", (".tga",), "Truevision TGA", write, ("palette", "transparency"))
