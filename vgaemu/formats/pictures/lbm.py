"""Deluxe Paint's IFF pictures: PBM (a byte a pixel) and ILBM (bit planes), with cycling ranges."""

import struct
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ...arrays import Bytes
from ...named_palettes import named_palette
from ...palette import padded
from ...picture import Cycle, Picture, TrueColor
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
    cut_off,
    fields,
    indexed,
    section,
)
from ..packing import from_planes, packets, to_planes, triples

_HEADER = ">HH4xBBBxHBBHH"
_RANGE = ">2xHHBB"
_MASK_PLANE, _TRANSPARENT_COLOR = 1, 2
_ACTIVE, _REVERSE = 1, 2
_RATE_UNIT = 60 / 16384  # steps a second
_HOLD_AND_MODIFY, _HALF_BRIGHT = 0x800, 0x80  # the Amiga's display modes


def certainty(data: bytes, hints: Hints) -> Certainty:
    return Certainty.SIGNATURE if data.startswith(b"FORM") else Certainty.NO


def _chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    at, end = 12, min(len(data), 8 + fields(">I", data, 4)[0])
    while at + 8 <= end:
        name, length = struct.unpack_from(">4sI", data, at)
        yield name, data[at + 8 : at + 8 + length]
        at += 8 + length + length % 2


def _unpack_runs(packed: bytes, size: int) -> bytes:
    """ByteRun1."""
    plain, at = bytearray(), 0
    while len(plain) < size and at < len(packed):
        code = packed[at]
        if code < 128:
            plain += packed[at + 1 : at + 2 + code]
            at += 2 + code
        elif code > 128:
            plain += packed[at + 1 : at + 2] * (257 - code)
            at += 2
        else:
            at += 1
    return bytes(plain)


def read(data: bytes, hints: Hints) -> Contents:
    form = section(data, 8, 4, "a header")
    if form not in (b"PBM ", b"ILBM"):
        raise Refusal(f"it is an IFF file of the type {form.decode('latin-1')!r}, not ILBM or PBM")
    chunks = list(_chunks(data))
    named = dict(chunks)
    rgb = triples(named.get(b"CMAP", b""))[:256]
    contents = Contents(f"Deluxe Paint {form.decode().strip()}")
    if b"BODY" not in named:
        if len(data) < 8 + fields(">I", data, 4)[0] or not len(rgb):
            raise cut_off("the file")
        contents.palettes.append(indexed(np.zeros((1, 1), np.uint8), rgb).palette)
        return contents
    width, height, depth, masking, packing, key, *_ = fields(_HEADER, named.get(b"BMHD", b""))
    check_size(width, height)
    if packing > 1 or depth not in (*range(1, 9), *((24, 32) if form == b"ILBM" else ())):
        raise Refusal(f"IFF with {depth} planes and compression {packing} is not supported")

    plane_pitch = (width + 15) // 16 * 2
    pixel_pitch = plane_pitch * depth if form == b"ILBM" else width + width % 2
    size = height * (pixel_pitch + plane_pitch * (masking == _MASK_PLANE))
    body = _unpack_runs(named[b"BODY"], size) if packing else named[b"BODY"]
    rows = np.frombuffer(section(body, 0, size, "the pixel data"), np.uint8).reshape(height, -1)
    alpha = None
    if masking == _MASK_PLANE:
        alpha = np.unpackbits(rows[:, pixel_pitch:], axis=1, count=width) * np.uint8(255)
    channels = [rows[:, :width].copy()]
    if form == b"ILBM":
        planes = rows[:, :pixel_pitch].reshape(height, depth, plane_pitch)
        channels = [from_planes(planes[:, low : low + 8], width) for low in range(0, depth, 8)]
    amiga = int.from_bytes(named.get(b"CAMG", b"")[:4]) if form == b"ILBM" else 0
    if amiga & _HOLD_AND_MODIFY and 5 <= depth <= 8:
        channels = _hold_and_modify(channels[0], padded(rgb), 4 if depth <= 6 else 6)
    if len(channels) > 1:
        layers = channels if alpha is None else [*channels[:3], alpha]
        contents.frames.append(TrueColor(np.dstack(layers)))
        return contents

    if not len(rgb):
        rgb = named_palette("gray", 8, 1 << depth).rgb
    elif amiga & _HALF_BRIGHT and depth == 6:
        rgb = np.concatenate([padded(rgb)[:32], padded(rgb)[:32] >> 1])
    transparent = key if masking == _TRANSPARENT_COLOR and key < 256 else None
    if alpha is not None:
        clear = np.unique(channels[0][alpha == 0])
        if len(clear) == 1 and not alpha[channels[0] == clear[0]].any():
            transparent, alpha = int(clear[0]), None
    ranges = (fields(_RANGE, chunk, what="a range") for name, chunk in chunks if name == b"CRNG")
    cycles = tuple(
        Cycle(first, last, rate * _RATE_UNIT, bool(flags & _REVERSE), bool(flags & _ACTIVE))
        for rate, flags, first, last in ranges
        if first < last
    )
    offset = fields(">hh", named[b"GRAB"]) if b"GRAB" in named else None
    details = {"transparent": transparent, "alpha": alpha, "cycles": cycles, "offset": offset}
    contents.frames.append(indexed(channels[0], rgb, **details))
    return contents


def _hold_and_modify(codes: Bytes, rgb: Bytes, bits: int) -> list[Bytes]:
    """A pixel is an entry, or its left neighbour with one channel replaced."""
    command, value = codes >> bits, codes & 2**bits - 1
    widened = value << 8 - bits | value >> 2 * bits - 8
    channels = []
    for channel, modifies in enumerate((2, 3, 1)):
        sets = (command == 0) | (command == modifies)
        latest = np.maximum.accumulate(np.where(sets, np.arange(codes.shape[1]), -1), axis=1)
        given = np.where(command == 0, rgb[value, channel], widened)
        channels.append(np.where(latest < 0, rgb[0, channel], np.take_along_axis(given, latest, 1)))
    return channels


def _chunk(name: bytes, content: bytes) -> bytes:
    return name + struct.pack(">I", len(content)) + content + bytes(len(content) % 2)


def write(frames: Sequence[Picture], about: About, planar: bool = False) -> bytes:
    picture = frames[0]
    check_fits(picture, 65535, 65535)
    planar = planar or picture.alpha is not None  # few programs read a mask in a PBM
    depth = max(1, (len(picture.palette) - 1).bit_length()) if planar else 8
    rows = to_planes(picture.indices, depth) if planar else picture.indices[:, None]
    masking = 0 if picture.transparent is None else _TRANSPARENT_COLOR
    if picture.alpha is not None:
        masking = _MASK_PLANE
        rows = np.concatenate([rows, to_planes(picture.to_rgba()[..., 3] >> 7, 1)], 1)
    # Repeating the last byte keeps the padding out of a packet of its own, which trips ffmpeg.
    rows = np.pad(rows, ((0, 0), (0, 0), (0, rows.shape[2] % 2)), "edge")
    body = b"".join(
        bytes([257 - len(piece), piece[0]]) if is_run else bytes([len(piece) - 1]) + piece
        for row in rows.reshape(-1, rows.shape[2])
        for is_run, piece in packets(row.tobytes())
    )
    aspect = (5, 6) if picture.size == (320, 200) else (1, 1)
    header = *picture.size, depth, masking, 1, picture.transparent or 0, *aspect, *picture.size
    parts = [
        b"ILBM" if planar else b"PBM ",
        _chunk(b"BMHD", struct.pack(_HEADER, *header)),
        _chunk(b"CMAP", picture.palette.rgb.tobytes()),
    ]
    if picture.offset:
        parts.append(
            _chunk(b"GRAB", np.clip(picture.offset, -32768, 32767).astype(">i2").tobytes())
        )
    for cycle in picture.cycles:
        rate = min(round(cycle.rate / _RATE_UNIT), 65535)
        flags = _ACTIVE * cycle.active | _REVERSE * cycle.reverse
        parts.append(_chunk(b"CRNG", struct.pack(_RANGE, rate, flags, cycle.first, cycle.last)))
    return _chunk(b"FORM", b"".join([*parts, _chunk(b"BODY", body)]))


_KEEPS = ("palette", "transparency", "mask", "cycling", "offset")
LBM = PictureFormat("lbm", (".lbm", ".bbm"), "Deluxe Paint PBM", write, _KEEPS)
ILBM = PictureFormat(
    "ilbm", (".iff", ".ilbm"), "Deluxe Paint ILBM", partial(write, planar=True), _KEEPS
)
READER = Reader(certainty, read)
