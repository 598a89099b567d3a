"""What `vgaemu view` was asked to show, in a window or into files."""

import re
from collections.abc import Sequence
from typing import Any

from ... import checks
from ...api.options import input_hints
from ...errors import OptionError
from ...files.clashes import refuse_overwriting
from ...files.finding import find_pictures
from ...files.writing import check_png_name, save_frames, save_true_color
from ...picture import Cycle
from ..display import Display
from .app import Viewer
from .choices import Choices
from .player import Player
from .reel import Loader

_LONGEST_RECORDING = 600


def parse_cycle(text: str) -> Cycle:
    match = re.fullmatch(r"(\d+)-(\d+)(?::(-?)(\d+\.?\d*))?", text)
    if not match:
        raise OptionError(
            f"a cycle is like 32-47, or 32-47:-15 for 15 steps a second backwards, not {text!r}"
        )
    return Cycle(int(match[1]), int(match[2]), float(match[4] or 10), bool(match[3]))


class Showing:
    def __init__(
        self, names: Sequence[str], options: dict[str, Any], cycles: Sequence[str]
    ) -> None:
        self.options = {"mode": "640x480"} | options
        raw = self.options.pop("input_size", None), self.options.pop("input_palette", None)
        self.choices = Choices(self.options)
        self.loader = Loader(
            input_hints(self.choices.options(), *raw), tuple(map(parse_cycle, cycles))
        )
        self.paths = find_pictures(names, raw=raw[0] is not None)[0]

    def open_window(self, crt: bool) -> None:
        if len(self.paths) == 1 and not self.paths[0].exists():  # most likely a slip of the keys
            self.loader.load(self.paths[0], self.choices)
        with Display(
            "vgaemu", (1280, 960), "add --screenshot OUT.png to get a picture of it"
        ) as display:
            Viewer(display, self.paths, self.choices, self.loader, crt).run()

    def save(
        self, screenshot: str | None, record: str | None, look: str, seconds: float | None
    ) -> None:
        """`look` is raw, plain or crt."""
        from .. import scaling

        if len(self.paths) > 1:
            raise OptionError(f"--screenshot and --record take one picture, not {len(self.paths)}")
        if screenshot:
            check_png_name(screenshot)
        if record and not record.lower().endswith((".gif", ".flc", ".fli")):
            raise OptionError(f"{record}: a recording is a .gif or .flc")
        if seconds is not None:
            checks.number("seconds", seconds, 0.02, _LONGEST_RECORDING)
        outputs = [("the screen", path) for path in (screenshot, record) if path]
        refuse_overwriting(
            [*self.paths, self.options.get("palette"), self.options.get("base_palette")], outputs
        )
        player = Player(self.loader.load(self.paths[0], self.choices))
        frame = player.card.frame()
        if record:
            save_frames(player.recording(seconds), record)
        if screenshot:
            if look != "raw":
                frame = scaling.screenshot(frame, player.card.scan_lines, look == "crt")
            save_true_color(frame, screenshot)
