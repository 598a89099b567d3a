"""PNG, through Pillow, with Doom's `grAb` offsets. `gAMA` is ignored, as browsers mostly do."""

import struct
from collections.abc import Sequence
from dataclasses import replace

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from ...arrays import Bytes
from ...picture import Picture
from ..base import About, Certainty, Contents, Hints, PictureFormat, Reader, check_size, fields
from .pillow import encode, opened, read_image

_GREY, _RGB = 0, 2
# Dithered indices hold few long matches: the default level takes far longer and saves little.
_COMPRESSION = 3


def certainty(data: bytes, hints: Hints) -> Certainty:
    return Certainty.SIGNATURE if data.startswith(b"\x89PNG") else Certainty.NO


def _leading_chunks(data: bytes) -> dict[bytes, bytes]:
    chunks, at = {}, 8
    while at + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, at)
        if name != b"IDAT":
            chunks[name] = data[at + 8 : at + 8 + length]
        at += 12 + length
    return chunks


def read(data: bytes, hints: Hints) -> Contents:
    chunks = _leading_chunks(data)
    width, height, depth, kind = fields(">IIBB", chunks.get(b"IHDR", b""))
    check_size(width, height)
    with opened(data, "Png") as image:
        # The transparent colour is stored at the file's depth, but Pillow's pixels are not.
        key = chunks.get(b"tRNS")
        if key and kind == _GREY and depth < 8:
            image.info["transparency"] = fields(">H", key)[0] * 255 // (2**depth - 1)
        elif key and kind == _RGB and depth == 16:
            image.info["transparency"] = fields("BxBxBx", key)
        contents = read_image(image, hints)
    if b"grAb" in chunks:
        x, y = fields(">ii", chunks[b"grAb"], what="its grAb chunk")
        contents.frames = [replace(frame, offset=(x, y)) for frame in contents.frames]
    return contents


def write(frames: Sequence[Picture], about: About) -> bytes:
    picture, extra = frames[0], PngInfo()
    if picture.offset:
        extra.add(b"grAb", struct.pack(">ii", *picture.offset))
    return encode(picture.to_pil(), "PNG", pnginfo=extra, compress_level=_COMPRESSION)


def true_color_png(rgb: Bytes) -> bytes:
    return encode(Image.fromarray(rgb), "PNG")


PNG = PictureFormat(
    "png",
    (".png",),
    "PNG with 1, 2, 4 or 8 bits",
    write,
    ("palette", "transparency", "entry alpha", "offset"),
)
READER = Reader(certainty, read)
