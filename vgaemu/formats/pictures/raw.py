"""Bare indices: row by row, as planes, or as Allegro 4's run-length sprites."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ...arrays import Bytes
from ...picture import Picture
from ..base import About, Certainty, Contents, Hints, PictureFormat, Reader, Refusal, indexed
from ..holes import opaque_pixels
from ..packing import YesNo, check_indices_fit, pack_pixels, to_planes

Bits = Literal[1, 2, 4, 8]
_ALLEGRO_RUN = re.compile(rb"\x01{1,127}|\x00{1,128}")  # in a row of the mask
_END_OF_ROW = b"\0"


def certainty(data: bytes, hints: Hints) -> Certainty:
    if hints.size:
        return Certainty.TOLD
    if hints.likely_size and len(data) == hints.likely_size[0] * hints.likely_size[1]:
        return Certainty.TOLD if hints.suffix in RAW.suffixes else Certainty.LENGTH
    return Certainty.NO


def read(data: bytes, hints: Hints) -> Contents:
    width, height = hints.size or hints.likely_size or (0, 0)
    if len(data) != width * height:
        raise Refusal(f"it has {len(data)} bytes, but {width}x{height} needs {width * height}")
    contents = Contents("raw indices")
    indices = np.frombuffer(data, np.uint8).reshape(height, width).copy()
    contents.frames.append(indexed(indices, hints.palette_or_default(contents).rgb))
    return contents


def _planes(indices: Bytes, bits: int) -> bytes:
    if bits < 8:
        return to_planes(indices, bits).swapaxes(0, 1).tobytes()
    if indices.shape[1] % 4:
        raise Refusal(f"planar needs a width that 4 divides, not {indices.shape[1]}; set a size")
    return b"".join(indices[:, plane::4].tobytes() for plane in range(4))


def _allegro_runs(picture: Picture) -> Iterator[bytes]:
    """A signed byte counts the pixels that follow it or, if negative, those to skip."""
    for row, opaque in zip(picture.indices, opaque_pixels(picture), strict=True):
        for run in _ALLEGRO_RUN.finditer(opaque.tobytes()):
            start, stop = run.span()
            if opaque[start]:
                yield bytes([stop - start]) + row[start:stop].tobytes()
            else:
                yield (start - stop).to_bytes(1, signed=True)
        yield _END_OF_ROW


class Arrangement(NamedTuple):
    """How a picture's indices become bytes."""

    bits: int = 8
    is_planar: bool = False
    has_runs: bool = False

    def encode(self, picture: Picture) -> bytes:
        if self.has_runs and (self.bits < 8 or self.is_planar):
            raise Refusal("rle=yes is Allegro's 8-bit layout, so drop bits and planar")
        check_indices_fit(picture, self.bits)
        if self.has_runs:
            return b"".join(_allegro_runs(picture))
        if self.is_planar:
            return _planes(picture.indices, self.bits)
        return pack_pixels(picture.indices, self.bits).tobytes()

    def pitch(self, width: int) -> int:
        """The bytes of one row; if there are planes, in one of them."""
        if self.is_planar:
            return width // 4 if self.bits == 8 else (width + 7) // 8
        return (width * self.bits + 7) // 8

    def __str__(self) -> str:
        if self.has_runs:
            return "as in Allegro 4's RLE_SPRITE"
        if self.is_planar:
            return "in Mode X's planes" if self.bits == 8 else "in bit planes, lowest first"
        if self.bits < 8:
            return f"row by row, {8 // self.bits} to a byte, leftmost highest"
        return "row by row"


def write(
    frames: Sequence[Picture],
    about: About,
    *,
    bits: Bits = 8,
    planar: YesNo = "no",
    rle: YesNo = "no",
) -> bytes:
    return b"".join(map(Arrangement(bits, planar == "yes", rle == "yes").encode, frames))


def write_planar(frames: Sequence[Picture], about: About, *, bits: Bits = 8) -> bytes:
    return write(frames, about, bits=bits, planar="yes")


RUNS_KEEP = {"rle=yes": ("transparency", "mask")}
RAW = PictureFormat(
    "raw", (".raw", ".bin"), "indices, row by row", write, ("cells",), keeps_with=RUNS_KEEP
)
PLANAR = PictureFormat(
    "planar", (".pln",), "Mode X's planes in turn, or bit planes", write_planar, ("cells",)
)
READER = Reader(certainty, read)
