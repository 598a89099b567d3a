"""Builds Aseprite files, chunk by chunk."""

import struct
import zlib

import numpy as np

HIDDEN, VISIBLE, BACKGROUND, REFERENCE = 0, 1, 9, 65
GROUP, TILEMAP = 1, 2
MIRRORED, UPSIDE_DOWN, TRANSPOSED = 1 << 31, 1 << 30, 1 << 29


def chunk(kind, body):
    return struct.pack("<IH", 6 + len(body), kind) + body


def text(words):
    return struct.pack("<H", len(words.encode())) + words.encode()


def layer(name="a", flags=VISIBLE, kind=0, level=0, mode=0, opacity=255):
    body = struct.pack("<3H4xHB3x", flags, kind, level, mode, opacity) + text(name)
    return chunk(0x2004, body + bytes(4 if kind == TILEMAP else 0))


def any_cel(number, kind, body, at=(0, 0), opacity=255, z=0):
    return chunk(0x2005, struct.pack("<HhhBHh5x", number, *at, opacity, kind, z) + body)


def cel(number, pixels, raw=False, **placing):
    pixels = np.array(pixels, np.uint8)
    stored = pixels.tobytes() if raw else zlib.compress(pixels.tobytes())
    size = struct.pack("<HH", *pixels.shape[1::-1])
    return any_cel(number, 0 if raw else 2, size + stored, **placing)


def link(number, frame, **placing):
    return any_cel(number, 1, struct.pack("<H", frame), **placing)


def tileset(tiles):
    count, height, width = np.shape(tiles)[:3]
    stored = zlib.compress(np.array(tiles, np.uint8).tobytes())
    header = struct.pack("<3I2H16x", 0, 6, count, width, height) + text("tiles")
    return chunk(0x2023, header + struct.pack("<I", len(stored)) + stored)


def tilemap(number, cells, **placing):
    masks = TRANSPOSED - 1, MIRRORED, UPSIDE_DOWN, TRANSPOSED
    header = struct.pack("<3H4I10x", *np.shape(cells)[::-1], 32, *masks)
    return any_cel(number, 3, header + zlib.compress(np.array(cells, "<u4").tobytes()), **placing)


def palette(colors, first=0, count=None):
    header = struct.pack("<3I8x", count or len(colors), first, first + len(colors) - 1)
    entries = (b"\1\0" + bytes([*color, 255][:4]) + text("name") for color in colors)
    return chunk(0x2019, header + b"".join(entries))


def old_palette(colors, kind=4):
    return chunk(kind, bytes([1, 0, 0, len(colors) % 256]) + np.uint8(colors).tobytes())


def tags(*runs):
    body = b"".join(struct.pack("<HHBH10x", *run) + text(name) for name, *run in runs)
    return chunk(0x2018, struct.pack("<H8x", len(runs)) + body)


def sprite(*frames, size=(1, 1), bits=8, transparent=0, flags=1, times=None, old_count=False):
    body = b""
    for number, chunks in enumerate(frames):
        old, new = (len(chunks), 0) if old_count else (0xFFFF, len(chunks))
        joined, time = b"".join(chunks), times[number] if times else 100
        body += struct.pack("<I3H2xI", 16 + len(joined), 0xF1FA, old, time, new) + joined
    fields = 128 + len(body), 0xA5E0, len(frames), *size, bits, flags, 70, transparent
    return struct.pack("<I5HIH8xB99x", *fields) + body
