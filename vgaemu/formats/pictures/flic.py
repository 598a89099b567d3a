"""Autodesk Animator's FLI, CEL and PIC, and Animator Pro's FLC and CEL."""

import struct
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import mode

import numpy as np

from ...arrays import Bytes
from ...palette import LEVELS, Palette, padded
from ...picture import Picture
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
    check_speed,
    fields,
    section,
    ticks,
)
from ..packing import packets, triples

_FLI, _FLC, _PREFIX, _FRAME = 0xAF11, 0xAF12, 0xF100, 0xF1FA
_COLOR_256, _SS2, _COLOR_64, _LC, _BLACK, _BRUN, _COPY = 4, 7, 11, 12, 13, 15, 16
_JIFFIES = 70  # an FLI counts time in refreshes of mode 13h
_HEADER, _HEADER_BYTES = "<IHHHHHHI", 128
_STILL_HEADER = "<2xHH4xBB"


def certainty(data: bytes, hints: Hints) -> Certainty:
    start = data[: _HEADER_BYTES + 6].ljust(_HEADER_BYTES + 6, b"\0")
    if _is_animation(data):
        *_, depth, _, _ = struct.unpack_from(_HEADER, start)
        first_chunk = int.from_bytes(start[-2:], "little")
        agrees = depth in (0, 8) and first_chunk in (_FRAME, _PREFIX)
    elif data[:2] == b"\x19\x91":
        width, height, depth, _ = struct.unpack_from(_STILL_HEADER, start)
        agrees = depth == 8 and 0 < width * height <= len(data) - 800
    else:
        return Certainty.NO
    return Certainty.HEADER if agrees else Certainty.POSSIBLE


def _is_animation(data: bytes) -> bool:
    return int.from_bytes(data[4:6], "little") in (_FLI, _FLC)


class _Stream:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def take(self, count: int) -> bytes:
        self.at += count
        return section(self.data, self.at - count, count, "a frame")

    def byte(self) -> int:
        return self.take(1)[0]

    def word(self) -> int:
        return int.from_bytes(self.take(2), "little")

    def packet(self, unit: int, run_is_negative: bool = True) -> bytes:
        count = int.from_bytes(self.take(1), signed=True)
        if (count < 0) == run_is_negative:
            return self.take(unit) * abs(count)
        return self.take(unit * abs(count))


class _Screen:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.pixels, self.rgb = bytearray(width * height), np.zeros((256, 3), np.uint8)

    def put(self, x: int, y: int, piece: bytes, slack: int = 0) -> int:
        if y >= self.height or x + len(piece) > self.width + slack:
            raise Refusal("it is damaged: a frame draws outside the picture")
        visible = piece[: max(0, self.width - x)]
        self.pixels[y * self.width + x : y * self.width + x + len(visible)] = visible
        return x + len(piece)

    def change_line(self, stream: _Stream, y: int, count: int, unit: int) -> None:
        x = 0
        for _ in range(count):
            x += stream.byte()
            x = self.put(x, y, stream.packet(unit), slack=unit - 1)

    def apply(self, kind: int, stream: _Stream) -> None:
        if kind in (_COLOR_256, _COLOR_64):
            index = 0
            for _ in range(stream.word()):
                index += stream.byte()
                colors = triples(stream.take(3 * (stream.byte() or 256)))[: max(0, 256 - index)]
                self.rgb[index : index + len(colors)] = (
                    colors if kind == _COLOR_256 else LEVELS[colors & 63]
                )
                index += len(colors)
        elif kind == _BLACK:
            self.pixels = bytearray(len(self.pixels))
        elif kind == _COPY:
            pitch = max(self.width, min(len(stream.data) // self.height, self.width + 3))
            for y in range(self.height):
                self.put(0, y, stream.take(pitch)[: self.width])
        elif kind == _BRUN:
            for y in range(self.height):
                x = 0
                stream.byte()  # a count of packets, too small for wide pictures
                while x < self.width:
                    x = self.put(x, y, stream.packet(1, run_is_negative=False))
        elif kind == _LC:
            first = stream.word()
            for y in range(first, first + stream.word()):
                self.change_line(stream, y, stream.byte(), 1)
        elif kind == _SS2:
            y = 0
            for _ in range(stream.word()):
                while (code := stream.word()) & 0x8000:
                    if code & 0x4000:
                        y += 0x10000 - code
                    else:  # the last pixel of an odd width
                        self.put(self.width - 1, y, bytes([code & 255]))
                self.change_line(stream, y, code, 2)
                y += 1


def _chunks(data: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while True:
        length, kind = fields("<IH", data, at, "the animation")
        if length < 6:
            raise Refusal(f"it is damaged: a chunk claims to be {length} bytes long")
        yield kind, data[at + 6 : at + length]
        at += length


def read(data: bytes, hints: Hints) -> Contents:
    if not _is_animation(data):
        return _read_still(data)
    _, magic, count, width, height, depth, _, speed = fields(_HEADER, data)
    if depth not in (0, 8):
        raise Refusal(f"FLIC with {depth} bits a pixel is not supported")
    check_size(width, height, count)
    contents = Contents("Animator FLI" if magic == _FLI else "Animator Pro FLC", live_dac=True)
    usual = (speed & 0xFFFF) / _JIFFIES if magic == _FLI else speed / 1000
    screen = _Screen(width, height)
    frames = (content for kind, content in _chunks(data, 128) if kind == _FRAME)
    # The ring frame, which leads back to the first, follows these and is not one of them.
    for _, frame in zip(range(min(count, hints.frames_wanted or count)), frames, strict=False):
        parts, delay = fields("<HH6x", frame, what="a frame")
        for _, (kind, content) in zip(range(parts), _chunks(frame, 10), strict=False):
            screen.apply(kind, _Stream(content))
        indices = np.frombuffer(screen.pixels, np.uint8).reshape(height, width).copy()
        duration = delay / 1000 if delay and magic == _FLC else usual or 1 / _JIFFIES
        contents.frames.append(Picture(indices, Palette(screen.rgb), duration=duration))
    return contents


def _read_still(data: bytes) -> Contents:
    width, height, depth, compression = fields(_STILL_HEADER, data)
    if depth != 8 or compression:
        raise Refusal(f"Animator CEL with {depth} bits and compression {compression} is unknown")
    check_size(width, height)
    palette = Palette.from_dac(triples(section(data, 32, 768, "the palette")) & 63)
    indices = np.frombuffer(section(data, 800, width * height, "the pixel data"), np.uint8)
    return Contents("Animator CEL", [Picture(indices.reshape(height, width).copy(), palette)])


def _chunk(kind: int, content: bytes) -> bytes:
    content += bytes(len(content) % 2)
    return struct.pack("<IH", 6 + len(content), kind) + content


def _packet(is_run: bool, piece: bytes, run_is_negative: bool) -> bytes:
    count = -len(piece) if is_run == run_is_negative else len(piece)
    return bytes([count & 255]) + (piece[:1] if is_run else piece)


def _whole(indices: Bytes) -> bytes:
    lines = ([_packet(*packet, False) for packet in packets(row.tobytes())] for row in indices)
    return _chunk(_BRUN, b"".join(bytes([len(line) & 255]) + b"".join(line) for line in lines))


def _changes(now: Bytes, before: Bytes) -> bytes:
    """An LC chunk; SS2 is smaller, but ffmpeg misreads it at odd widths."""
    rows = np.flatnonzero((now != before).any(1))
    if not len(rows):
        return b""
    content = [struct.pack("<HH", rows[0], rows[-1] + 1 - rows[0])]
    for y in range(rows[0], rows[-1] + 1):
        changed, row, line, x = np.flatnonzero(now[y] != before[y]), now[y].tobytes(), [], 0
        breaks = np.flatnonzero(np.diff(changed) > 3)  # a shorter gap costs more than it saves
        starts, ends = [*changed[:1], *changed[breaks + 1]], [*changed[breaks], *changed[-1:]]
        for start, end in zip(starts, ends, strict=True):
            while start - x > 255:  # a skip is one byte, so step on with an unchanged pixel
                line.append(bytes([255, 1, row[x + 255]]))
                x += 256
            for is_run, piece in packets(row[start : end + 1]):
                line.append(bytes([max(0, start - x)]) + _packet(is_run, piece, True))
                x = max(x, start) + len(piece)
        if len(line) > 255:
            return _whole(now)
        content += [bytes([len(line)]), *line]
    return _chunk(_LC, b"".join(content))


def _frame(picture: Picture, before: Picture | None, delay: int, old: bool) -> bytes:
    parts = []
    if before is None or before.palette != picture.palette:
        values = padded(picture.palette.dac if old else picture.palette.rgb).tobytes()
        parts.append(_chunk(_COLOR_64 if old else _COLOR_256, b"\1\0\0\0" + values))
    pixels = _changes(picture.indices, before.indices) if before else _whole(picture.indices)
    parts += [pixels] if pixels else []
    return _chunk(_FRAME, struct.pack("<HH6x", len(parts), delay) + b"".join(parts))


def write(frames: Sequence[Picture], about: About, old: bool = False) -> bytes:
    check_fits(frames[0], *((320, 200) if old else (65535, 65535)))
    rate = _JIFFIES if old else 1000
    times = [ticks([frame], rate)[0] for frame in frames]
    check_speed("fli" if old else "flc", frames, sum(times) / rate)
    speed = mode(times)
    if old:  # it has one speed, so longer frames are repeated
        speed = int(np.gcd.reduce(times))
        frames = [f for f, time in zip(frames, times, strict=True) for _ in range(time // speed)]
        times = [speed] * len(frames)
    if len(frames) > 65535:
        raise Refusal(f"a FLIC holds at most 65535 frames, not {len(frames)}")
    steps = zip([*frames, frames[0]], [None, *frames], [*times, speed], strict=True)
    body = [_frame(now, before, 0 if time == speed else time, old) for now, before, time in steps]
    size, magic = 128 + sum(map(len, body)), _FLI if old else _FLC
    header = struct.pack(
        _HEADER, size, magic, len(frames), *frames[0].size, 8, 3 * (not old), speed
    )
    if not old:
        aspect = (6, 5) if frames[0].size == (320, 200) else (1, 1)
        header += struct.pack("<18xHH38xII", *aspect, 128, 128 + len(body[0]))
    return header.ljust(128, b"\0") + b"".join(body)


FLC = PictureFormat(
    "flc", (".flc", ".cel"), "Animator Pro FLC, CEL", write, ("palette", "animation")
)
FLI = PictureFormat(
    "fli", (".fli",), "Animator FLI", partial(write, old=True), ("6-bit palette", "animation")
)
READER = Reader(certainty, read)
