"""GIF. Pillow does the LZW; the container is ours, because Pillow renumbers indices, merges equal
frames and turns later frames into RGB.
"""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from ...arrays import Bytes, Ints, pack, unpack
from ...palette import padded
from ...picture import Frame, Picture, TrueColor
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
    indexed,
    section,
    ticks,
)
from ..packing import triples
from .pillow import encode, opened

_HAS_TABLE, _INTERLACED = 0x80, 0x40
_KEEP, _CLEAR, _RESTORE = 1, 2, 3  # what happens to a frame's area after it is shown
_LOOP_FOREVER = b"!\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
_NOT_GREY = bytes([1, 2, 3]) * 256  # a table that Pillow leaves alone
_SEE_THROUGH = -1


@dataclass(frozen=True)
class _Patch:
    """One image of the file, still compressed."""

    box: tuple[int, int, int, int]
    flags: int
    table: bytes
    stream: bytes
    control: tuple[int, int, int]

    @property
    def transparent(self) -> int | None:
        return self.control[2] if self.control[0] & 1 else None

    def decode(self) -> Bytes:
        size = struct.pack("<HH", *self.box[2:])
        descriptor = b",\0\0\0\0" + size + bytes([self.flags & _INTERLACED])
        alone = b"GIF89a" + size + b"\x87\0\0" + _NOT_GREY + descriptor + self.stream + b";"
        with opened(alone, "Gif") as image:
            return np.array(image)


def certainty(data: bytes, hints: Hints) -> Certainty:
    return Certainty.SIGNATURE if data.startswith((b"GIF87a", b"GIF89a")) else Certainty.NO


def _table(data: bytes, at: int, flags: int) -> bytes:
    return section(data, at, 6 << (flags & 7) if flags & _HAS_TABLE else 0, "a colour table")


def _skip_blocks(data: bytes, at: int) -> int:
    while length := fields("B", data, at, "a frame")[0]:
        at += length + 1
    return at + 1


def _patches(data: bytes) -> Iterator[_Patch]:
    shared = _table(data, 13, fields("B", data, 10)[0])
    at, control = 13 + len(shared), (0, 0, 0)
    while at < len(data) and data[at] != ord(";"):
        if data[at] == ord("!"):
            if data[at + 1 : at + 3] == b"\xf9\x04":
                control = fields("<BHB", data, at + 3)
            at = _skip_blocks(data, at + 2)
        elif data[at] == ord(","):
            *box, flags = fields("<HHHHB", data, at + 1)
            own = _table(data, at + 10, flags)
            start = at + 10 + len(own)
            at = _skip_blocks(data, start + 1)
            yield _Patch(tuple(box), flags, own or shared, data[start:at], control)
            control = (0, 0, 0)
        elif data[at] == 0:  # some encoders pad
            at += 1
        else:
            raise Refusal(f"it is damaged: byte {at} starts no GIF block")


def read(data: bytes, hints: Hints) -> Contents:
    width, height, _, background = fields("<HHBB", data, 6)
    patches = list(_patches(data))
    if not patches:
        raise Refusal("it is cut off or empty: it holds no frame")
    for left, top, across, down in (patch.box for patch in patches):
        check_size(across, down)
        width, height = max(width, left + across), max(height, top + down)
    check_size(width, height, len(patches))

    contents = Contents("GIF")
    indices = np.full((height, width), background, np.uint8)
    colors = np.full((height, width), _SEE_THROUGH, np.int32)
    transparent = patches[0].transparent
    for patch in patches[: hints.frames_wanted]:
        rgb = triples(patch.table or bytes(np.arange(256, dtype=np.uint8).repeat(3)))
        packed = pack(padded(rgb))
        if not contents.frames and transparent is None:
            colors[:] = packed[background]
        left, top, across, down = patch.box
        area = np.s_[top : top + down, left : left + across]
        before = indices[area].copy(), colors[area].copy()
        new = patch.decode()
        np.copyto(indices[area], new, where=new != patch.transparent)
        np.copyto(colors[area], packed[new], where=new != patch.transparent)
        frame = _composed(indices, colors, rgb, (patch.transparent, transparent))
        # Browsers show a frame with no delay for a tenth of a second.
        duration = (patch.control[1] or 10) / 100 if len(patches) > 1 else None
        contents.frames.append(replace(frame, duration=duration))
        disposal = patch.control[0] >> 2 & 7
        if disposal == _RESTORE:
            indices[area], colors[area] = before
        elif disposal == _CLEAR:
            indices[area] = background
            colors[area] = packed[background] if patch.transparent is None else _SEE_THROUGH
    return contents


def _composed(indices: Bytes, colors: Ints, rgb: Bytes, declared: tuple[int | None, ...]) -> Frame:
    """The screen with this frame's table. Colours left over from other tables move into unused
    entries; only if those run out does the frame become true colour.
    """
    indices, table, clear = indices.copy(), pack(padded(rgb)), colors == _SEE_THROUGH
    foreign = (table[indices] != colors) & ~clear
    used = np.bincount(indices[~clear & ~foreign], minlength=256) > 0
    transparent = None
    if clear.any() or declared[-1] is not None:
        choices = [*declared, *(range(256) if clear.any() else ())]
        transparent = next((i for i in choices if i is not None and not used[i]), None)
    if transparent is not None:
        used[transparent], indices[clear] = True, transparent
    strays, labels = np.unique(colors[foreign], return_inverse=True)
    known = {int(table[i]): i for i in reversed(range(len(rgb))) if i != transparent}
    used[[known[color] for color in strays.tolist() if color in known]] = True
    new, spare = [color for color in strays.tolist() if color not in known], np.flatnonzero(~used)
    if len(new) > len(spare) or (clear.any() and transparent is None):
        return TrueColor(np.dstack([unpack(colors), ~clear * np.uint8(255)]))
    slots = spare[: len(new)].tolist()
    table[slots] = new
    known |= zip(new, slots, strict=True)
    indices[foreign] = np.array([known[color] for color in strays.tolist()], np.uint8)[labels]
    count = max(len(rgb), *(slot + 1 for slot in slots), 0)
    return indexed(indices, unpack(table[:count]), transparent=transparent)


def _table_of(picture: Picture) -> tuple[int, bytes]:
    bits = max(1, (len(picture.palette) - 1).bit_length())
    return _HAS_TABLE | bits - 1, padded(picture.palette.rgb, 1 << bits).tobytes()


def _compressed(indices: Bytes) -> bytes:
    image = Image.frombytes("P", indices.shape[::-1], indices.tobytes())
    image.putpalette(_NOT_GREY)
    return next(_patches(encode(image, "GIF", optimize=False, interlace=False))).stream


def _changed_area(now: Bytes, before: Bytes) -> tuple[slice, slice]:
    differs = now != before
    rows, columns = np.flatnonzero(differs.any(1)), np.flatnonzero(differs.any(0))
    if not len(rows):
        return np.s_[0:1, 0:1]
    return np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]


def write(frames: Sequence[Picture], about: About) -> bytes:
    first, moves = frames[0], len(frames) > 1
    check_fits(first, 65535, 65535)
    flags, shared = _table_of(first)
    parts = [b"GIF89a", struct.pack("<HHBBB", *first.size, flags | 0x70, first.transparent or 0, 0)]
    parts += [shared, _LOOP_FOREVER if moves else b""]
    disposal = _CLEAR if any(frame.transparent is not None for frame in frames) else _KEEP
    delays = ticks(frames, 100, 2)  # players slow a delay of under two ticks to ten
    check_speed("gif", frames, sum(delays) / 100)
    for number, (frame, delay) in enumerate(zip(frames, delays, strict=True)):
        area = np.s_[0 : frame.size[1], 0 : frame.size[0]]
        if number and disposal == _KEEP and frame.palette == frames[number - 1].palette:
            area = _changed_area(frame.indices, frames[number - 1].indices)
        if moves or frame.transparent is not None:
            control = disposal << 2 | (frame.transparent is not None)
            parts += [
                b"!\xf9\x04",
                struct.pack("<BHBx", control, delay * moves, frame.transparent or 0),
            ]
        flags, own = (0, b"") if frame.palette == first.palette else _table_of(frame)
        patch = frame.indices[area]
        box = area[1].start, area[0].start, *patch.shape[::-1]
        parts += [b",", struct.pack("<HHHHB", *box, flags), own, _compressed(patch)]
    return b"".join([*parts, b";"])


GIF = PictureFormat("gif", (".gif",), "GIF", write, ("palette", "transparency", "animation"))
READER = Reader(certainty, read)
