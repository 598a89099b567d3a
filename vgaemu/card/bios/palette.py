"""INT 10h's colour services: the attribute controller's palette and the DAC."""

import numpy as np

from ..attribute import COLOR_SELECT, MODE_CONTROL, OVERSCAN
from ..chips import Chips
from ..dac import Dac
from .cpu import Buffer, Registers

_GREY_WEIGHTS = (77, 151, 28)  # 30, 59 and 11 per cent, in 256ths
_PALETTE_AND_OVERSCAN = (*range(16), OVERSCAN)


def palette_service(chips: Chips, cpu: Registers, buffer: Buffer) -> None:
    attribute, dac = chips.attribute, chips.dac
    pages_of_16 = attribute.bit(MODE_CONTROL, 7)
    match cpu.al:
        case 0x00:
            attribute[cpu.bl] = cpu.bh
        case 0x01:
            attribute[OVERSCAN] = cpu.bh
        case 0x02:
            for index, value in zip(_PALETTE_AND_OVERSCAN, buffer.get(17).tolist(), strict=True):
                attribute[index] = value
        case 0x03:  # blinking, which only text modes show
            attribute[MODE_CONTROL] = attribute[MODE_CONTROL] & ~0x08 | (cpu.bl & 1) << 3
        case 0x07:
            cpu.bh = attribute[cpu.bl]
        case 0x08:
            cpu.bh = attribute[OVERSCAN]
        case 0x09:
            buffer.put(bytes(attribute[index] for index in _PALETTE_AND_OVERSCAN))
        case 0x10:
            dac.write_block(cpu.bl, np.array([[cpu.dh, cpu.ch, cpu.cl]], np.uint8))
        case 0x12:
            dac.write_block(cpu.bl, buffer.get(3 * cpu.cx).reshape(-1, 3))
        case 0x13 if cpu.bl == 0:
            attribute[MODE_CONTROL] = attribute[MODE_CONTROL] & 0x7F | bool(cpu.bh) << 7
        case 0x13:
            attribute[COLOR_SELECT] = cpu.bh if pages_of_16 else cpu.bh << 2
        case 0x15:
            cpu.dh, cpu.ch, cpu.cl = dac.read_block(cpu.bl, 1)[0]
        case 0x17:
            buffer.put(dac.read_block(cpu.bl, cpu.cx).tobytes())
        case 0x18:
            dac.pel_mask = cpu.bl
        case 0x19:
            cpu.bx = dac.pel_mask
        case 0x1A:
            cpu.bl, cpu.bh = pages_of_16, attribute[COLOR_SELECT] >> 2 * (1 - pages_of_16)
        case 0x1B:
            sum_to_grey(dac, cpu.bl, cpu.cx)


def sum_to_grey(dac: Dac, first: int, count: int) -> None:
    grey = (dac.read_block(first, count).astype(int) @ _GREY_WEIGHTS + 128) >> 8
    dac.write_block(first, grey.astype(np.uint8)[:, None].repeat(3, 1))


def set_background(chips: Chips, cga_color: int) -> None:
    """Pixel value 0 and the border. The CGA's intensity bit is the attribute palette's bit 4."""
    chips.attribute[0] = chips.attribute[OVERSCAN] = (cga_color & 7) | (cga_color & 8) << 1
