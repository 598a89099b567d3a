"""The graphics controller (3CEh, 3CFh): the logic between the CPU's byte and the four planes.

A cell is the four planes' bytes at one offset, as one word with plane 0 lowest. The same
expressions serve a Python int and an array of them.
"""

from typing import Any, ClassVar

from .registers import RegisterBank

(
    SET_RESET,
    ENABLE_SET_RESET,
    COLOR_COMPARE,
    DATA_ROTATE,
    READ_MAP_SELECT,
    MODE,
    MISCELLANEOUS,
    COLOR_DONT_CARE,
    BIT_MASK,
) = range(9)

ALL_PLANES = 0xFFFFFFFF
_IN_EACH_PLANE = 0x01010101
_AND, _OR, _XOR = 1, 2, 3
_WINDOWS = ((0xA0000, 0x20000), (0xA0000, 0x10000), (0xB0000, 0x8000), (0xB8000, 0x8000))


def expand(bits: Any) -> Any:
    """Each of four bits as a whole byte of its plane."""
    return (bits & 1 | (bits & 2) << 7 | (bits & 4) << 14 | (bits & 8) << 21) * 0xFF


class GraphicsController(RegisterBank):
    MASKS: ClassVar = dict(enumerate([0x0F, 0x0F, 0x0F, 0x1F, 0x03, 0x7B, 0x0F, 0x0F, 0xFF]))

    def __init__(self) -> None:
        super().__init__()
        self.latches = 0

    @property
    def window(self) -> tuple[int, int]:
        """Where the CPU sees video memory, and how much of it."""
        return _WINDOWS[self.values[MISCELLANEOUS] >> 2]

    @property
    def shifts_256_colors(self) -> int:
        return self.bit(MODE, 6)

    def cell_for(self, data: Any) -> Any:
        """What a write of this byte offers the planes."""
        registers, latches = self.values, self.latches
        write_mode, count = registers[MODE] & 3, registers[DATA_ROTATE] & 7
        rotated = ((data | data << 8) >> count & 0xFF) * _IN_EACH_PLANE
        mask = registers[BIT_MASK] * _IN_EACH_PLANE
        if write_mode == 0:
            forced = expand(registers[ENABLE_SET_RESET])
            cell = rotated & (forced ^ ALL_PLANES) | expand(registers[SET_RESET]) & forced
        elif write_mode == 1:
            cell, mask = rotated, 0
        elif write_mode == 2:
            cell = expand(data)
        else:
            cell, mask = expand(registers[SET_RESET]), mask & rotated
        function = registers[DATA_ROTATE] >> 3
        if function == _AND:
            cell = cell & latches
        elif function == _OR:
            cell = cell | latches
        elif function == _XOR:
            cell = cell ^ latches
        return cell & mask | latches & (mask ^ ALL_PLANES)

    def byte_from(self, cell: Any, plane: Any) -> Any:
        """What a read of this cell gives the CPU."""
        if not self.bit(MODE, 3):
            return cell >> 8 * plane & 0xFF
        wrong = (cell ^ expand(self[COLOR_COMPARE])) & expand(self[COLOR_DONT_CARE])
        return (wrong | wrong >> 8 | wrong >> 16 | wrong >> 24) & 0xFF ^ 0xFF
