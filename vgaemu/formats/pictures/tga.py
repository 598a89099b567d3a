"""Truevision TGA. Pillow reads it, but for the colour map's alpha, which it cannot write either."""

import struct
from collections.abc import Sequence

import numpy as np

from ...picture import Picture
from ..base import (
    About,
    Certainty,
    Contents,
    Hints,
    PictureFormat,
    Reader,
    check_fits,
    fields,
    section,
)
from .pillow import opened, read_image

_HEADER, _COLOR_MAPPED, _RUNS, _TOP_FIRST = 18, 1, 8, 0x20
_FOOTER = bytes(8) + b"TRUEVISION-XFILE.\0"


def recognizes(data: bytes) -> bool:
    """Only 8-bit pixels with a 32-bit colour map."""
    is_mapped = len(data) > _HEADER and data[1] == 1 and data[2] & ~_RUNS == _COLOR_MAPPED
    return is_mapped and (data[7], data[16]) == (32, 8)


def read(data: bytes, hints: Hints) -> Contents:
    (first, count), at = fields("<HH", data, 3), _HEADER + data[0]
    entries = np.frombuffer(section(data, at, 4 * count, "the palette"), np.uint8).reshape(-1, 4)
    header = data[:7] + bytes([24]) + data[8:at]
    with opened(header + entries[:, :3].tobytes() + data[at + 4 * count :], "TGA") as image:
        if entries[:, 3].any():
            image.info["transparency"] = b"\xff" * first + entries[:, 3].tobytes()
        return read_image(image, hints)


def write(frames: Sequence[Picture], about: About) -> bytes:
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
READER = Reader(lambda data, hints: Certainty.HEADER if recognizes(data) else Certainty.NO, read)
