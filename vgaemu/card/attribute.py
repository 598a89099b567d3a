"""The attribute controller (3C0h, 3C1h): from a 4-bit pixel to a DAC index, and fine panning.

In 256 colours a pixel goes straight to the DAC, as in DOSBox and QEMU; IBM asks programs to leave
the palette registers alone there. Blinking and line graphics belong to text modes.
"""

from typing import ClassVar

import numpy as np

from ..arrays import Ints
from .registers import RegisterBank

MODE_CONTROL, OVERSCAN, PLANE_ENABLE, PEL_PANNING, COLOR_SELECT = range(0x10, 0x15)
_PALETTE_SOURCE = 0x20


class AttributeController(RegisterBank):
    MASKS: ClassVar = dict(enumerate([0x3F] * 16 + [0xEF, 0xFF, 0x3F, 0x0F, 0x0F]))

    def __init__(self) -> None:
        super().__init__()
        self.expects_data = False
        """The flip-flop: one port takes index and data in turn, until 3DAh is read."""
        self.displaying = True
        """The palette belongs either to the display or to the CPU."""

    def read_index(self) -> int:
        return self.index | _PALETTE_SOURCE * self.displaying

    def write(self, value: int) -> None:
        if not self.expects_data:
            self.index, self.displaying = value & 0x1F, bool(value & _PALETTE_SOURCE)
        elif self.index >= MODE_CONTROL or not self.displaying:
            self[self.index] = value
        self.expects_data = not self.expects_data

    def load(self, text: str) -> None:
        super().load(text)
        self.expects_data, self.displaying = False, True

    @property
    def split_ignores_panning(self) -> int:
        return self.bit(MODE_CONTROL, 5)

    def dac_indices(self) -> Ints:
        """The DAC entry for each of the 16 pixel values."""
        chosen = np.frombuffer(self.values, np.uint8, 16)[np.arange(16) & self[PLANE_ENABLE]]
        if self.bit(MODE_CONTROL, 7):
            return chosen & 0x0F | self[COLOR_SELECT] << 4
        return chosen | (self[COLOR_SELECT] & 0x0C) << 4
