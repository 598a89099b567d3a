"""The one pygame window: it shows arrays, and reports what the user does."""

import os
import sys
import time
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from ..arrays import Bytes
from ..errors import DisplayError

Point = tuple[int, int]
Box = tuple[int, int, int, int]
_UNSEEN_DRIVERS = ("dummy", "offscreen")
_BUTTONS = {1: "left", 2: "middle", 3: "right"}
_SMALLEST = (160, 120)


class Event(NamedTuple):
    kind: str
    """quit, down, up, press, release, move, drop or redraw"""
    name: str = ""
    """A key as pygame names it, a mouse button, or a dropped file."""
    shift: bool = False
    place: Point | None = None
    """Of the mouse."""

    @property
    def quits(self) -> bool:
        return self.kind == "quit" or (self.kind, self.name) == ("down", "escape")


class Screen(NamedTuple):
    """A frame, and where in the window it goes. `scan_lines` asks for the CRT look."""

    frame: Bytes
    box: Box
    scan_lines: int = 0

    def pixel_at(self, point: Point | None) -> Point | None:
        left, top, width, height = self.box
        if point is None or not (0 <= point[0] - left < width and 0 <= point[1] - top < height):
            return None
        rows, columns = self.frame.shape[:2]
        return (point[0] - left) * columns // width, (point[1] - top) * rows // height


def _started_pygame() -> Any:
    """pygame with its video running, or None if there is no screen."""
    named = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, named)):
        return None
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")  # or Windows blurs it
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import pygame
    try:
        pygame.display.init()
    except pygame.error:
        return None
    if pygame.display.get_driver() in _UNSEEN_DRIVERS and not os.environ.get("SDL_VIDEODRIVER"):
        pygame.display.quit()
        return None
    return pygame


def has_screen() -> bool:
    """Whether a person could see a window."""
    pygame = _started_pygame()
    return pygame is not None and pygame.display.get_driver() not in _UNSEEN_DRIVERS


class Display:
    def __init__(self, title: str, wanted: Point, without_screen: str = "") -> None:
        """The window opens at the `wanted` size, or at the largest quarter of it that fits."""
        pygame = self._pygame = _started_pygame()
        if pygame is None:
            raise DisplayError(f"there is no screen to open a window on; {without_screen}")
        if pygame.display.get_driver() == "x11":  # OpenGL only adds a copy, and is slow with no GPU
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        desk = pygame.display.get_desktop_sizes()[0]
        room = min(desk[0] / wanted[0], (desk[1] - 60) / wanted[1])  # less a title bar
        share = min(1, max(1, int(4 * room)) / 4)
        self._windowed = (
            max(_SMALLEST[0], int(wanted[0] * share)),
            max(_SMALLEST[1], int(wanted[1] * share)),
        )
        self._is_full = False
        self._scalers: dict[tuple[Point, Point, int], Any] = {}
        self.mouse: Point | None = None
        self.set_title(title)
        try:
            pygame.display.set_mode(self._windowed, pygame.RESIZABLE)
        except pygame.error as error:
            raise DisplayError(f"no window could be opened ({error}); {without_screen}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._pygame.display.quit()

    @property
    def size(self) -> Point:
        return self._pygame.display.get_surface().get_size()

    @property
    def text_scale(self) -> int:
        return max(1, min(self.size[0] // 600, self.size[1] // 400))

    def set_title(self, title: str) -> None:
        self._pygame.display.set_caption(title.encode("utf-8", "replace").decode())

    def repeat_keys(self) -> None:
        self._pygame.key.set_repeat(350, 40)

    def toggle_full_screen(self) -> None:
        pygame, self._is_full = self._pygame, not self._is_full
        if self._is_full:
            self._windowed = self.size
            pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
        else:
            for _ in range(2):  # the first only leaves full screen, and keeps the desktop's size
                pygame.display.set_mode(self._windowed, pygame.RESIZABLE)

    def events(self, wait: float = 0) -> list[Event]:
        """What has happened, after waiting up to `wait` seconds for something to."""
        deadline = time.monotonic() + wait
        # pygame's own wait wakes every millisecond, which costs more than this.
        while not (raw := self._pygame.event.get()) and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, 0.012))
        return [event for event in map(self._translated, raw) if event]

    def _translated(self, event: Any) -> Event | None:
        pygame = self._pygame
        match event.type:
            case pygame.QUIT:
                return Event("quit")
            case pygame.KEYDOWN | pygame.KEYUP:
                kind = "down" if event.type == pygame.KEYDOWN else "up"
                return Event(kind, pygame.key.name(event.key), bool(event.mod & pygame.KMOD_SHIFT))
            case pygame.MOUSEBUTTONDOWN | pygame.MOUSEBUTTONUP if event.button in _BUTTONS:
                self.mouse = event.pos
                kind = "press" if event.type == pygame.MOUSEBUTTONDOWN else "release"
                return Event(kind, _BUTTONS[event.button], place=self.mouse)
            case pygame.MOUSEMOTION | pygame.WINDOWLEAVE:
                self.mouse = getattr(event, "pos", None)
                return Event("move", place=self.mouse)
            case pygame.DROPFILE:
                return Event("drop", event.file)
            case pygame.WINDOWSIZECHANGED | pygame.WINDOWEXPOSED:
                return Event("redraw")
        return None

    def present(
        self, screens: Sequence[Screen], panels: Iterable[tuple[Bytes, Point]] = ()
    ) -> None:
        """Show frames stretched to their boxes, and RGB panels over them as they are."""
        pygame = self._pygame
        surface, scalers = pygame.display.get_surface(), {}
        if [screen.box for screen in screens] != [(0, 0, *self.size)]:
            surface.fill(0)
        for frame, box, scan_lines in screens:
            from .scaling import Scaler  # so that a window can open before numba has loaded

            key = (frame.shape[1], frame.shape[0]), box[2:], scan_lines
            scalers[key] = scaler = self._scalers.get(key) or Scaler(*key)
            pixels = scaler.scale(frame)
            image = pygame.image.frombuffer(pixels, pixels.shape[1::-1], "BGRA")
            image.set_alpha(None)
            surface.blit(image, box[:2], (0, 0, *box[2:]))
        self._scalers = scalers
        for panel, corner in panels:
            image = pygame.image.frombuffer(np.ascontiguousarray(panel), panel.shape[1::-1], "RGB")
            surface.blit(image, corner)
        pygame.display.flip()


def fit_box(aspect: float, room: Point) -> Box:
    """The largest centred (x, y, width, height) of this aspect."""
    width = max(1, min(room[0], round(room[1] * aspect)))
    height = max(1, min(room[1], round(width / aspect)))
    return (room[0] - width) // 2, (room[1] - height) // 2, width, height
