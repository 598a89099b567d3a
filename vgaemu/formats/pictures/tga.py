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
_DEPTHS = {_COLOR_MAPPED: (8,), 2: (15, 16, 24, 32), 3: (1, 8, 16)}
_LONGEST = 128
_FOOTER = bytes(8) + b"TRUEVISION-XFILE.\0"


def certainty(data: bytes, hints: Hints) -> Certainty:
    """There is no signature at the start."""
    if len(data) < _HEADER:
        return Certainty.NO
    comment, has_map, kind, entries, entry_bits, width, height, bits = struct.unpack_from(
        "<BBB2xHB4xHHB", data
    )
    if has_map > 1 or bits not in _DEPTHS.get(kind & ~_RUNS, ()) or not width * height:
        return Certainty.NO
    room = len(data) - _HEADER - comment - has_map * entries * -(-entry_bits // 8)
    least = width * height * bits / 8 / (_LONGEST if kind & _RUNS else 1)
    return Certainty.HEADER if room >= least else Certainty.POSSIBLE


def read(data: bytes, hints: Hints) -> Contents:
    if (data[1], data[7], data[16]) != (1, 32, 8):
        with opened(data, "Tga") as image:
            return read_image(image, hints)
    (first, count), at = fields("<HH", data, 3), _HEADER + data[0]
    entries = np.frombuffer(section(data, at, 4 * count, "the palette"), np.uint8).reshape(-1, 4)
    header = data[:7] + bytes([24]) + data[8:at]
    with opened(header + entries[:, :3].tobytes() + data[at + 4 * count :], "Tga") as image:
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
READER = Reader(certainty, read)
