"""`vgaemu demo`"""

import contextlib
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from .. import checks
from ..resources import folder
from .output import echo_table, say


def _scripts() -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder("demos").glob("*.py"))}


def _script(name: str) -> Path:
    scripts = _scripts()
    return scripts[checks.one_of("demo", name, scripts)]


@contextlib.contextmanager
def _as_a_script(arguments: list[str], settings: dict[str, object]) -> Iterator[None]:
    environment, argv = os.environ.copy(), sys.argv
    os.environ.update({name: str(value) for name, value in settings.items() if value})
    sys.argv = arguments
    try:
        yield
    finally:
        sys.argv = argv
        for name in settings:
            os.environ.pop(name, None)
        os.environ.update(environment)


def run_demo(
    name: str,
    pictures: Sequence[str] = (),
    frames: int | None = None,
    screenshot: str | None = None,
    unseen_frames: int | None = None,
) -> None:
    """With no screen and no `screenshot`, it saves one in the current folder and says so."""
    import runpy

    from ..files.clashes import refuse_overwriting
    from ..files.disk import unused_path
    from ..files.writing import check_png_name
    from ..monitor.display import has_screen

    script = _script(name)
    if pictures and "sys.argv" not in script.read_text("utf-8"):
        raise click.UsageError(f"the demo {name} takes no picture")
    is_stand_in = not screenshot and not has_screen()
    if is_stand_in:
        screenshot, frames = str(unused_path(f"vgaemu-{name}", ".png")), frames or unseen_frames
    if screenshot:
        check_png_name(screenshot)
        refuse_overwriting(pictures, [(name, screenshot)])
    with _as_a_script(
        [str(script), *pictures], {"VGAEMU_FRAMES": frames, "VGAEMU_SCREENSHOT": screenshot}
    ):
        runpy.run_path(str(script), run_name="__main__")
    if is_stand_in:
        say(f"there is no screen, so the picture is saved as {screenshot}")


@click.command(short_help="List the demos, or run one.")
@click.argument("name", required=False)
@click.argument("pictures", nargs=-1)
@click.option("--frames", type=click.IntRange(1), metavar="N", help="Stop after so many frames.")
@click.option("--screenshot", metavar="OUT.png", help="Save the last frame, with no window.")
@click.option("--source", is_flag=True, help="Print the demo's script instead of running it.")
def demo(
    name: str | None,
    pictures: tuple[str, ...],
    frames: int | None,
    screenshot: str | None,
    source: bool,
) -> None:
    """Each demo is a short lesson in one VGA technique. Escape ends it.

    palettes, clash and fade also take pictures of your own.

    \b
    Examples:
      vgaemu demo copper
      vgaemu demo palettes photo.jpg
    """
    if name is None:
        if frames or screenshot or source:
            raise click.UsageError(f"name a demo: {', '.join(_scripts())}")
        echo_table(
            (name, path.read_text("utf-8").splitlines()[0].strip('"'))
            for name, path in _scripts().items()
        )
    elif source:
        click.echo(_script(name).read_text("utf-8"), nl=False)
    else:
        run_demo(name, pictures, frames, screenshot)
