"""Puts a reel on the card, and moves it as a DOS program would: new frames into video memory,
cycling by the DAC alone, and panning by the start address.
"""

import bisect
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Bytes
from ...card.vga import VGA
from ...errors import OptionError
from ...formats.base import DEFAULT_DURATION
from ...picture import Picture, centered, on_black
from .reel import Reel

_LONGEST_LOOP = 10  # seconds; ranges of unrelated lengths may take minutes to line up again
_SHORTEST_FRAME = 0.02  # that GIF players honour


class Player:
    def __init__(self, reel: Reel) -> None:
        self.reel, self.card = reel, VGA(reel.mode.name)
        self.card.set_mode(reel.mode.name, dac_bits=reel.dac_bits)
        screen, size = reel.mode.size, reel.pictures[0].size
        self.size = max(screen[0], size[0]), max(screen[1], size[1])
        self._ends = list(
            itertools.accumulate(p.duration or DEFAULT_DURATION for p in reel.pictures)
        )
        self._cycles = [
            c for c in reel.pictures[0].cycles if c.active and c.rate and c.last > c.first
        ]
        self.corner = (self.size[0] - screen[0]) // 2, (self.size[1] - screen[1]) // 2
        self.card.show(Picture(np.zeros((1, 1), np.uint8), reel.pictures[0].palette))
        self._room = self._widest_virtual_screen()
        self._held: tuple[int, int] | None = None  # the corner of the part that is in memory
        self._state: tuple[int, ...] = (-1,)
        self.seek(0)

    def _widest_virtual_screen(self) -> tuple[int, int]:
        screen = self.reel.mode.size
        if self.size == screen:
            return screen
        rows = self.card.set_virtual_width(screen[0])[1]
        # When memory is short, it is shared out evenly between the two directions.
        fair = screen[0] * max(math.sqrt(rows / screen[1]), rows / self.size[1])
        return self.card.set_virtual_width(max(1, min(self.size[0], int(fair) // 16 * 16, 4096)))

    @property
    def moves(self) -> bool:
        return len(self._ends) > 1 or bool(self._cycles)

    def seek(self, seconds: float) -> bool:
        """Go to the last refresh before this time. Returns whether anything changed."""
        seconds = math.floor(seconds * self.card.refresh_rate + 1e-6) / self.card.refresh_rate
        number = bisect.bisect(
            self._ends, (seconds + 1e-9) % self._ends[-1], hi=len(self._ends) - 1
        )
        state = number, *(int(seconds * cycle.rate) for cycle in self._cycles)
        if state == self._state:
            return False
        if number != self._state[0]:
            self._picture = on_black(self.reel.pictures[number], self.size, self.reel.mode.colors)
            self._held = None
            self.pan(0, 0)
        self._state = state
        self.card.set_palette(self._picture.palette_at(seconds))
        return True

    def pan(self, right: int, down: int) -> None:
        screen, room = np.array(self.reel.mode.size), np.minimum(self._room, self.size)
        corner = np.clip(np.add(self.corner, (right, down)), 0, self.size - screen)
        if (
            self._held is None
            or (corner < self._held).any()
            or (corner + screen > self._held + room).any()
        ):
            left, top = np.clip(corner - (room - screen) // 2, 0, self.size - room).tolist()
            self.card.draw(self._picture.indices[top : top + room[1], left : left + room[0]])
            self._held = left, top
        self.corner = int(corner[0]), int(corner[1])
        self.card.scroll(self.corner[0] - self._held[0], self.corner[1] - self._held[1])

    @property
    def picture_number(self) -> int:
        return self._state[0]

    def original(self) -> Bytes:
        (left, top), (width, height) = self.corner, self.reel.mode.size
        return centered(self.reel.original, self.size, 0)[top : top + height, left : left + width]

    def loop_seconds(self) -> float:
        """How long until the motion repeats."""
        if len(self._ends) > 1 or not self._cycles:
            return self._ends[-1]
        periods = [(cycle.last + 1 - cycle.first) / cycle.rate for cycle in self._cycles]
        turns = max(periods) * np.arange(1, max(2, _LONGEST_LOOP / max(periods)))
        misses = np.abs((turns[:, None] / periods + 0.5) % 1 - 0.5).max(1)
        return float(min(turns[misses.round(2).argmin()], 6 * _LONGEST_LOOP))

    def recording(self, seconds: float | None = None) -> list[Picture]:
        """The screen at each change, for so long or for one loop."""
        if not self.moves:
            raise OptionError(
                f"{self.reel.path}: nothing in it moves; add --cycle, or use --screenshot"
            )
        seconds = seconds or self.loop_seconds()
        times, pictures = zip(*self._changes(seconds), strict=True)
        ends = [*times[1:], seconds]
        return [
            replace(p, duration=end - t) for p, t, end in zip(pictures, times, ends, strict=True)
        ]

    def _changes(self, seconds: float) -> Iterator[tuple[float, Picture]]:
        last, number = -1.0, -1
        for now in np.arange(0, seconds - 1e-9, 1 / self.card.refresh_rate).tolist():
            if now - last >= _SHORTEST_FRAME and (self.seek(now) or not now):
                if number != self.picture_number:  # cycling frames share one array
                    indices, number = self.card.indices(), self.picture_number
                last = now
                yield now, Picture(indices, self.card.palette)
