"""The one pygame window: it shows arrays, and reports what the user does."""

import contextlib
import os
import sys
import time
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from ..arrays import U8Array
from ..errors import DisplayError
from ..geometry import Box, Point, size_of
from ..kernels.background import compile_in_background
from .scaler import Crt, Scaler

_HEADLESS_DRIVERS = ("dummy", "offscreen")
_BUTTONS = {1: "left", 2: "middle", 3: "right"}
_MIN_SIZE = (160, 120)
_TITLE_BAR = 60
_SIZE_PER_TEXT_SCALE = (640, 480)  # the window size that each step of the text's scale needs
_POLL_SECONDS = 0.012
_REPEAT_DELAY_MS, _REPEAT_MS = 350, 40


class Event(NamedTuple):
    kind: str
    """quit, down, up, press, release, move, wheel, drop or redraw"""
    name: str = ""
    """A key as pygame names it, a mouse button, the wheel's "up" or "down", or a dropped file."""
    shift: bool = False
    ctrl: bool = False
    place: Point | None = None
    """The position of the mouse."""

    @property
    def quits(self) -> bool:
        return self.kind == "quit" or (self.kind, self.name) == ("down", "escape")

    @property
    def is_ctrl_q(self) -> bool:
        return (self.kind, self.name, self.ctrl) == ("down", "q", True)


class Screen(NamedTuple):
    """A frame, and the box that it is stretched over."""

    frame: U8Array
    box: Box
    crt: Crt | None = None


class Panel(NamedTuple):
    """RGB or RGBA pixels, shown as they are."""

    pixels: U8Array
    corner: Point


def _start_pygame() -> Any:
    """Return pygame with its video initialised, or None if there is no screen."""
    named = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, named)):
        return None
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")  # or Windows blurs it
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import pygame  # it reads those settings as it loads, and a run with no window needs none
    try:
        pygame.display.init()
    except pygame.error:
        return None
    if pygame.display.get_driver() in _HEADLESS_DRIVERS and not os.environ.get("SDL_VIDEODRIVER"):
        pygame.display.quit()
        return None
    return pygame


def has_screen() -> bool:
    """Whether a person could see a window."""
    pygame = _start_pygame()
    return pygame is not None and pygame.display.get_driver() not in _HEADLESS_DRIVERS


class _CallersWindow(NamedTuple):
    """What is needed to give a program its own pygame window back."""

    size: Point
    flags: int
    title: str


def _find_callers_window(pygame: Any) -> _CallersWindow | None:
    if (surface := pygame.display.get_surface()) is None:
        return None
    flags = surface.get_flags() & (pygame.RESIZABLE | pygame.FULLSCREEN | pygame.NOFRAME)
    return _CallersWindow(surface.get_size(), flags, (pygame.display.get_caption() or [""])[0])


class Display:
    def __init__(self, title: str, wanted: Point, without_screen: str = "") -> None:
        """Open the window at the `wanted` size, or at 3/4, 1/2 or 1/4 of it so as to fit."""
        pygame = self._pygame = _start_pygame()
        if pygame is None:
            raise DisplayError(f"there is no screen to open a window on; {without_screen}")
        if pygame.display.get_driver() == "x11":  # OpenGL only adds a copy, and is slow with no GPU
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        desktop = pygame.display.get_desktop_sizes()[0]
        room = min(desktop[0] / wanted[0], (desktop[1] - _TITLE_BAR) / wanted[1])
        share = min(1, max(1, int(4 * room)) / 4)
        self._windowed = (
            max(_MIN_SIZE[0], int(wanted[0] * share)),
            max(_MIN_SIZE[1], int(wanted[1] * share)),
        )
        self.is_full = False
        self._scalers: dict[tuple[Point, Box, Crt | None], Scaler] = {}
        self._unread: list[Event] = []
        self.mouse: Point | None = None
        self._is_closed = False
        self._callers_window = _find_callers_window(pygame)
        self.set_title(title)
        try:
            pygame.display.set_mode(self._windowed, pygame.RESIZABLE)
        except pygame.error as error:
            raise DisplayError(f"no window could be opened ({error}); {without_screen}") from None
        self._while_open = contextlib.ExitStack()
        self._while_open.enter_context(compile_in_background())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        self._while_open.close()
        if self.is_open and (window := self._callers_window):
            if self.is_full:
                self._leave_full_screen()
            self._pygame.display.set_mode(window.size, window.flags)
            self.set_title(window.title)
        elif self.is_open:
            self._pygame.display.quit()
        self._is_closed = True

    @property
    def is_open(self) -> bool:
        return not self._is_closed and self._pygame.display.get_init()

    @property
    def size(self) -> Point:
        return self._pygame.display.get_surface().get_size()

    @property
    def text_scale(self) -> int:
        return max(1, int(np.floor_divide(self.size, _SIZE_PER_TEXT_SCALE).min()))

    def set_title(self, title: str) -> None:
        self._pygame.display.set_caption(title.encode("utf-8", "replace").decode())

    def repeat_keys(self) -> None:
        self._pygame.key.set_repeat(_REPEAT_DELAY_MS, _REPEAT_MS)

    def toggle_full_screen(self) -> None:
        """Raise a `DisplayError` if that fails; the window is then as it was."""
        pygame = self._pygame
        if self.is_full:
            self._leave_full_screen()
            return
        self._windowed = self.size
        try:
            pygame.display.set_mode((0, 0), pygame.FULLSCREEN)  # the size of the window's monitor
            self.is_full = True
        except pygame.error as error:
            self._leave_full_screen()
            raise DisplayError(f"full screen is not possible here ({error})") from None

    def _leave_full_screen(self) -> None:
        self.is_full = False
        for _ in range(2):  # the first only leaves full screen, and keeps the desktop's size
            self._pygame.display.set_mode(self._windowed, self._pygame.RESIZABLE)

    def read_clipboard_text(self) -> str:
        scrap = self._pygame.scrap
        with contextlib.suppress(self._pygame.error, NotImplementedError):
            if hasattr(scrap, "get_text"):  # pygame-ce, which warns of the older calls
                return scrap.get_text()
            scrap.init()
            data = scrap.get("text/plain;charset=utf-8") or scrap.get(self._pygame.SCRAP_TEXT)
            return (data or b"").decode("utf-8", "replace").rstrip("\0")
        return ""

    def events(self, wait: float = 0) -> list[Event]:
        """Return the new events, waiting up to `wait` seconds for the first."""
        unread, self._unread = self._unread, []
        deadline = time.perf_counter() + (0 if unread else wait)
        # pygame's own wait wakes every millisecond, which costs more than this.
        while (
            not (raw := self._pygame.event.get()) and (left := deadline - time.perf_counter()) > 0
        ):
            time.sleep(min(left, _POLL_SECONDS))
        return unread + [event for event in map(self._translate, raw) if event]

    def peek(self) -> list[Event]:
        """Return the new events, and leave them queued for `events`."""
        self._unread = self.events()
        return self._unread

    def _translate(self, event: Any) -> Event | None:
        pygame = self._pygame
        match event.type:
            case pygame.QUIT:
                return Event("quit")
            case pygame.KEYDOWN | pygame.KEYUP:
                kind = "down" if event.type == pygame.KEYDOWN else "up"
                command = pygame.KMOD_META if sys.platform == "darwin" else 0  # a Mac's Cmd key
                shift, ctrl = (
                    event.mod & pygame.KMOD_SHIFT,
                    event.mod & (pygame.KMOD_CTRL | command),
                )
                return Event(kind, pygame.key.name(event.key), bool(shift), bool(ctrl))
            case pygame.MOUSEBUTTONDOWN | pygame.MOUSEBUTTONUP if event.button in _BUTTONS:
                self.mouse = event.pos
                kind = "press" if event.type == pygame.MOUSEBUTTONDOWN else "release"
                return Event(kind, _BUTTONS[event.button], place=self.mouse)
            case pygame.MOUSEMOTION | pygame.WINDOWLEAVE:
                self.mouse = getattr(event, "pos", None)
                return Event("move", place=self.mouse)
            case pygame.MOUSEWHEEL if event.y:
                return Event("wheel", "up" if event.y > 0 else "down")
            case pygame.DROPFILE:
                return Event("drop", event.file)
            case pygame.WINDOWSIZECHANGED | pygame.WINDOWEXPOSED:
                return Event("redraw")
        return None

    def present(self, screens: Sequence[Screen], panels: Iterable[Panel] = ()) -> None:
        """Replace all that is in the window. With no screens, this needs no kernel."""
        known, self._scalers, images = self._scalers, {}, []
        for frame, box, crt in screens:
            key = size_of(frame), box, crt
            self._scalers[key] = scaler = known.get(key) or Scaler(key[0], box.size, crt)
            pixels = scaler.scale(frame)
            images.append(self._pygame.image.frombuffer(pixels, size_of(pixels), "BGRA"))
        surface = self._pygame.display.get_surface()
        if len(screens) != 1:
            surface.fill(0)
        else:  # only what lies around the screen, which is usually little
            (left, top, width, height), (right, bottom) = screens[0].box, self.size
            surface.fill(0, (0, 0, right, top))
            surface.fill(0, (0, top + height, right, bottom))
            surface.fill(0, (0, top, left, height))
            surface.fill(0, (left + width, top, right, height))
        for image, screen in zip(images, screens, strict=True):
            image.set_alpha(None)
            surface.blit(image, screen.box.corner, (0, 0, *screen.box.size))
        self.overlay(panels)

    def overlay(self, panels: Iterable[Panel]) -> None:
        """Draw over what is in the window."""
        pygame = self._pygame
        for pixels, corner in panels:
            layout = "RGBA"[: pixels.shape[2]]
            image = pygame.image.frombuffer(np.ascontiguousarray(pixels), size_of(pixels), layout)
            pygame.display.get_surface().blit(image, corner)
        pygame.display.flip()
