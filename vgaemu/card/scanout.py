"""Scan-out: walks through video memory as the CRTC does, and turns pixels into colours."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Ints
from ..kernels.jit import inline, kernel
from .chips import Raster

ADDRESS, ROW_SCAN, REPEATED, BELOW_SPLIT = range(4)  # the CRTC's counters
_SPREAD = np.unpackbits(np.arange(256, dtype=np.uint8)).view("<u8").astype(np.int64)


class Video(NamedTuple):
    cells: Ints
    bytes: Bytes
    """The same memory."""
    spread: Ints
    """Each byte's eight bits as eight bytes, the leftmost pixel first."""


class Line(NamedTuple):
    """One scan line's pixel values, seen one, four and eight at a time."""

    pixels: Bytes
    fours: Ints
    eights: Ints


class Span(NamedTuple):
    """Scan lines, as in a `range`."""

    start: int
    stop: int
    step: int


class Scanner:
    """Draws from memory into `out` (rows × width × 3), for as long as the raster stays the same."""

    def __init__(self, cells: Ints, raster: Raster, out: Bytes) -> None:
        if out.shape[1] != raster.width:
            raise AssertionError("the frame does not match the raster")
        eights = np.empty(raster.width // 8 + 2, np.int64)
        self._video, self._raster = Video(cells, cells.view(np.uint8), _SPREAD), raster
        self._line = Line(eights.view(np.uint8), eights.view(np.uint32), eights)
        self._words = out.reshape(len(out), -1).view(np.uint32)

    def scan(self, colors: Ints, counters: Ints, lines: range) -> None:
        """Draw `lines`, and move the `counters` on.

        Of every `lines.step` scan lines only the last is drawn, as DOSBox has it at a split.
        """
        if lines.stop // lines.step > len(self._words):
            raise AssertionError("the lines run past the frame")
        span = Span(lines.start, lines.stop, lines.step)
        _scan(self._video, self._raster, colors, counters, span, self._line, self._words)


@inline
def _cell_number(raster: Raster, address: int, row_scan: int) -> int:
    offset = address << raster.address_shift
    if raster.address_shift == 1:
        offset |= address >> raster.wrap_bit & 1
    offset = offset & raster.address_mask & ~raster.scan_mask | row_scan << 13 & raster.scan_mask
    return offset >> 2 | (offset & 3) << 14 if raster.regrouped else offset


@inline
def _lies_as_shown(raster: Raster, address: int) -> bool:
    """Whether a line's pixel values can be read straight from memory."""
    if raster.planar or raster.count_shift or raster.scan_mask:
        return False
    fetches = raster.width // 4
    wraps = _cell_number(raster, address + fetches, 0) != _cell_number(raster, address, 0) + fetches
    return raster.address_shift == 2 * raster.regrouped and not wraps


@inline
def _fetch_line(video: Video, raster: Raster, address: int, row_scan: int, line: Line) -> None:
    fetches, spread = raster.width // (8 if raster.planar else 4), video.spread
    for fetch in range(fetches + 1):  # panning shows part of one more
        number = _cell_number(raster, address + (fetch >> raster.count_shift), row_scan)
        cell = video.cells[np.uintp(number)]
        if raster.planar:
            low = spread[cell & 255] | spread[cell >> 8 & 255] << 1
            line.eights[fetch] = low | spread[cell >> 16 & 255] << 2 | spread[cell >> 24] << 3
        else:
            line.fours[fetch] = cell


@inline
def _paint_line(pixels: Bytes, colors: Ints, words: Ints) -> None:
    for group in range(words.size // 3):  # four pixels make three words
        a, b = colors[pixels[4 * group]], colors[pixels[4 * group + 1]]
        c, d = colors[pixels[4 * group + 2]], colors[pixels[4 * group + 3]]
        words[3 * group] = a | b << 24
        words[3 * group + 1] = b >> 8 | c << 16
        words[3 * group + 2] = c >> 16 | d << 8


@kernel
def _scan(
    video: Video, raster: Raster, colors: Ints, counters: Ints, span: Span, line: Line, out: Ints
) -> None:
    address, row_scan = counters[ADDRESS], counters[ROW_SCAN]
    for number in range(span.start, span.stop):
        if number % span.step == span.step - 1:
            pixels = line.pixels
            if _lies_as_shown(raster, address):
                pixels = video.bytes[4 * _cell_number(raster, address, 0) :]
            else:
                _fetch_line(video, raster, address, row_scan, line)
            pan = raster.split_pan if counters[BELOW_SPLIT] else raster.pan
            _paint_line(pixels[pan:], colors, out[number // span.step])
        if number == raster.line_compare:
            address = row_scan = counters[REPEATED] = 0
            counters[BELOW_SPLIT] = 1
        elif raster.double_scan and not counters[REPEATED]:
            counters[REPEATED] = 1
        else:
            counters[REPEATED] = 0
            if row_scan == raster.max_scan:
                address, row_scan = address + raster.pitch, 0
            else:
                row_scan = row_scan + 1 & 31
    counters[ADDRESS], counters[ROW_SCAN] = address, row_scan
