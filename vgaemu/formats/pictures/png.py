"""PNG and APNG, with Doom's `grAb` offsets. `gAMA` is ignored, as browsers mostly do.

Pillow decodes the pixels. The chunks are parsed here, so that bad metadata cannot stop a picture.
"""

import contextlib
import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from ...arrays import U8Array
from ...palette import Palette, pad_colors
from ...picture import Frame, Picture
from ..base import (
    Certainty,
    DecodedFile,
    FormatError,
    PictureFormat,
    Reader,
    ReadOptions,
    WriteOptions,
    aspect_from_header,
    check_size,
    loop_of_plays,
    pixel_sides,
    truncation_error,
    unpack_fields,
)
from ..lazy_frames import frames_of
from ..packing import AUTO, palette_for_bits, picture_from_opacity, storage_settings, triples
from . import apng
from .pillow import (
    apply_orientation,
    carrier_of,
    decode_frame,
    encode,
    is_sideways,
    translate_pillow_errors,
)

_GREY, _RGB, _INDEXED, _GREY_ALPHA, _RGBA = 0, 2, 3, 4, 6
_SMALL_SPRITE_BYTES = 1 << 16
# Pillow's mode and raw mode, by colour type and depth.
_MODES = {
    **{(_GREY, bits): ("L", f"L;{bits}") for bits in (2, 4)},
    **{(_INDEXED, bits): ("P", f"P;{bits}") for bits in (1, 2, 4)},
    (_GREY, 1): ("1", "1"),
    (_GREY, 8): ("L", "L"),
    (_GREY, 16): ("I;16", "I;16B"),
    (_RGB, 8): ("RGB", "RGB"),
    (_RGB, 16): ("RGB", "RGB;16B"),
    (_INDEXED, 8): ("P", "P"),
    (_GREY_ALPHA, 8): ("LA", "LA"),
    (_GREY_ALPHA, 16): ("RGBA", "LA;16B"),
    (_RGBA, 8): ("RGBA", "RGBA"),
    (_RGBA, 16): ("RGBA", "RGBA;16B"),
}
_CRC_CHECKED = (b"IHDR", b"PLTE", b"tRNS")  # the pixels have zlib's checksum
_ORIENTATION_KEYS = (b"XML:com.adobe.xmp", b"Raw profile type exif")
_HEADER_END = 33
_MAX_METADATA_BYTES = 1 << 24
# Dithered indices hold few long matches: the default level takes far longer and saves little.
_COMPRESSION = 3


def certainty(data: bytes, read_options: ReadOptions) -> Certainty:
    return Certainty.SIGNATURE if data.startswith(b"\x89PNG") else Certainty.NO


def _chunks(data: bytes) -> Iterator[apng.Chunk]:
    at, view, name = 8, memoryview(data), b""
    while at + 8 <= len(data) and name != b"IEND":
        length, name = struct.unpack_from(">I4s", data, at)
        end = at + 8 + length
        if (
            name in _CRC_CHECKED
            and zlib.crc32(view[at + 4 : end]) != unpack_fields(">I", data, end)[0]
        ):
            raise FormatError(f"it is damaged: its {name.decode()} chunk fails its checksum")
        yield name, view[at + 8 : end]
        at = end + 4


def _inflate(packed: bytes) -> bytes:
    with contextlib.suppress(zlib.error):
        return zlib.decompressobj().decompress(packed, _MAX_METADATA_BYTES)
    return packed


def _metadata(chunks: Sequence[apng.Chunk]) -> dict[str, Any]:
    """Return the colour profile and whatever may give the orientation, under Pillow's keys."""
    found: dict[str, Any] = {}
    for name, content in chunks:
        if name == b"eXIf":
            found["exif"] = bytes(content)
        elif name in (b"iCCP", b"tEXt", b"zTXt", b"iTXt"):
            key, _, text = bytes(content).partition(b"\0")
            if name == b"iCCP":
                found["icc_profile"] = _inflate(text[1:])
            elif key in _ORIENTATION_KEYS:
                if name == b"iTXt":  # a flag and a method, then a language and a translated key
                    text = _inflate(text[2:].split(b"\0", 2)[-1])
                elif name == b"zTXt":
                    text = _inflate(text[1:])
                found[key.decode()] = text.decode("latin-1")
    return found


class _Encoding(NamedTuple):
    """What all of a file's frames share."""

    color_type: int
    depth: int
    is_interlaced: bool
    palette: bytes
    transparency: bytes
    metadata: dict[str, Any]
    offset: tuple[int, int] | None
    read_options: ReadOptions
    notes: list[str]

    def decode(self, size: tuple[int, int], packed: bytes) -> Frame:
        mode, raw_mode = _MODES[self.color_type, self.depth]
        if (indices := self._read_unfiltered(size, packed)) is not None:
            rgb = triples(self.palette)
            return picture_from_opacity(indices, rgb, self.transparency, offset=self.offset)
        with translate_pillow_errors("PNG"):
            image = Image.frombytes(mode, size, packed, "zip", raw_mode, self.is_interlaced)
            if self.color_type == _INDEXED:
                indices = np.frombuffer(bytearray(image.tobytes()), np.uint8).reshape(size[::-1])
                rgb = triples(self.palette)
                return picture_from_opacity(indices, rgb, self.transparency, offset=self.offset)
            image.info["icc_profile"] = self.metadata.get("icc_profile")
            if (key := self._transparent_color()) is not None:
                image.info["transparency"] = key
            return replace(decode_frame(image, self.read_options, self.notes), offset=self.offset)

    def _read_unfiltered(self, size: tuple[int, int], packed: bytes) -> U8Array | None:
        """Return a small sprite's indices if its rows are stored plainly, as is usual.

        Pillow takes longer to set up its decoder than this takes in all.
        """
        length = (size[0] + 1) * size[1]
        is_plain = self.color_type == _INDEXED and self.depth == 8 and not self.is_interlaced
        if is_plain and length <= _SMALL_SPRITE_BYTES:
            with contextlib.suppress(zlib.error):
                rows = zlib.decompressobj().decompress(packed, length)
                if len(rows) == length and not any(rows[:: size[0] + 1]):
                    return np.frombuffer(rows, np.uint8).reshape(size[1], -1)[:, 1:].copy()
        return None

    def _transparent_color(self) -> int | tuple[int, ...] | None:
        """Return the tRNS colour, converted from the file's depth to that of Pillow's pixels."""
        if self.color_type == _GREY and len(self.transparency) >= 2:
            grey = unpack_fields(">H", self.transparency)[0]
            return grey * 255 // (2**self.depth - 1) if self.depth < 8 else grey
        if self.color_type == _RGB and len(self.transparency) >= 6:
            # Pillow gives 16-bit RGB as 8 bits, so only the high bytes are compared.
            return unpack_fields("BxBxBx" if self.depth == 16 else ">HHH", self.transparency)
        return None


def read(data: bytes, read_options: ReadOptions) -> DecodedFile:
    if data.startswith(b"IHDR", 12):  # the limit comes before any other complaint
        check_size(*unpack_fields(">II", data, 16))
    chunks = list(_chunks(data))
    named = dict(chunks)
    header, palette, transparency = (bytes(named.get(name, b"")) for name in _CRC_CHECKED)
    width, height, depth, color_type, interlace = unpack_fields(">IIBB2xB", header)
    check_size(width, height)
    if (color_type, depth) not in _MODES:
        raise FormatError(f"it is damaged: PNG has no colour type {color_type} with {depth} bits")
    if b"IDAT" not in named or (color_type == _INDEXED and not palette):
        raise truncation_error("the file")
    decoded, metadata = DecodedFile("PNG", stored=storage_settings(depth)), _metadata(chunks)
    if len(density := named.get(b"pHYs", b"")) >= 8:
        across, down = struct.unpack_from(">II", density)
        sides = (across, down) if is_sideways(carrier_of(metadata)) else (down, across)
        decoded.stated_aspect = aspect_from_header(*sides)
    grab = named.get(b"grAb", b"")
    offset = struct.unpack_from(">ii", grab) if len(grab) >= 8 else None
    encoding = _Encoding(
        color_type,
        depth,
        interlace > 0,
        palette,
        transparency,
        metadata,
        offset,
        read_options,
        decoded.notes,
    )

    size = width, height
    if b"acTL" in named and b"fcTL" in named:
        count, plays = unpack_fields(">II", bytes(named[b"acTL"]))
        decoded.loop = loop_of_plays(plays)
        play = partial(
            apng.decode_frames, chunks, size, count, read_options.frames_wanted, encoding.decode
        )
        decoded.frames = frames_of(lambda: (apply_orientation(frame, metadata) for frame in play()))
    else:
        packed = b"".join(content for name, content in chunks if name == b"IDAT")
        decoded.frames.append(apply_orientation(encoding.decode(size, packed), metadata))
    return decoded


def write(
    frames: Sequence[Picture], write_options: WriteOptions, *, bits: Literal[1, 2, 4, 8] = AUTO
) -> bytes:
    picture, extra = frames[0], PngInfo()
    if picture.offset:
        extra.add(b"grAb", struct.pack(">ii", *picture.offset))
    if bits != AUTO:
        rgb = pad_colors(palette_for_bits(picture, bits), 1 << bits)  # its length sets the depth
        is_out_of_range = (picture.transparent or 0) >= len(rgb)
        transparent = None if is_out_of_range else picture.transparent
        picture = replace(picture, palette=Palette(rgb), transparent=transparent)
    data = encode(picture.to_pil(), "PNG", pnginfo=extra, compress_level=_COMPRESSION)
    return _add_pixel_shape(data, pixel_sides(picture))


def _add_pixel_shape(data: bytes, sides: tuple[int, int]) -> bytes:
    """Insert a pHYs chunk that has no unit, which Pillow cannot write."""
    if sides == (1, 1):
        return data
    content = struct.pack(">4sIIx", b"pHYs", *sides[::-1])
    chunk = struct.pack(">I13sI", len(content) - 4, content, zlib.crc32(content))
    return data[:_HEADER_END] + chunk + data[_HEADER_END:]


def true_color_png(rgb: U8Array) -> bytes:
    return encode(Image.fromarray(rgb), "PNG")


PNG = PictureFormat(
    "png",
    (".png",),
    "PNG with 1, 2, 4 or 8 bits",
    write,
    ("palette", "transparency", "entry alpha", "offset"),
)
READER = Reader(certainty, read)
