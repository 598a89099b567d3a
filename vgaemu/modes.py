"""The video modes of `roms/modes.toml`, and the names that they go by."""

import functools
import numbers
from dataclasses import dataclass
from typing import Any

from . import checks
from .errors import OptionError
from .resources import rom_table

_TEXT_AND_CGA, _MONOCHROME = {*range(8), *range(0x108, 0x10D)}, {0x0F, 0x11}


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    width: int
    height: int
    colors: int
    hertz: int
    number: int | None
    """What the BIOS calls it; tweaked modes have no number."""
    table: dict[str, Any]
    """The register values, which only the card reads."""

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    @property
    def bios_number(self) -> int:
        """A tweak is mode 13h as far as the BIOS knows."""
        return self.number or 0x13

    @property
    def pixel_aspect(self) -> float:
        """A pixel's width over its height, since every mode fills a 4:3 screen."""
        return 4 * self.height / (3 * self.width)

    def __str__(self) -> str:
        size = f"{self.width}x{self.height}"
        name = self.name if self.number else f"Mode {self.name.upper()}"
        return size if self.name == size else f"{name} {size}"


@functools.cache
def all_modes() -> dict[str, Mode]:
    modes: dict[str, Mode] = {}
    for name, own in rom_table("modes").items():
        table = modes[own["base"]].table | own if "base" in own else own
        number = int(name[:-1], 16) if name.endswith("h") else None
        width, height = table["size"]
        modes[name] = Mode(name, width, height, table["colors"], table["hertz"], number, table)
    return modes


def modes_by_size() -> list[Mode]:
    """Those of 256 colours first."""
    return sorted(all_modes().values(), key=lambda mode: (-mode.colors, mode.size))


def numbered_mode(number: int) -> Mode | None:
    return next((mode for mode in all_modes().values() if mode.number == number), None)


def refusal_of(number: int) -> str | None:
    if number not in _TEXT_AND_CGA | _MONOCHROME:
        return None
    kind = "monochrome" if number in _MONOCHROME else "text or CGA"
    return f"mode {number:02X}h is a {kind} mode; those are out of scope, so try 13h or 12h"


def find_mode(name: str | int) -> Mode:
    """By BIOS or VBE number ("13h", 0x101), by letter ("x"), or by size ("640x480")."""
    text = f"{name:x}h" if isinstance(name, numbers.Integral) else str(name).strip().lower()
    text = text.removeprefix("mode").strip().replace("×", "x")
    modes = sorted(all_modes().values(), key=lambda mode: -mode.colors)
    for mode in modes:
        if text in (mode.name.lower(), f"{mode.width}x{mode.height}"):
            return mode
    try:
        number = int(text.removesuffix("h"), 16)
    except ValueError:
        number = 3 if text in ("text", "cga") else -1
    if refusal := refusal_of(number):
        raise OptionError(refusal)
    if found := numbered_mode(number):
        return found
    sizes = (f"{mode.width}x{mode.height}" for mode in modes)
    raise checks.unknown("mode", name, dict.fromkeys([*all_modes(), *sizes]))
