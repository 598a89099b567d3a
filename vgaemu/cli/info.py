"""`vgaemu info`"""

from typing import Any

import click

from ..errors import VgaemuError
from .flags import RAW_INPUT, flags
from .output import echo_table, quiet_flag, say


@click.command(short_help="Describe files, or list the modes, methods, dithers and formats.")
@click.argument("files", nargs=-1)
@flags(*RAW_INPUT, "palette-bits")
@quiet_flag
def info(files: tuple[str, ...], **options: Any) -> None:
    """Say what each file holds; with none, list everything that has a name.

    \b
    Examples:
      vgaemu info
      vgaemu info title.lbm game.pal
    """
    from dataclasses import replace

    from ..api.options import check_options, input_hints
    from ..files.finding import find_pictures
    from ..files.reading import read_any
    from ..report.descriptions import catalogue, describe

    if not files:
        for heading, rows in catalogue().items():
            click.echo(heading)
            echo_table(("", *row) for row in rows)
            click.echo()
        return
    hints = input_hints(check_options({}), options["input_size"], options["input_palette"])
    failed = False
    for path in find_pictures(files, raw=hints.size is not None)[0]:
        try:
            contents = read_any(path, replace(hints, bits=options["palette_bits"]))
        except VgaemuError as error:
            failed = True
            say(str(error))
        else:
            click.echo(f"{path}: {contents.kind}")
            echo_table(("", *fact) for fact in describe(contents))
    if failed:
        raise click.exceptions.Exit(1)
