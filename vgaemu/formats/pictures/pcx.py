"""ZSoft PCX: CGA, EGA planes, 256 colours and true colour."""

import re
import struct
from collections.abc import Sequence

import numpy as np

from ...arrays import Bytes
from ...named_palettes import named_palette
from ...palette import padded
from ...picture import Picture, TrueColor
from ..base import (
    About,
    Certainty,
    Contents,
    Hints,
    PictureFormat,
    Reader,
    Refusal,
    check_fits,
    check_size,
    fields,
    indexed,
    section,
)
from ..packing import from_planes, pad_rows, triples

_HEADER = "<BBBBHHHHHH48sxBHH58x"
_START = re.compile(rb"\x0a[\0\2-\5][\0\1][\1\2\4\x08]")  # maker, version, packing, bits
_PALETTE_MARK = 12
_LONGEST = 63  # run
_WITHOUT_PALETTE = (0, 3)  # versions
_RUN = re.compile(rb"[\xc0-\xff].", re.DOTALL)
_NEEDS_COUNT = re.compile(rb"(.)\1{1,62}|[\xc0-\xff]", re.DOTALL)
_PLANES_FOR_BITS = {1: (1, 2, 3, 4), 2: (1,), 4: (1,), 8: (1, 3, 4)}


def certainty(data: bytes, hints: Hints) -> Certainty:
    if not _START.match(data):
        return Certainty.NO
    bits, left, top, right, bottom, planes, pitch = struct.unpack_from(
        "<3xB4H53xBH", data[:128].ljust(128, b"\0")
    )
    has_room = 0 < (right - left + 1) * bits <= 8 * pitch and planes in _PLANES_FOR_BITS[bits]
    is_long_enough = 0 < (bottom - top + 1) * planes * pitch <= (len(data) - 128) * _LONGEST / 2
    return Certainty.HEADER if has_room and is_long_enough else Certainty.POSSIBLE


def read(data: bytes, hints: Hints) -> Contents:
    _, version, packed, bits, left, top, right, bottom, _, _, small, planes, pitch, style = fields(
        _HEADER, data
    )
    width, height = right - left + 1, bottom - top + 1
    check_size(width, height)
    if planes not in _PLANES_FOR_BITS.get(bits, ()):
        raise Refusal(f"PCX with {planes} planes of {bits} bits is damaged or unsupported")
    if pitch * 8 < width * bits:
        raise Refusal(f"it is damaged: rows of {pitch} bytes cannot hold {width} pixels")
    body = data[128:]
    has_palette = (bits, planes) == (8, 1) and len(body) >= 769 and body[-769] == _PALETTE_MARK
    body = body[:-769] if has_palette else body
    if packed:
        body = _RUN.sub(lambda run: run[0][1:] * (run[0][0] & 63), body)
    stored = section(body, 0, height * planes * pitch, "the pixel data")
    rows = np.frombuffer(stored, np.uint8).reshape(height, planes, pitch)

    if bits == 8 and planes > 1:
        return Contents("PCX", [TrueColor(rows[:, :, :width].transpose(0, 2, 1))])
    if bits == 8:
        is_grey = style == 2 or len(body) == len(stored)
        if not has_palette and not is_grey:
            raise Refusal("it is cut off or damaged: the palette at its end is missing")
        rgb = triples(data[-768:]) if has_palette else named_palette("gray", 8).rgb
        notes = [] if has_palette or style == 2 else ["it holds no palette, so greys are used"]
        return Contents("PCX", [indexed(rows[:, 0, :width].copy(), rgb)], notes=notes)
    if bits == 1:
        indices = from_planes(rows, width)
    else:
        shifts = np.arange(8 - bits, -1, -bits, dtype=np.uint8)
        indices = (rows[:, 0, :, None] >> shifts & 2**bits - 1).reshape(height, -1)[:, :width]
    count = 1 << bits * planes
    rgb = triples(small)[:count]
    if count == 2:
        rgb = np.array([[0, 0, 0], [255, 255, 255]], np.uint8)
    elif bits == 2 and ((width, height) == (320, 200) or not rgb[2:].any()):
        rgb = _cga_colors(small, style)
    elif version in _WITHOUT_PALETTE:
        rgb = named_palette("ega").rgb[:count]
    return Contents("PCX", [indexed(indices, rgb)])


def _cga_colors(header: bytes, style: int) -> Bytes:
    """The header names a background, and one of the CGA's sets of three."""
    if style:  # Paintbrush 4 hints at the set by the green and blue of entry 1
        chosen = (2, 4, 6) if header[4] > header[5] else (3, 5, 7)
        bright = max(header[4:6]) > 200
    else:
        chosen = (3, 4, 7) if header[3] & 0x80 else (3, 5, 7) if header[3] & 0x40 else (2, 4, 6)
        bright = bool(header[3] & 0x20)
    return named_palette("ega").rgb[[header[0] >> 4, *(color + 8 * bright for color in chosen)]]


def write(frames: Sequence[Picture], about: About) -> bytes:
    picture = frames[0]
    check_fits(picture, 65534, 65535)
    (width, height), rows = picture.size, pad_rows(picture.indices, 2)
    rgb = padded(picture.palette.rgb).tobytes()
    box = 0, 0, width - 1, height - 1
    header = struct.pack(_HEADER, 10, 5, 1, 8, *box, 72, 72, rgb[:48], 1, rows.shape[1], 1)
    body = (
        _NEEDS_COUNT.sub(lambda run: bytes([0xC0 | len(run[0]), run[0][0]]), row.tobytes())
        for row in rows
    )
    return b"".join([header, *body, bytes([_PALETTE_MARK]), rgb])


PCX = PictureFormat("pcx", (".pcx",), "ZSoft PCX", write)
READER = Reader(certainty, read)
