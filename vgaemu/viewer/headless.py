"""`vgaemu view` with no window: screenshots and recordings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .. import checks
from ..conversion.plan import is_folder_target
from ..errors import FileError, OptionError, VgaemuError, warn
from ..files.overwrite import refuse_overwriting
from ..files.reader import find_video_container
from ..files.streams import PathOrStream, as_target
from ..inputs.files import Input
from ..monitor import clips
from ..monitor.screenshots import check_screenshot_name, save_screenshot
from ..progress import count_steps
from .loader import Loader
from .player import Player
from .recording import ScreenSettings, record_clip

_MAX_RECORDING_SECONDS = 600


@dataclass(frozen=True)
class Export:
    screenshot: str | None
    """The path of a file, or of a folder for several screenshots."""
    record: str | None
    seconds: float | None
    screen: ScreenSettings
    raw: bool

    def run(self, loader: Loader, inputs: Sequence[Input], report: Callable[[str], None]) -> int:
        """Write the recording and the screenshots, and return how many screenshots failed.

        If one of several files fails, `report` gets the message and the others are still saved.
        """
        shots, failures = self._screenshot_paths(inputs), 0
        outputs: list[tuple[object, PathOrStream]] = [*shots.items()]
        outputs += [("the recording", Path(self.record))] if self.record else []
        refuse_overwriting([*(source.path for source in inputs), *loader.palette_files], outputs)
        if self.record:
            self._record(loader, inputs, self.record)
        with count_steps(len(shots), "file") as advance:
            for source, path in shots.items():
                try:
                    player = _load_player(loader, source, full_screen=self.raw)
                    save_screenshot(
                        player.signal().frame if self.raw else self.screen.render(player), path
                    )
                except VgaemuError as error:
                    if len(shots) == 1:
                        raise
                    report(str(error) if isinstance(error, FileError) else f"{source}: {error}")
                    failures += 1
                advance()
        return failures

    def _screenshot_paths(self, inputs: Sequence[Input]) -> dict[Input, PathOrStream]:
        if not self.screenshot:
            return {}
        target = as_target(self.screenshot)
        if isinstance(target, Path) and is_folder_target(self.screenshot, target):
            return {source: target / f"{source.name}.png" for source in inputs}
        if len(inputs) > 1:
            raise OptionError(f"{target}: {len(inputs)} screenshots need a folder, such as shots/")
        check_screenshot_name(target)
        return {inputs[0]: target}

    def _record(self, loader: Loader, inputs: Sequence[Input], path: str) -> None:
        if len(inputs) > 1:
            raise OptionError(
                f"--record takes one picture, not {len(inputs)}; "
                "`vgaemu convert FILES --size 640x480 --fps 1 -o show.gif` joins them first"
            )
        is_video = find_video_container(inputs[0].path) is not None
        if self.seconds is not None and not is_video:
            checks.number("seconds", self.seconds, clips.MIN_FRAME_SECONDS, _MAX_RECORDING_SECONDS)
        clips.check_clip(path, self.screen.crt and not self.screenshot)
        if self.screen.size and clips.is_indexed(path) and not self.screenshot:
            raise OptionError(f"{path} keeps the card's own frames; drop --screen-size")
        player = _load_player(
            loader, inputs[0], full_screen=clips.is_indexed(path) and not is_video
        )
        if not (player.is_animated or player.file.decoded.clip):
            raise OptionError(f"{inputs[0]}: nothing in it moves; add --cycle, or use --screenshot")
        record_clip(player, path, self.screen, self.seconds)


def _load_player(loader: Loader, source: Input, full_screen: bool) -> Player:
    choices = loader.choices.with_full_screen() if full_screen else loader.choices
    player = Player(loader.load(source, choices))
    if player.visible.size != player.picture.size:
        warn(
            "its {}x{} pixels do not fit the screen, so only a part is saved; "
            "give a larger --mode, or use convert".format(*player.picture.size),
            source,
        )
    return player
