"""`vgaemu compare`"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .flags import FITTING, RAW_INPUT, flags, given
from .output import echo_table, progress_bar

if TYPE_CHECKING:
    from ..report.comparison import Comparison


def _listed(values: tuple[str, ...]) -> list[str]:
    """Commas part the names, except those between a name's own settings."""
    parts = ([v] if Path(v).is_file() else re.split(r",(?![\w-]+=)", v) for v in values)
    return list(dict.fromkeys(name.strip() for names in parts for name in names))


@click.command(short_help="Compare fixed and adaptive palettes on one picture.")
@click.argument("file")
@click.option("-o", "--output", metavar="OUT", help="A contact sheet (.png) or a page (.html).")
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON, with no window.")
@click.option(
    "--palette", multiple=True, metavar="NAMES", help="Fixed palettes or files, such as vga,web."
)
@click.option("--method", multiple=True, metavar="NAMES", help="Methods, such as kmeans,octree.")
@click.option("--dither", multiple=True, metavar="NAMES", help="Dithers for each.  [none,auto]")
@flags("colors", "space", "effort", "dac-bits", *FITTING, *RAW_INPUT)
def compare(file: str, output: str | None, as_json: bool, **options: Any) -> None:
    """Print the error of each palette and method, and show two at a time behind a wipe.

    Without --palette or --method, runs the usual fixed palettes and the classic methods.

    \b
    Examples:
      vgaemu compare photo.jpg -o page.html
      vgaemu compare photo.jpg --palette ega --method kmeans,octree --colors 16
    """
    from ..files.finding import refuse_overwriting
    from ..report.comparison import COLUMNS, Comparison, cells

    palettes, methods, dithers = (
        _listed(options.pop(name)) for name in ("palette", "method", "dither")
    )
    if output is not None:
        if Path(output).suffix.lower() not in (".png", ".html", ".htm"):
            raise click.UsageError(f"{output}: a comparison is written as .png or .html")
        refuse_overwriting([file, *palettes], [(file, output)])
    comparison = Comparison(Path(file), given(options))
    plans = comparison.plan(palettes, methods, dithers)
    bar = progress_bar(len(plans), "candidate")

    def counted() -> Iterator[Any]:
        for plan in plans:
            yield plan
            bar.update()
        bar.close()

    comparison.run(counted())
    if output is not None:
        _write(comparison, output)
    if as_json:
        click.echo(json.dumps([candidate.row() for candidate in comparison.candidates], indent=2))
    else:
        echo_table(
            [[title for title, _ in COLUMNS.values()], *map(cells, comparison.candidates)], 2
        )
    if output is None and not as_json:
        _show(comparison)


def _write(comparison: "Comparison", output: str) -> None:
    from ..files.disk import write_bytes
    from ..files.writing import save_true_color
    from ..report.page import web_page
    from ..report.sheet import contact_sheet

    if output.lower().endswith(".png"):
        save_true_color(contact_sheet(comparison), output)
    else:
        write_bytes(output, web_page(comparison))


def _show(comparison: "Comparison") -> None:
    from ..monitor.display import has_screen
    from ..monitor.wipe import Wipe
    from ..picture import TrueColor

    if has_screen():
        pictures = [
            (f"{c.label}, seen error {c.errors.seen:.2f}", c.picture) for c in comparison.candidates
        ]
        original = ("original", TrueColor(comparison.original))
        Wipe([*pictures, original], comparison.aspect, comparison.rivals()).run(
            comparison.path.name
        )
