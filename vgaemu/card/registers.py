"""A bank of registers behind an index port and a data port."""

from typing import ClassVar


class RegisterBank:
    MASKS: ClassVar[dict[int, int]]
    """The registers that exist, and the bits that each has."""

    def __init__(self) -> None:
        self.index = 0
        self.values = bytearray(256)

    def __getitem__(self, index: int) -> int:
        return self.values[index]

    def __setitem__(self, index: int, value: int) -> None:
        self.values[index] = value & self.MASKS.get(index, 0)

    def bit(self, index: int, bit: int) -> int:
        return self.values[index] >> bit & 1

    def set_bit(self, index: int, bit: int, value: int) -> None:
        self[index] = self[index] & ~(1 << bit) | bool(value) << bit

    def read(self) -> int:
        return self.values[self.index] if self.index in self.MASKS else 0xFF

    def write(self, value: int) -> None:
        self[self.index] = value

    def load(self, text: str) -> None:
        """Set every register, from a mode table's hex."""
        self.values[:] = bytes.fromhex(text).ljust(256, b"\0")
        self.index = 0
