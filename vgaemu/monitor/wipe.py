"""A window with two of several pictures, and a wipe between them."""

import functools
from collections.abc import Sequence

import numpy as np

from ..font import text_panel
from ..picture import Frame
from .display import Display, Event, Screen, fit_box

_HELP = "drag or arrows: wipe   1, 2: change a side (Shift: back)   Esc: quit"


class Wipe:
    def __init__(
        self, pictures: Sequence[tuple[str, Frame]], aspect: float, sides: tuple[int, int]
    ) -> None:
        self.pictures, self.aspect, self.sides = pictures, aspect, list(sides)
        self.position, self._dragging = 0.5, False
        self._rgb = functools.lru_cache(3)(lambda number: pictures[number][1].to_rgb())

    def run(self, title: str) -> None:
        with Display(title, (1280, 960), "add -o sheet.png or -o page.html") as display:
            display.repeat_keys()
            self.draw(display)
            while self.step(display, display.events(wait=1)):
                pass

    def step(self, display: Display, events: Sequence[Event]) -> bool:
        """Returns whether to go on."""
        before = self.position, tuple(self.sides)
        for event in events:
            if event.quits:
                return False
            if event.kind in ("press", "release"):
                self._dragging = event.kind == "press"
            if self._dragging and event.place:
                left, _, width, _ = fit_box(self.aspect, display.size)
                self.position = (event.place[0] - left) / width
            if event.kind == "down" and event.name in ("1", "2"):
                side = int(event.name) - 1
                self.sides[side] = (self.sides[side] + 1 - 2 * event.shift) % len(self.pictures)
            elif event.kind == "down":
                self.position += {"left": -0.02, "right": 0.02}.get(event.name, 0)
            self.position = min(max(self.position, 0), 1)
        if before != (self.position, tuple(self.sides)) or Event("redraw") in events:
            self.draw(display)
        return True

    def draw(self, display: Display) -> None:
        left_name, right_name = (self.pictures[side][0] for side in self.sides)
        left, right = map(self._rgb, self.sides)
        cut, box = round(self.position * left.shape[1]), fit_box(self.aspect, display.size)
        texts = (f"1 {left_name}", f"2 {right_name}", _HELP)
        first, second, hint = (text_panel([text], display.text_scale) for text in texts)
        line = np.full((box[3], 2, 3), 255, np.uint8)
        panels = [
            (line, (box[0] + cut * box[2] // left.shape[1] - 1, box[1])),
            (first, (0, 0)),
            (second, (display.size[0] - second.shape[1], 0)),
            (hint, (0, display.size[1] - len(hint))),
        ]
        display.present([Screen(np.hstack([left[:, :cut], right[:, cut:]]), box)], panels)
