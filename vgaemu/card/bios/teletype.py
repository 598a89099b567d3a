"""INT 10h's text services, as they work in graphics modes: characters are drawn as pixels."""

import numpy as np

from ...arrays import Bytes, Ints
from ...font import glyphs
from ...modes import Mode
from ..chips import Chips
from ..surface import Surface
from .cpu import Buffer, Registers

_BELL, _BACKSPACE, _LINE_FEED, _RETURN = 7, 8, 10, 13
XOR = 0x80  # in a colour, in 16-colour modes
_CELLS = {0x22: 14, 0x23: 8, 0x24: 16}  # the heights that AX=11xxh chooses
_ROW_COUNTS = {1: 14, 2: 25, 3: 43}
_PAGES = 8


class Teletype:
    def __init__(self, chips: Chips, mode: Mode) -> None:
        self.chips, self.mode, self.cell = chips, mode, mode.table["cell"]
        self.columns, self.rows = mode.width // 8, mode.height // self.cell
        self.page, self.cursors, self.cursor_shape = 0, [(0, 0)] * _PAGES, 0

    def page_start(self, page: int) -> int:
        """Only the EGA's modes have pages, each a power of two long."""
        if self.mode.number not in (0x0D, 0x0E, 0x10):
            return 0
        return (page % _PAGES) << (self.mode.width * self.mode.height).bit_length()

    def show_page(self, page: int) -> None:
        self.page = page % _PAGES
        self.chips.crtc.start_address = self.page_start(page) // 8 & 0xFFFF

    def call(self, cpu: Registers, buffer: Buffer) -> None:
        page = cpu.bh % _PAGES if self.page_start(1) or cpu.ah in (0x02, 0x03) else 0
        row, column = self.cursors[page]
        match cpu.ah:
            case 0x01:
                self.cursor_shape = cpu.cx
            case 0x02:
                self.cursors[page] = cpu.dh, cpu.dl
            case 0x03:
                cpu.dh, cpu.dl, cpu.cx = row, column, self.cursor_shape
            case 0x06 | 0x07:
                corners = (cpu.ch, cpu.cl, cpu.dh, cpu.dl)
                self._scroll(self.page, corners, cpu.al, cpu.ah == 0x06, fill=cpu.bh)
            case 0x08:
                shape = self._get(self._pixels(page, row, column, 1, 1)) != 0
                cpu.al = (self._font() == shape).all((1, 2)).argmax()
            case 0x09 | 0x0A:
                first = row * self.columns + column
                for place in range(first, min(first + cpu.cx, self.rows * self.columns)):
                    self._draw(page, *divmod(place, self.columns), cpu.al, cpu.bl)
            case 0x0E:
                self._type(self.page, cpu.al, cpu.bl)
            case 0x11 if cpu.al in _CELLS:
                self.cell = _CELLS[cpu.al]
                self.rows = max(1, _ROW_COUNTS.get(cpu.bl, 25) if cpu.bl else cpu.dl)
            case 0x11 if cpu.al == 0x30:
                cpu.cx, cpu.dl = self.cell, self.rows - 1
            case 0x13:
                has_colors = cpu.al >> 1 & 1
                text = buffer.get(cpu.cx << has_colors).reshape(-1, 1 + has_colors).tolist()
                self.cursors[page] = cpu.dh, cpu.dl
                for item in text:
                    self._type(page, item[0], item[1] if has_colors else cpu.bl)
                if not cpu.al & 1:
                    self.cursors[page] = row, column

    def _font(self) -> Bytes:
        return glyphs(self.cell)

    def _pixels(self, page: int, row: int, column: int, rows: int, columns: int) -> Ints:
        """The numbers of the pixels in some cells."""
        down = np.arange(row * self.cell, (row + rows) * self.cell)[:, None]
        across = np.arange(8 * column, 8 * (column + columns))
        return self.page_start(page) + down * Surface(self.chips).width + across

    def _get(self, pixels: Ints) -> Bytes:
        return Surface(self.chips).get(pixels)

    def _draw(self, page: int, row: int, column: int, code: int, color: int) -> None:
        pixels, shape = self._pixels(page, row, column, 1, 1), self._font()[code] * np.uint8(color)
        if self.mode.colors == 16 and color & XOR:
            shape ^= self._get(pixels)
        Surface(self.chips).put(pixels, shape)

    def _type(self, page: int, code: int, color: int) -> None:
        row, column = self.cursors[page]
        if code == _BACKSPACE:
            column = max(0, column - 1)
        elif code == _RETURN:
            column = 0
        elif code == _LINE_FEED:
            row += 1
        elif code != _BELL:
            self._draw(page, row, column, code, color)
            row, column = (row + 1, 0) if column + 1 >= self.columns else (row, column + 1)
        if row >= self.rows:
            row = self.rows - 1
            self._scroll(page, (0, 0, row, self.columns - 1), 1, up=True, fill=0)
        self.cursors[page] = row, column

    def _scroll(
        self, page: int, corners: tuple[int, int, int, int], count: int, up: bool, fill: int
    ) -> None:
        """A count of 0 clears the window."""
        top, left, bottom, right = corners
        rows, columns = min(bottom + 1, self.rows) - top, min(right + 1, self.columns) - left
        if rows > 0 and columns > 0:
            pixels = self._pixels(page, top, left, rows, columns)[:: 1 if up else -1]
            kept = self._get(pixels[(count or rows) * self.cell :])
            moved = np.full(pixels.shape, fill, np.uint8)
            moved[: len(kept)] = kept
            Surface(self.chips).put(pixels, moved)
