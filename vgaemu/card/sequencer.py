"""The sequencer (3C4h, 3C5h): the dot clock, and which planes the CPU reaches.

Left out, as only text and CGA modes use them: character maps and odd/even addressing. Those bits,
and the reset register, are stored and do nothing.
"""

from typing import ClassVar

from .registers import RegisterBank

RESET, CLOCKING_MODE, MAP_MASK, CHARACTER_MAP, MEMORY_MODE = range(5)


class Sequencer(RegisterBank):
    MASKS: ClassVar = dict(enumerate([0x03, 0x3D, 0x0F, 0x3F, 0x0E]))

    @property
    def clocks_per_character(self) -> int:
        """8 or 9 dots, and twice that when the dot clock is halved."""
        return (9 - self.bit(CLOCKING_MODE, 0)) << self.bit(CLOCKING_MODE, 3)

    @property
    def screen_off(self) -> int:
        return self.bit(CLOCKING_MODE, 5)

    @property
    def chain_4(self) -> int:
        return self.bit(MEMORY_MODE, 3)
