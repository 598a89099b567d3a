"""`vgaemu view`"""

from typing import Any

import click

from .flags import (
    ENTRIES,
    FITTING,
    PALETTE_FILES,
    QUANTIZING,
    RAW_INPUT,
    TRANSPARENCY,
    flags,
    given,
)


@click.command(short_help="Show pictures on an emulated VGA screen.")
@click.argument("files", nargs=-1, required=True)
@click.option("--crt", is_flag=True, help="Scan lines, a shadow mask and a glow.")
@click.option("--screenshot", metavar="OUT.png", help="Save the 4:3 screen, with no window.")
@click.option("--raw", is_flag=True, help="Make that the card's own frame instead.")
@click.option(
    "--cycle", multiple=True, metavar="A-B[:RATE]", help="Cycle these entries.  [10 a second]"
)
@click.option("--record", metavar="OUT.gif", help="Save the motion, with no window.")
@click.option("--seconds", type=float, metavar="N", help="How long to record.  [one loop]")
@flags(*FITTING, *QUANTIZING, *ENTRIES, *TRANSPARENCY, *RAW_INPUT, *PALETTE_FILES)
def view(
    files: tuple[str, ...], crt: bool, raw: bool, cycle: tuple[str, ...], **options: Any
) -> None:
    """Show files or a folder, in 640x480 unless --mode is given.

    The keys m, q, d and p step the mode, quantizer, dither and fixed palette; h shows the other
    keys, and Escape quits.

    \b
    Examples:
      vgaemu view photo.jpg --mode 13h --crt
      vgaemu view waterfall.lbm --record waterfall.gif
    """
    from ..monitor.viewer.showing import Showing

    screenshot, record, seconds = (
        options.pop(name) for name in ("screenshot", "record", "seconds")
    )
    problems = {
        "--raw is a kind of --screenshot; give that too": raw and not screenshot,
        "--raw is the card's frame, before any monitor; drop --crt": raw and crt,
        "--record keeps the card's 256 colours; drop --crt": record and crt and not screenshot,
        "--seconds is the length of --record; give that too": seconds is not None and not record,
    }
    for problem, present in problems.items():
        if present:
            raise click.UsageError(problem)
    showing = Showing(files, given(options), cycle)
    if screenshot or record:
        showing.save(screenshot, record, "raw" if raw else "crt" if crt else "plain", seconds)
    else:
        showing.open_window(crt)
