"""Runs and bit planes, which several formats are made of."""

import re
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Bytes

_RUN = re.compile(rb"(.)\1{2,126}", re.DOTALL)
_LONGEST = 127


def packets(row: bytes) -> Iterator[tuple[bool, bytes]]:
    """The row as pieces of at most 127 bytes, each marked as a run of one value or not."""
    position = 0
    for start, stop in [*(run.span() for run in _RUN.finditer(row)), (len(row), len(row))]:
        for first in range(position, start, _LONGEST):
            yield False, row[first : min(first + _LONGEST, start)]
        if stop > start:
            yield True, row[start:stop]
        position = stop


def from_planes(planes: Bytes, width: int) -> Bytes:
    """height × at most 8 planes × bytes, lowest plane first, as height × width values."""
    values = np.zeros((len(planes), width), np.uint8)
    for plane in range(planes.shape[1]):
        values |= np.unpackbits(planes[:, plane], axis=1, count=width) << plane
    return values


def to_planes(values: Array, count: int) -> Bytes:
    return np.stack([np.packbits(values >> plane & 1, axis=1) for plane in range(count)], 1)


def pad_rows(rows: Array, multiple: int) -> Array:
    return np.pad(rows, [(0, 0)] * (rows.ndim - 1) + [(0, -rows.shape[-1] % multiple)])


def triples(data: bytes, stride: int = 3) -> Bytes:
    """n × 3, from the first three of every `stride` bytes."""
    whole = len(data) // stride * stride
    return np.frombuffer(data, np.uint8, whole).reshape(-1, stride)[:, :3]
