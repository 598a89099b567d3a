"""A monitor for users' own programs."""

import contextlib
import itertools
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

import numpy as np

from .. import checks
from ..arrays import U8Array
from ..card.vga import VGA
from ..errors import OptionError, warn
from ..files.streams import AnyFile
from ..kernels.jit import while_compiling
from ..picture import Picture
from ..progress import count_steps
from . import clips, compile_notice
from .display import Display, Event, has_screen
from .monitor import Monitor
from .popup import BAR_HEIGHT
from .screenshots import check_screenshot_name, join_side_by_side, save_screenshot, screenshot
from .text import CAPTION_HEIGHT
from .video import VideoSignal

AfterFrame = Callable[[int], None]
_HEADLESS: contextlib.nullcontext[AfterFrame] = contextlib.nullcontext(lambda frame: None)
_HEADLESS_FRAMES = 140
_CATCH_UP_SECONDS = 0.03  # the most that the pacer makes up after a slow frame
_PAUSED_WAIT_SECONDS = 0.25
_INVITATION = "Drop a picture of your own here, or click to open one"
_picture_events: ContextVar[list[Event] | None] = ContextVar("picture_events", default=None)


@contextlib.contextmanager
def invite_pictures() -> Iterator[list[Event]]:
    """Make windows ask for a picture, and close on the events that bring one. Yield those."""
    events: list[Event] = []
    token = _picture_events.set(events)
    try:
        yield events
    finally:
        _picture_events.reset(token)


def _brings_picture(event: Event) -> bool:
    is_shortcut = event.kind == "down" and event.ctrl and event.name in ("o", "v")
    return is_shortcut or event.kind in ("drop", "press")


def _frames_from_environment() -> int | None:
    if not (text := os.environ.get("VGAEMU_FRAMES")):
        return None
    return checks.whole_number("VGAEMU_FRAMES", int(text) if text.isdecimal() else text, 1, 2**31)


def _signal_of(card: VGA, caption: str) -> VideoSignal:
    frame = card.beam_frame()

    def indexed() -> Picture | None:
        """Return None if the registers have changed the screen's width since the beam drew it."""
        return Picture(card.indices(), card.palette) if card.size[0] == frame.shape[1] else None

    size = frame.shape[1], min(card.size[1], len(frame))
    return VideoSignal(frame, size, card.scan_lines, caption=caption, indexed=indexed)


def _wait_for_compiler(display: Display) -> None:
    """Show the compile notice. Escape closes the window, but lets a user's frame finish."""
    try:
        compile_notice.show_compiling(display)
    except compile_notice.Closed:
        if compile_notice.is_in_script.get():
            raise
        display.close()


class _Pacer:
    """Sleeps so that a card's clock runs no faster than real time."""

    def __init__(self, card: VGA) -> None:
        self._card, self._card_time, self._due = card, card.time, time.perf_counter()

    def wait(self) -> None:
        before, self._card_time, now = self._card_time, self._card.time, time.perf_counter()
        self._due = max(self._due + self._card_time - before, now - _CATCH_UP_SECONDS)
        time.sleep(max(0, self._due - now))


class Window:
    """A monitor for a card. Loop over it, and draw one frame each time round.

    The loop counts frames from 0, at the mode's refresh rate, until the window is closed or Escape
    is pressed. Its body runs as vertical blanking begins. With no screen it runs unseen and at full
    speed, for 140 frames unless told otherwise.

    The environment variable VGAEMU_FRAMES sets the count, and VGAEMU_CRT the look. In place of a
    window, VGAEMU_SCREENSHOT names a file for the last frame, and VGAEMU_RECORD one for a clip.

    Args:
        card: The `VGA` to show.
        *others: More cards, shown side by side.
        title: The window's title.
        crt: Whether to add a tube's scan lines, phosphors and glow.
        frames: End the loop after so many.
        help: Text that F1 shows, above the function keys.

    Attributes:
        keys: The set of keys held down, as pygame names them: "a", "space", "left".
        pressed: The list of keys that went down since the last frame.
        mouse: The (x, y) of the pixel under the pointer, or None.
        buttons: The set of mouse buttons held down: "left", "middle", "right".
        captions: A line of text for under each card. It uses none of the card's colours.
        crt: It can be changed at any time.

    Raises:
        OptionError: A card is no `VGA`.
        DisplayError: There is a screen, but no window can be opened on it.

    >>> window = vgaemu.Window(card, frames=70)
    >>> for frame in window:
    ...     card.pixels[:] = 15 if "space" in window.keys else frame
    """

    def __init__(
        self,
        card: VGA,
        *others: VGA,
        title: str = "vgaemu",
        crt: bool = False,
        frames: int | None = None,
        help: str | None = None,
    ) -> None:
        self._cards, self._title, self._help = (card, *others), title, help or ""
        if not all(isinstance(each, VGA) for each in self._cards):
            raise OptionError("a Window shows VGA cards; give its other settings by name")
        if not isinstance(self._help, str):
            raise OptionError(f"help must be text, not {type(help).__name__}")
        self._frames = None if frames is None else checks.whole_number("frames", frames, 1, 2**31)
        self._is_open = True
        self.crt = crt or os.environ.get("VGAEMU_CRT", "0") not in ("", "0")
        self.captions: list[str] = []
        """A line of text under each card's screen. It uses none of the card's colours."""
        self.keys: set[str] = set()
        """The keys held down, as pygame names them: "a", "space", "left"."""
        self.pressed: list[str] = []
        """The keys that went down since the last frame."""
        self.mouse: tuple[int, int] | None = None
        """The pixel under the pointer."""
        self.buttons: set[str] = set()
        """The mouse buttons held down: "left", "middle", "right". A click lasts a frame or more."""
        self._buttons_down: set[str] = set()
        self._clicked: set[str] = set()

    def close(self) -> None:
        """End the loop after this frame.

        >>> window = vgaemu.Window(card, frames=70)
        >>> for frame in window:
        ...     if "q" in window.pressed:
        ...         window.close()
        """
        self._is_open = False

    def screenshot(self, path: AnyFile) -> None:
        """Save what the monitor shows. Inside the loop, that is the last finished frame;
        `render` gives the one being drawn.

        Args:
            path: A name that ends in .png, .jpg or .webp, or an open file for a PNG.

        Raises:
            OptionError: The name has another suffix.
            FileError: The file cannot be written.

        >>> vgaemu.Window(card).screenshot("screen.png")
        """
        save_screenshot(self._screen(), path)

    def __iter__(self) -> Iterator[int]:
        shot, clip = os.environ.get("VGAEMU_SCREENSHOT"), os.environ.get("VGAEMU_RECORD")
        asked = _frames_from_environment() or self._frames
        if shot:
            check_screenshot_name(shot)
        has_window = not shot and not clip and has_screen()
        if not (has_window or asked or shot or clip):
            warn(
                f"there is no screen, so {_HEADLESS_FRAMES} frames run unseen; "
                "see VGAEMU_SCREENSHOT"
            )
        count = asked or (sys.maxsize if has_window else _HEADLESS_FRAMES)
        output = (
            self._open_window()
            if has_window
            else self._recorder(clip, count)
            if clip
            else _HEADLESS
        )
        with output as after_frame:
            self._is_open = True
            self._finish_frame()
            for frame in range(count):
                yield frame
                self._finish_frame()
                after_frame(frame)
                if not self._is_open:
                    break
        if shot:
            self.screenshot(shot)

    def _signals(self) -> list[VideoSignal]:
        return list(
            map(_signal_of, self._cards, itertools.chain(self.captions, itertools.repeat("")))
        )

    def _finish_frame(self) -> None:
        for card in self._cards:
            card.wait_blanking()

    @contextlib.contextmanager
    def _recorder(self, path: str, count: int) -> Iterator[AfterFrame]:
        is_indexed = clips.is_indexed(path)
        every = clips.refreshes_per_frame(rate := self._cards[0].refresh_rate)
        with (
            clips.record(path, rate / every, self.crt) as add,
            count_steps(count, "frame") as step,
        ):

            def record(frame: int) -> None:
                if frame % every == 0:
                    add(self._card_frame() if is_indexed else self._screen())
                step()

            yield record

    def _screen(self) -> U8Array:
        return screenshot(self._signals(), self.crt)

    def _card_frame(self) -> U8Array | Picture:
        """Return a single card's indices and palette, or RGB if they changed during the frame."""
        signals = self._signals()
        frames = [s.frame[:: len(s.frame) // s.size[1]] for s in signals]
        picture = signals[0].indexed() if len(signals) == 1 else None
        if picture and np.array_equal(picture.to_rgb(), frames[0]):
            return picture
        return join_side_by_side(frames)

    @contextlib.contextmanager
    def _open_window(self) -> Iterator[AfterFrame]:
        count = len(self._cards)
        size = compile_notice.WINDOW_SIZE if count == 1 else (640 * count, 480 + 2 * CAPTION_HEIGHT)
        banner = "" if _picture_events.get() is None else _INVITATION
        with Display(self._title, (size[0], size[1] + 2 * BAR_HEIGHT * bool(banner))) as display:
            monitor = Monitor(display, about=self._help, function_keys_only=True)
            monitor.name, monitor.banner = self._title, banner
            monitor.stem = "-".join(re.findall(r"\w+", self._title.lower())[:3]) or "vgaemu"
            pacer = _Pacer(self._cards[0])
            with while_compiling(lambda: _wait_for_compiler(display)):
                yield lambda frame: self._between_frames(monitor, pacer)

    def _between_frames(self, monitor: Monitor, pacer: _Pacer) -> None:
        if not monitor.display.is_open:
            self.close()
            return
        monitor.crt, self.pressed = self.crt, []
        self.buttons.intersection_update(self._buttons_down)
        self._clicked = set()
        with monitor.keep_responsive():
            monitor.show(self._signals())
            pacer.wait()
            self._read_events(monitor)
            while monitor.is_open and monitor.is_paused and not monitor.steps:
                if monitor.needs_redraw():
                    monitor.show(self._signals())
                self._read_events(monitor, _PAUSED_WAIT_SECONDS)
        monitor.steps = max(0, monitor.steps - 1)
        self._is_open &= monitor.is_open

    def _read_events(self, monitor: Monitor, wait: float = 0) -> None:
        for event in monitor.display.events(wait):
            monitor.handle(event)
            self._pass_to_program(event)
            if (events := _picture_events.get()) is not None and _brings_picture(event):
                events.append(event)
                monitor.close()
        self.crt = monitor.crt
        self.mouse = pointed[1] if (pointed := monitor.find_pointed_pixel()) else None

    def _pass_to_program(self, event: Event) -> None:
        """Function keys reach the program too, except F11, which toggles full screen."""
        if event.kind == "down" and event.name not in ("escape", "f11"):
            self.keys.add(event.name)
            self.pressed.append(event.name)
        elif event.kind == "up":
            self.keys.discard(event.name)
        elif event.kind == "press":
            for buttons in (self.buttons, self._buttons_down, self._clicked):
                buttons.add(event.name)
        elif event.kind == "release":
            self._buttons_down.discard(event.name)
            if event.name not in self._clicked:
                self.buttons.discard(event.name)
