"""Windows and OS/2 bitmaps, through Pillow but for grey palettes and unusual bit fields."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from ...picture import Picture, TrueColor
from ..base import (
    About,
    Certainty,
    Contents,
    Hints,
    PictureFormat,
    Reader,
    Refusal,
    check_size,
    fields,
    indexed,
    section,
)
from ..packing import triples
from .pillow import encode, opened, read_image

_OS2_HEADER = 12
_HEADER_SIZES = (_OS2_HEADER, 40, 52, 56, 64, 108, 124)
_BIT_FIELDS = 3


def certainty(data: bytes, hints: Hints) -> Certainty:
    is_bitmap = data[:2] == b"BM" and int.from_bytes(data[14:18], "little") in _HEADER_SIZES
    return Certainty.SIGNATURE if is_bitmap else Certainty.NO


def read(data: bytes, hints: Hints) -> Contents:
    start, header = fields("<II", data, 10)
    if header == _OS2_HEADER:
        width, height, bits, compression, count, stride = *fields("<HH2xH", data, 18), 0, 0, 3
    else:
        width, height, bits, compression, count, stride = *fields("<ii2xHI12xI", data, 18), 4
    check_size(width, abs(height))
    if compression == _BIT_FIELDS and bits in (16, 32):
        return Contents("BMP", [_bit_fields(data, start, header, (width, height), bits)])
    if bits > 8:
        with opened(data, "Bmp") as image:
            return read_image(image, hints)
    at, count = 14 + header, min(count or 1 << bits, 256)
    if start > at:
        count = max(1, min(count, (start - at) // stride))
    rgb = triples(section(data, at, count * stride, "the palette"), stride)[:, ::-1]
    # Pillow drops a grey palette, and with it the indices, so it is shown a coloured one.
    with opened(data[:at] + b"\1\2\3" + data[at + 3 :], "Bmp") as image:
        return Contents("BMP", [indexed(np.array(image), rgb)])


def _bit_fields(
    data: bytes, start: int, header: int, size: tuple[int, int], bits: int
) -> TrueColor:
    masks = fields("<IIII" if header >= 56 else "<III", data, 54)
    if not all(masks[:3]):
        raise Refusal("it is damaged: a colour's bit mask is empty")
    (width, height), pitch = size, (size[0] * bits + 31) // 32 * 4
    stored = section(data, start, pitch * abs(height), "the pixel data")
    words = np.frombuffer(stored, f"<u{bits // 8}").reshape(abs(height), -1)[:, :width]
    channels = [
        np.rint((words & np.uint32(mask)).astype(np.float32) * (255 / mask)).astype(np.uint8)
        for mask in filter(None, masks)
    ]
    if len(channels) == 4 and not channels[3].any():  # declared, but never filled in
        channels.pop()
    return TrueColor(np.dstack(channels)[:: -1 if height > 0 else 1])


def write(frames: Sequence[Picture], about: About) -> bytes:
    picture = frames[0]
    if picture.palette.rgb.tolist() == [[0] * 3, [255] * 3]:  # Pillow misreads this in 8 bits
        return encode(Image.fromarray(picture.indices > 0), "BMP")
    return encode(picture.to_pil(), "BMP")


BMP = PictureFormat("bmp", (".bmp",), "Windows bitmap", write)
READER = Reader(certainty, read)
