"""Results go to stdout; progress, warnings and errors to stderr."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

import click


def say(message: str) -> None:
    line = "vgaemu: " + " ".join(message.splitlines())
    click.echo("\r\033[K" * sys.stderr.isatty() + line, err=True)  # over any progress bar


class _NoBar:
    def update(self) -> None:
        pass

    close = update


def progress_bar(total: int, unit: str) -> Any:
    if total < 2 or not sys.stderr.isatty():
        return _NoBar()
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, leave=False)


def echo_table(rows: Iterable[Sequence[object]], text_columns: int = 99) -> None:
    """The columns after the first `text_columns` are set to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        click.echo("  ".join(padded).rstrip())
