"""What the BIOS remembers between calls, and setting a mode, which renews most of it."""

from ...errors import warn
from ...modes import Mode, numbered_mode, refusal_of
from ...named_palettes import power_on_dac
from ...palette import padded
from ..chips import Chips
from .palette import sum_to_grey
from .teletype import Teletype


class Firmware:
    def __init__(self, chips: Chips, mode: Mode) -> None:
        self.chips = chips
        self.mode_sets, self.loads_palette, self.sums_to_grey = 0, True, False
        self.set_mode(mode)

    def set_mode(self, mode: Mode, clear: bool = True) -> None:
        chips, table = self.chips, mode.table
        chips.misc, attribute_palette = table["misc"], chips.attribute.values[:16]
        for unit in ("sequencer", "crtc", "graphics", "attribute"):
            getattr(chips, unit).load(table[unit])
        for index, value in table.get("extended", {}).items():
            chips.crtc[int(index, 16)] = value
        chips.dac.reset()
        if self.loads_palette:
            chips.dac.write_block(0, padded(power_on_dac(table["dac"])))
        else:
            chips.attribute.values[:16] = attribute_palette
        if self.sums_to_grey:
            sum_to_grey(chips.dac, 0, 256)
        chips.memory.follow_chain_4()
        if clear:
            chips.memory.cells.fill(0)
        self.mode, self.kept_memory, self.text = mode, not clear, Teletype(chips, mode)
        self.linear = False
        self.mode_sets += 1

    def set_numbered_mode(self, number: int, clear: bool) -> bool:
        if mode := numbered_mode(number):
            self.set_mode(mode, clear)
        elif refusal := refusal_of(number):
            warn(refusal)  # not an error: nearly every DOS program asks for mode 3 as it exits
        return mode is not None
