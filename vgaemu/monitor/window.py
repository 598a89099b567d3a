"""A monitor for users' own programs."""

import contextlib
import itertools
import os
import time
from collections.abc import Iterator

import numpy as np

from .. import checks
from ..arrays import Bytes
from ..card.vga import VGA
from ..errors import OptionError, warn
from ..files.streams import AnyPath
from ..files.writing import save_true_color
from ..font import CELL_HEIGHT, CELL_WIDTH, blank, write_text
from .display import Display, Event, Screen, fit_box, has_screen

_UNSEEN_FRAMES = 140
_CAPTION = CELL_HEIGHT + 4  # a caption's height, in the font's pixels


def _frames_from_environment() -> int | None:
    text = os.environ.get("VGAEMU_FRAMES", "")
    return (
        checks.whole_number("VGAEMU_FRAMES", int(text) if text.isdecimal() else text, 1, 2**31)
        if text
        else None
    )


def _caption(text: str, width: int, scale: int) -> Bytes:
    strip = blank(width, _CAPTION * scale)
    while scale > 1 and CELL_WIDTH * scale * len(text) > width:
        scale -= 1
    write_text(
        strip,
        text,
        max(0, (width - CELL_WIDTH * scale * len(text)) // 2),
        (len(strip) - CELL_HEIGHT * scale) // 2,
        scale=scale,
    )
    return strip


class Window:
    """Shows one card, or several side by side. Loop over it to draw a frame at a time:

        for frame in vgaemu.Window(card):
            card.pixels[:] = frame % 256

    The body runs as vertical blanking begins, at the mode's refresh rate, until the window is
    closed, Escape is pressed, or `frames` have passed. With no screen, the loop runs unseen and at
    full speed, for 140 frames unless told otherwise. The environment variables VGAEMU_FRAMES and
    VGAEMU_SCREENSHOT set the count, and a file for the last frame in place of a window.
    """

    def __init__(
        self,
        card: VGA,
        *others: VGA,
        title: str = "vgaemu",
        crt: bool = False,
        frames: int | None = None,
    ) -> None:
        self._cards, self._title, self._is_open = (card, *others), title, True
        if not all(isinstance(each, VGA) for each in self._cards):
            raise OptionError("a Window shows VGA cards; give its other settings by name")
        self._frames = None if frames is None else checks.whole_number("frames", frames, 1, 2**31)
        self.crt = crt
        self.captions: list[str] = []
        """A line of text under each card's screen. It uses none of the card's colours."""
        self.keys: set[str] = set()
        """The keys held down, as pygame names them: "a", "space", "left"."""
        self.pressed: list[str] = []
        """The keys that went down since the last frame."""
        self.mouse: tuple[int, int] | None = None
        """The pixel under the pointer."""
        self.buttons: set[str] = set()
        """The mouse buttons held down: "left", "middle", "right"."""

    def close(self) -> None:
        """End the loop after this frame."""
        self._is_open = False

    def screenshot(self, path: AnyPath) -> None:
        """Save what the monitor shows as a PNG."""
        from .scaling import screenshot

        shots = [
            screenshot(card.beam_frame(), card.scan_lines, self.crt, card.size)
            for card in self._cards
        ]
        whole = np.hstack(
            [np.pad(s, ((0, max(map(len, shots)) - len(s)), (0, 0), (0, 0))) for s in shots]
        )
        if self.captions and len(shots) > 1:
            texts = itertools.chain(self.captions, itertools.repeat(""))
            strips = [
                _caption(text, shot.shape[1], 4) for shot, text in zip(shots, texts, strict=False)
            ]
            whole = np.vstack([whole, np.hstack(strips)])
        save_true_color(whole, path)

    def __iter__(self) -> Iterator[int]:
        shot = os.environ.get("VGAEMU_SCREENSHOT")
        frames = _frames_from_environment() or self._frames
        is_seen = not shot and has_screen()
        if not is_seen and not frames and not shot:
            warn(
                f"there is no screen, so {_UNSEEN_FRAMES} frames run unseen; see VGAEMU_SCREENSHOT"
            )
        wanted = (
            (1280, 960) if len(self._cards) == 1 else (640 * len(self._cards), 480 + 2 * _CAPTION)
        )
        with Display(self._title, wanted) if is_seen else contextlib.nullcontext() as display:
            self._is_open, deadline = True, time.perf_counter()
            self._finish_frame()
            for frame in range(frames or (2**63 - 1 if is_seen else _UNSEEN_FRAMES)):
                started = self._cards[0].time
                yield frame
                self._finish_frame()
                if display:
                    self._present(display)
                    # After a slow frame, go on from now instead of hurrying.
                    deadline = max(
                        deadline + self._cards[0].time - started, time.perf_counter() - 0.03
                    )
                    time.sleep(max(0, deadline - time.perf_counter()))
                    self.pressed = []
                    for event in display.events():
                        self._handle(event, display)
                if not self._is_open:
                    break
        if shot:
            self.screenshot(shot)

    def _finish_frame(self) -> None:
        for card in self._cards:
            card.wait_blanking()

    def _present(self, display: Display) -> None:
        scale, count = display.text_scale + (len(self._cards) > 1), len(self._cards)
        below = _CAPTION * min(scale, 2) * bool(self.captions)
        left, top, width, height = fit_box(
            4 * count / 3, (display.size[0], max(1, display.size[1] - below))
        )
        width, screens, panels = max(1, width // count), [], []
        self.mouse = None
        for place, card in enumerate(self._cards):
            box = left + place * width, top, width, height
            screens.append(Screen(card.beam_frame(), box, card.scan_lines * self.crt))
            if point := screens[-1].pixel_at(display.mouse):
                self.mouse = point[0], point[1] * card.size[1] // len(screens[-1].frame)
            if place < len(self.captions):
                panels.append(
                    (_caption(self.captions[place], width, min(scale, 2)), (box[0], top + height))
                )
        display.present(screens, panels)

    def _handle(self, event: Event, display: Display) -> None:
        if event.quits:
            self.close()
        elif event[:2] == ("down", "f11"):
            display.toggle_full_screen()
        elif event.kind == "down":
            self.keys.add(event.name)
            self.pressed.append(event.name)
        elif event.kind == "up":
            self.keys.discard(event.name)
        elif event.kind == "press":
            self.buttons.add(event.name)
        elif event.kind == "release":
            self.buttons.discard(event.name)
