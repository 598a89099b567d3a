"""Video memory, four planes deep, and the CPU's ways into it.

Chain-4 puts address a in plane a & 3 at offset a & FFFCh, so mode 13h uses every fourth cell.
While it is on, the first 64K cells are stored with those cells together. The program cannot tell,
and the picture is then a plain 2-D array to numpy.
"""

import numpy as np

from ..arrays import Bytes
from .crtc import BANK, Crtc
from .graphics import ALL_PLANES, READ_MAP_SELECT, GraphicsController, expand
from .sequencer import MAP_MASK, Sequencer

SIZE = 4 << 20
CELLS = SIZE // 4
VGA_CELLS = BANK_SIZE = 1 << 16
LINEAR_ADDRESS = 0xE0000000
_BULK = 12  # from this many bytes on, numpy is quicker than a loop
_EVERY_BYTE = np.arange(256, dtype=np.uint32)


class VideoMemory:
    def __init__(self, sequencer: Sequencer, graphics: GraphicsController, crtc: Crtc) -> None:
        self.sequencer, self.graphics, self.crtc = sequencer, graphics, crtc
        self.cells = np.zeros(CELLS, "<u4")
        self.bytes = self.cells.view(np.uint8)
        self.regrouped = False

    def follow_chain_4(self) -> None:
        wanted = bool(self.sequencer.chain_4 and not self.crtc.enhanced)
        if wanted != self.regrouped:
            self.regrouped, cells = wanted, self.cells[:VGA_CELLS]
            cells[:] = cells.reshape((-1, 4) if wanted else (4, -1)).T.ravel()

    def _place(self, offset: int) -> int:
        """An offset in the window, as a byte's number if chained and else as a cell's."""
        if not self.crtc.enhanced:
            return offset % BANK_SIZE
        return (offset + self.crtc[BANK] * BANK_SIZE) % (SIZE if self.sequencer.chain_4 else CELLS)

    def read(self, offset: int, size: int) -> bytes:
        """Within one 64 KB half of the window. The last cell read stays in the latches."""
        graphics, place, chained = self.graphics, self._place(offset), self.sequencer.chain_4
        graphics.latches = self.cells.item(place + size - 1 >> 2 * chained)
        if size == 1:
            plane = place & 3 if chained else graphics[READ_MAP_SELECT]
            return bytes([graphics.byte_from(graphics.latches, plane)])
        if chained:
            places = np.arange(place, place + size, dtype=np.uint32)
            values = graphics.byte_from(self.cells.take(places >> 2), places & 3)
        else:
            values = graphics.byte_from(self.cells[place : place + size], graphics[READ_MAP_SELECT])
        return values.astype(np.uint8).tobytes()

    def write(self, offset: int, data: bytes) -> None:
        """Within one 64 KB half of the window."""
        first = self._place(offset)
        chained = self.sequencer.chain_4
        planes = self.sequencer[MAP_MASK]
        if len(data) < _BULK:
            for place, byte in enumerate(data, first):
                cell = place >> 2 * chained
                mask = expand(planes & 1 << (place & 3) if chained else planes)
                kept = self.cells.item(cell) & (mask ^ ALL_PLANES)
                self.cells[cell] = kept | self.graphics.cell_for(byte) & mask
            return
        # Writes leave the latches alone, so the result depends on the byte only.
        results, values = self.graphics.cell_for(_EVERY_BYTE), np.frombuffer(data, np.uint8)
        if chained:
            self._write_chained(first, values, results.astype("<u4").view(np.uint8).reshape(256, 4))
            return
        cells, mask = self.cells[first : first + len(data)], expand(planes)
        cells &= mask ^ ALL_PLANES
        cells |= (results & mask).take(values)

    def _write_chained(self, first: int, values: Bytes, results: Bytes) -> None:
        for lead in range(4):
            plane = first + lead & 3
            if self.sequencer.bit(MAP_MASK, plane):
                target = self.bytes[first + lead : first + len(values) : 4]
                target[:] = results[:, plane].take(values[lead::4])
