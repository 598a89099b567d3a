"""Bare indices: row by row, or as Mode X's four planes."""

from collections.abc import Sequence

import numpy as np

from ...picture import Picture
from ..base import About, Certainty, Contents, Hints, PictureFormat, Reader, Refusal, indexed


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


def write(frames: Sequence[Picture], about: About) -> bytes:
    return frames[0].indices.tobytes()


def write_planar(frames: Sequence[Picture], about: About) -> bytes:
    indices = frames[0].indices
    if indices.shape[1] % 4:
        raise Refusal(f"planar needs a width that 4 divides, not {indices.shape[1]}; set a size")
    return b"".join(indices[:, plane::4].tobytes() for plane in range(4))


RAW = PictureFormat("raw", (".raw", ".bin"), "indices, row by row", write, ())
PLANAR = PictureFormat("planar", (".pln",), "Mode X: planes 0 to 3 in turn", write_planar, ())
READER = Reader(certainty, read)
