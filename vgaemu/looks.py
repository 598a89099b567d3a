"""Looks: the mode, palette, method and dither of a period, under one name."""

from collections.abc import Mapping
from typing import Any

from . import checks
from .errors import OptionError
from .modes import find_mode
from .named_palettes import NAMED_PALETTES, named_palette

LOOKS: dict[str, dict[str, str]] = {
    # At full strength, error piles up where median cut left no entry, and comes out as specks.
    "1993": {"mode": "13h", "method": "median-cut", "dither": "floyd-steinberg:strength=0.85"},
    "windows": {"mode": "640x480", "palette": "windows", "dither": "bayer"},
    "ega": {"mode": "0Dh", "palette": "ega", "dither": "bayer:size=4"},
    "cga": {"mode": "0Dh", "palette": "cga", "dither": "bayer:size=4"},
}
_COMPUTED_PALETTE_OPTIONS = {"method", "base_palette", "sort"}
_MAY_NEED_256_COLORS = {"palette", "base_palette", "colors"}


def expand_look(given: Mapping[str, Any]) -> dict[str, Any]:
    """Replace the option `look` with its parts, except those that contradict other options."""
    options = {name: value for name, value in given.items() if value is not None}
    if "look" not in options:
        return options
    name = str(options.pop("look")).lower()
    if name not in LOOKS and name in NAMED_PALETTES:
        raise OptionError(f"{name} is a palette and not a look; use --palette {name}")
    look = dict(LOOKS[checks.one_of("look", name, LOOKS)])
    # `colors` is 256 in every call of `quantize` that does not name it.
    asked = options.keys() - ({"colors"} if options.get("colors") == 256 else set())
    if "palette" in asked:
        look.pop("method", None)
    if "palette" in look:
        max_colors = find_mode(options["mode"]).colors if "mode" in options else 256
        is_too_long = len(named_palette(look["palette"])) > max_colors
        if is_too_long or asked & {*_COMPUTED_PALETTE_OPTIONS, "colors"}:
            del look["palette"]
    if "size" in asked and options["size"] != "native":
        del look["mode"]
    elif look["mode"] == "0Dh" and asked & _MAY_NEED_256_COLORS:
        look["mode"] = "13h"  # the same size, with 256 colours
    return look | options
