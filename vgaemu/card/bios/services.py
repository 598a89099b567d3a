"""The video BIOS (INT 10h): modes, pixels, and the way to its other services.

A function that it does not have returns with the registers unchanged, as on a real card.
"""

import numpy as np

from ...modes import Mode
from ..chips import Chips
from ..sequencer import CLOCKING_MODE
from ..surface import Surface
from .cpu import Buffer, Registers
from .firmware import Firmware
from .palette import palette_service, set_background
from .teletype import XOR
from .vbe import Vbe

_KEEP_MEMORY = 0x80
_FIRST_VBE, _FIRST_SHORT = 0x100, 0x68  # VBE modes also have numbers that fit in AL, as on an S3
_VGA_WITH_COLOR_MONITOR = 0x08


class Bios(Firmware):
    def __init__(self, chips: Chips, mode: Mode) -> None:
        super().__init__(chips, mode)
        self.vbe = Vbe(self)

    def call(self, cpu: Registers, buffer: Buffer) -> None:
        match cpu.ah:
            case 0x00:
                number = cpu.al & ~_KEEP_MEMORY
                number += (_FIRST_VBE - _FIRST_SHORT) * (0 <= number - _FIRST_SHORT < 8)
                self.set_numbered_mode(number, not cpu.al & _KEEP_MEMORY)
            case 0x05:
                self.text.show_page(cpu.al)
            case 0x0B if cpu.bh == 0:
                set_background(self.chips, cpu.bl)
            case 0x0C | 0x0D:
                self._pixel(cpu)
            case 0x0F:
                number = self.mode.bios_number
                number -= (_FIRST_VBE - _FIRST_SHORT) * (number >= _FIRST_VBE)
                cpu.al = number | _KEEP_MEMORY * self.kept_memory
                cpu.ah, cpu.bh = self.text.columns, self.text.page
            case 0x10:
                palette_service(self.chips, cpu, buffer)
            case 0x12 if cpu.bl == 0x10:
                cpu.bx, cpu.cx = 0x0003, 0x0009  # colour, 256 KB, and the EGA's switches
            case 0x12 if cpu.bl == 0x31:
                self.loads_palette, cpu.al = cpu.al == 0, 0x12
            case 0x12 if cpu.bl == 0x33:
                self.sums_to_grey, cpu.al = cpu.al == 0, 0x12
            case 0x12 if cpu.bl == 0x36:
                sequencer = self.chips.sequencer  # screen off
                sequencer[CLOCKING_MODE] = sequencer[CLOCKING_MODE] & ~0x20 | (cpu.al & 1) << 5
                cpu.al = 0x12
            case 0x1A if cpu.al == 0:
                cpu.al, cpu.bx = 0x1A, _VGA_WITH_COLOR_MONITOR
            case 0x4F:
                self.vbe.call(cpu, buffer)
            case _:
                self.text.call(cpu, buffer)

    def _pixel(self, cpu: Registers) -> None:
        surface = Surface(self.chips)
        pixel = np.array([self.text.page_start(cpu.bh) + cpu.dx * surface.width + cpu.cx])
        value = np.array([cpu.al], np.uint8)
        if cpu.ah == 0x0D:
            cpu.al = surface.get(pixel)[0]
        else:
            toggles = surface.raster.planar and cpu.al & XOR
            surface.put(pixel, value ^ surface.get(pixel) if toggles else value)
