"""`vgaemu convert`"""

from typing import Any, cast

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
from .output import progress_bar, say


@click.command(short_help="Convert pictures to indexed files, source code or a DOS program.")
@click.argument("files", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="OUT", help="A file, or a folder.")
@click.option("--format", metavar="NAME", help="Instead of OUT's suffix.  [png for a folder]")
@flags(*QUANTIZING)
@click.option("--shared-palette", is_flag=True, help="One palette for all the files.")
@flags(*ENTRIES, *TRANSPARENCY, *FITTING, "size", "tile")
@click.option("--frame", type=int, metavar="N", help="Take one frame of an animation, from 0.")
@click.option("--fps", type=float, metavar="N", help="Frames a second.  [the file's own, else 10]")
@click.option("--save-palette", metavar="FILE", help="Also write the palette.")
@click.option("--palette-format", metavar="NAME", help="Instead of that file's suffix.")
@flags(*RAW_INPUT, *PALETTE_FILES)
@click.option("-v", "--verbose", is_flag=True, help="Print each picture's error measures.")
def convert(files: tuple[str, ...], output: str, verbose: bool, **options: Any) -> None:
    """Convert files, folders or patterns. `vgaemu info` lists the formats, methods and dithers.

    The size stays, and an indexed file keeps its indices and palette, unless an option asks
    otherwise. OUT is a folder if there are several inputs or it has no suffix; but several inputs
    and a .gif or .flc make an animation.

    \b
    Examples:
      vgaemu convert photo.jpg --mode 13h -o SHOW.COM
      vgaemu convert sprites --shared-palette --format pcx -o out
    """
    from ..assets.batch import Batch, ConvertOptions, Outcome

    batch = Batch(files, output, cast(ConvertOptions, given(options)))
    bar, failures = progress_bar(len(batch.tasks), "file"), []

    def report(outcome: Outcome) -> None:
        if isinstance(outcome.result, Exception):
            failures.append(outcome)
            say(str(outcome.result))
        elif verbose:
            from ..api.measuring import error_of

            frame, picture = outcome.result
            heading = "{}: {}x{}, {} colours".format(
                outcome.task.target, *picture.size, len(picture.palette)
            )
            click.echo(f"{heading}\n{error_of(picture, frame, batch.options)}")
        bar.update()

    try:
        batch.run(report)
    finally:
        bar.close()
    if failures:
        if len(batch.tasks) > 1:
            say(f"converted {len(batch.tasks) - len(failures)} of {len(batch.tasks)} files")
        raise click.exceptions.Exit(1)
