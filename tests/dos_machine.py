"""Just enough of a PC to run a .COM program: Unicorn's CPU, with our card as its display."""

import unicorn
from unicorn import x86_const as x86

SEGMENT, VIDEO, BIOS_END = 0x2000, 0xA0000, 0xC8000
GENERAL = ("ax", "bx", "cx", "dx")


class DosMachine:
    def __init__(self, card):
        self.card, self.cpu = card, unicorn.Uc(unicorn.UC_ARCH_X86, unicorn.UC_MODE_16)
        self.cpu.mem_map(0, VIDEO)
        self.cpu.mmio_map(VIDEO, BIOS_END - VIDEO, self.load, None, self.store, None)
        self.cpu.hook_add(unicorn.UC_HOOK_INTR, self.interrupt)
        for hook, instruction in (
            (self.input, x86.UC_X86_INS_IN),
            (self.output, x86.UC_X86_INS_OUT),
        ):
            self.cpu.hook_add(unicorn.UC_HOOK_INSN, hook, aux1=instruction)

    def __getitem__(self, name):
        return self.cpu.reg_read(getattr(x86, f"UC_X86_REG_{name.upper()}"))

    def __setitem__(self, name, value):
        self.cpu.reg_write(getattr(x86, f"UC_X86_REG_{name.upper()}"), value)

    def run(self, program):
        """Until it waits for a key; returns the card."""
        self.cpu.mem_write(16 * SEGMENT + 0x100, program)
        self["cs"] = self["ds"] = self["es"] = self["ss"] = SEGMENT
        self["sp"] = 0xFFFE
        self.cpu.emu_start(16 * SEGMENT + 0x100, VIDEO)
        return self.card

    def load(self, cpu, offset, size, _):
        return int.from_bytes(self.card.read(VIDEO + offset, size), "little")

    def store(self, cpu, offset, size, value, _):
        self.card.write(VIDEO + offset, value.to_bytes(size, "little"))

    def input(self, cpu, port, size, _):
        return self.card.inw(port) if size == 2 else self.card.inb(port)

    def output(self, cpu, port, size, value, _):
        for byte in range(size):
            self.card.outb(port + byte, value >> 8 * byte)

    def interrupt(self, cpu, number, _):
        if number != 0x10:
            return cpu.emu_stop()
        pointer = 16 * self["es"] + self[{0x4F: "di", 0x13: "bp"}.get(self["ah"], "dx")]
        memory = cpu.mem_read(pointer, 1024) if pointer < VIDEO - 1024 else None
        result = self.card.int10(*(self[name] for name in GENERAL), memory)
        if memory:
            cpu.mem_write(pointer, bytes(memory))
        for name in GENERAL:
            self[name] = getattr(result, name)
        return None
