"""The viewer's window: keys in, the card's frame and the overlays out."""

import textwrap
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from ...arrays import Bytes
from ...errors import VgaemuError
from ...files.disk import unused_path
from ...files.finding import find_pictures
from ...files.writing import save_frames, save_true_color
from ...font import CELL_WIDTH, text_panel
from ..display import Display, Event, Point, Screen, fit_box
from . import overlays
from .choices import Choices
from .player import Player
from .reel import Loader, stamp
from .worker import Worker

_CHOICE_KEYS: dict[str, Callable[[Choices, int], Choices]] = {
    "m": Choices.next_mode,
    "q": Choices.next_method,
    "d": Choices.next_dither,
    "p": Choices.next_palette,
    "n": Choices.next_colors,
    "b": Choices.other_dac,
    "r": Choices.reset,
    "1": Choices.other_size,
}
_SWITCH_KEYS = {
    "c": "crt",
    "tab": "dac",
    "z": "magnifier",
    "space": "pause",
    "h": "help",
    "f1": "help",
}
_ARROWS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
_FILE_KEYS = {"left": -1, "up": -1, "page up": -1, "right": 1, "down": 1, "page down": 1}
_PAN_STEP = 24
_NOTICE_SECONDS, _WATCH_SECONDS, _PATIENCE = 2.5, 0.25, 0.15


class Viewer:
    def __init__(
        self, display: Display, paths: Sequence[Path], choices: Choices, loader: Loader, crt: bool
    ) -> None:
        self.display, self.paths, self.choices, self.loader = display, list(paths), choices, loader
        self.number, self.switches = 0, {"crt"} if crt else set()
        self.player: Player | None = None
        self.problem, self.notice, self._notice_ends = "", "", 0.0
        self.worker: Worker[Player] = Worker()
        self._held: set[str] = set()
        self._dropped: list[str] = []
        self._drag: Point | None = None
        self._clock, self._ticked, self._stale = 0.0, time.monotonic(), True
        self._load(announce="h: help")

    def run(self) -> None:
        self.display.repeat_keys()
        try:
            while self.step(self.display.events(self.patience())):
                pass
        finally:
            self.worker.stop()

    def patience(self) -> float:
        """How long to sleep if nothing happens."""
        if self.player and self.player.moves and "pause" not in self.switches:
            refresh = 1 / self.player.card.refresh_rate
            return refresh - (self._clock + time.monotonic() - self._ticked) % refresh
        return 0.004 if self.worker.busy or self._stale else _WATCH_SECONDS

    def step(self, events: Sequence[Event]) -> bool:
        """Returns whether to go on."""
        for event in events:
            if event.quits:
                return False
            try:
                self._handle(event)
            except VgaemuError as error:
                self._say(str(error))
        self._open_dropped()
        self._keep_time()
        if self._stale:
            self._stale = False
            self._draw()
        return True

    def _say(self, notice: str) -> None:
        self.notice = notice
        self._notice_ends = time.monotonic() + _NOTICE_SECONDS
        self._stale = True

    def _load(self, announce: str | None = None) -> None:
        path, choices = self.paths[self.number], self.choices
        self._stamp, self._asked, self._announce = stamp(path), time.monotonic(), announce

        def prepare() -> Player:
            from ..scaling import Scaler

            player = Player(self.loader.load(path, choices))
            # Compile the kernels for drawing here, or the window would wait for the compiler.
            Scaler((1, 1), (1, 1)).scale(player.card.frame()[:1, :1])
            return player

        self.worker.request(prepare)

    def _keep_time(self) -> None:
        now, path = time.monotonic(), self.paths[self.number]
        self._clock += (now - self._ticked) * ("pause" not in self.switches)
        self._ticked = now
        if (result := self.worker.result()) is not None:
            self._take(result, path)
        elif self.worker.busy:
            if now - self._asked > _PATIENCE and self.notice != "working...":
                self._say("working...")
        elif stamp(path) != self._stamp:
            self._load()
        elif self.notice and now > self._notice_ends:
            self._say("")
        if self.player and self.player.moves:
            self._stale |= self.player.seek(self._clock)

    def _take(self, result: Player | Exception, path: Path) -> None:
        place = f" ({self.number + 1}/{len(self.paths)})" * (len(self.paths) > 1)
        before = self.player if self.player and self.player.reel.path == path else None
        if isinstance(result, Exception):
            self.player, self.problem = before, str(result) or type(result).__name__
            self.display.set_title(f"{path.name}{place} - vgaemu")
            self._say("")
            return
        if before is None:
            self._clock = 0
        elif (before.size, before.reel.mode) == (result.size, result.reel.mode):
            result.pan(*np.subtract(before.corner, result.corner).tolist())
        self.player, self.problem = result, ""
        self.display.set_title(f"{path.name}{place} - {result.reel.summary} - vgaemu")
        self._say(self._announce or result.reel.summary)

    def _open_dropped(self) -> None:
        """Each dropped file is an event of its own."""
        names, self._dropped = self._dropped, []
        try:
            if names:
                found = find_pictures(names)[0]
                self.paths = list(dict.fromkeys([*self.paths, *found]))
                self.number = self.paths.index(found[0])
                self._load()
        except VgaemuError as error:
            self._say(str(error))

    def _handle(self, event: Event) -> None:
        mouse = event.place
        if event.kind == "down":
            self._key(event.name, event.shift, repeats=event.name in self._held)
            self._held.add(event.name)
        elif event.kind == "up":
            self._held.discard(event.name)
        elif event.kind == "drop":
            self._dropped.append(event.name)
        elif event.kind in ("press", "release"):
            self._drag = mouse if event.kind == "press" else None
        elif event.kind == "move" and self._drag and mouse and self.player:
            zoom = np.divide(fit_box(4 / 3, self.display.size)[2:], self.player.reel.mode.size)
            steps = np.fix(np.subtract(self._drag, mouse) / zoom)
            self.player.pan(*steps.astype(int).tolist())
            x, y = np.rint(self._drag - steps * zoom).astype(int).tolist()
            self._drag = x, y
        follows_mouse = self._drag is not None or bool(self.switches & {"dac", "magnifier"})
        is_idle = event.kind == "move" and not follows_mouse
        self._stale |= not is_idle and not (
            event.name in _CHOICE_KEYS and event.kind in ("down", "up")
        )

    def _key(self, key: str, shift: bool, repeats: bool) -> None:
        if key in _ARROWS and self.player and self.player.size != self.player.reel.mode.size:
            self.player.pan(*(_PAN_STEP * way for way in _ARROWS[key]))
        elif key in _FILE_KEYS:
            self.number = (self.number + _FILE_KEYS[key]) % len(self.paths)
            self._load()
        elif repeats:
            return
        elif key in _CHOICE_KEYS:
            self.choices = _CHOICE_KEYS[key](self.choices, -1 if shift else 1)
            self._load()
        elif key in _SWITCH_KEYS:
            self.switches ^= {_SWITCH_KEYS[key]}
        elif key in ("f", "f11"):
            self.display.toggle_full_screen()
        elif key == "s" and self.player:
            self._say(f"saved {self._save(self.player, whole_screen=shift)}")

    def _save(self, player: Player, whole_screen: bool) -> Path:
        from ..scaling import screenshot

        card, reel = player.card, player.reel
        if whole_screen:
            path = unused_path(f"{reel.path.stem}-screen", ".png")
            save_true_color(screenshot(card.frame(), card.scan_lines, "crt" in self.switches), path)
        else:
            suffix = ".gif" if len(reel.pictures) > 1 else ".lbm" if player.moves else ".png"
            path = unused_path(f"{reel.path.stem}-{reel.mode.name}", suffix)
            save_frames(reel.pictures, path)
        return path

    def _draw(self) -> None:
        (width, height), scale = self.display.size, self.display.text_scale
        screens, panels = self._picture(self.player) if self.player else ([], [])
        notice = "paused" if "pause" in self.switches and not self.notice else self.notice
        notice = "the original, in true colour" if "o" in self._held else notice
        columns = max(10, width // (CELL_WIDTH * scale) - 2)
        if notice:
            panel = text_panel(textwrap.wrap(notice, columns), scale)
            panels.append((panel, (0, height - len(panel))))
        if (
            lines := overlays.HELP
            if "help" in self.switches
            else textwrap.wrap(self.problem, columns)
        ):
            panel = text_panel(lines, scale)
            panels.append(
                (panel, (max(0, width - panel.shape[1]) // 2, max(0, height - len(panel)) // 2))
            )
        self.display.present(screens, panels)

    def _picture(self, player: Player) -> tuple[list[Screen], list[tuple[Bytes, Point]]]:
        card, display, scale = player.card, self.display, self.display.text_scale
        frame = player.original() if "o" in self._held else card.frame()
        screen = Screen(
            frame, fit_box(4 / 3, display.size), card.scan_lines * ("crt" in self.switches)
        )
        pixel, panels = screen.pixel_at(display.mouse), []
        if "dac" in self.switches:
            indices, corner = card.indices(), overlays.dac_corner(display.size, scale)
            index, place = overlays.entry_at(display.mouse, display.size, scale), ""
            if index is not None:
                screen = screen._replace(frame=overlays.lit_up(frame, indices == index))
                pixel, place = None, f"{np.count_nonzero(indices == index)} pixels"
            elif pixel:
                index = int(indices[pixel[::-1]])
                place = "at {}, {}".format(*np.add(pixel, player.corner))
            panels.append((overlays.dac_panel(card.palette, index, scale), corner))
            if index is not None:
                text = overlays.readout(index, card.palette, player.reel.dac_bits, place, scale)
                panels.append((text, (display.size[0] - text.shape[1], len(panels[0][0]))))
        if "magnifier" in self.switches:
            pixel = pixel if display.mouse else (frame.shape[1] // 2, len(frame) // 2)
            if pixel:
                loupe = overlays.magnifier(frame, pixel, scale)
                beside = np.add(display.mouse or (0, 0), 16)
                x, y = np.where(
                    beside + len(loupe) > display.size, beside - 32 - len(loupe), beside
                ).tolist()
                panels.append((loupe, (x, y)))
        return [screen], panels
