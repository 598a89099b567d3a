"""Flags that several commands share, so that they mean the same in each."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

# name: (metavar, type, help)
_FLAGS: dict[str, tuple[str, type, str]] = {
    "look": ("NAME", str, "A period's mode, palette and dither: 1993, windows, ega or cga."),
    "colors": ("N", int, "At most this many entries, 2 to 256.  [256]"),
    "method": ("NAME", str, "How to choose them, such as wu or mmcq:bits=6.  [kmeans]"),
    "palette": ("NAME|FILE", str, "Map to this palette instead: a file, a name, or 0f380f,9bbc0f."),
    "dither": ("NAME", str, "Such as none, floyd-steinberg or bayer:size=4.  [auto]"),
    "space": ("NAME", str, "Where colours are matched: oklab, rgb, yuv or yiq.  [the method's]"),
    "effort": ("NAME", str, "fast, normal or best.  [normal]"),
    "dac-bits": ("6|8", int, "6 rounds colours as a VGA did; 8 keeps them exact.  [6]"),
    "brightness": ("N", float, "A factor: 1.3 is brighter, 0.7 darker.  [1]"),
    "contrast": ("N", float, "A factor: 0 gives plain grey.  [1]"),
    "saturation": ("N", float, "A factor: 0 gives black and white, 1.5 vivid colours.  [1]"),
    "base-palette": ("NAME|FILE", str, "Keep this palette, but for the --free entries."),
    "free": ("RANGES", str, "The entries of --base-palette that may change, such as 64-95."),
    "use": ("RANGES", str, "The only indices that may be used, such as 0-223,255."),
    "sort": ("NAME", str, "Order computed entries by brightness, or into ramps."),
    "transparent-index": (
        "N|none",
        str,
        "Transparent pixels' index, which may be past the palette's end.  [the file's own, else 0]",
    ),
    "key-color": ("COLOUR", str, "A colour that means transparent, such as ff00ff."),
    "key-tolerance": ("N", int, "How far each channel may differ from it, as in a JPEG.  [0]"),
    "key-index": ("N", int, "An indexed input's entry that means transparent."),
    "alpha-threshold": ("N", int, "Less alpha than this is transparent.  [128]"),
    "matte": ("COLOUR", str, "Blend soft edges with this colour first."),
    "background": ("COLOUR", str, "Flatten onto this colour, so that nothing is transparent."),
    "mode": ("MODE", str, "Fit the screen of a mode, such as 13h, x or 800x600."),
    "size": ("WxH", str, "Fit this size, or 96x, x64 or 400%; native undoes an enlargement."),
    "crop": ("WxH+X+Y", str, "Take only this part, before anything else."),
    "start": ("TIME", str, "Begin this far into a video or animation, such as 2.5 or 1:30.  [0]"),
    "seconds": ("TIME", str, "Take only this much of it."),
    "fps": ("N", float, "Frames a second; a video keeps its speed.  [the file's own, else 10]"),
    "exact": ("", bool, "Change no colour, and fail if that cannot be done."),
    "ignore-profile": ("", bool, "Take the stored colours, whatever the ICC profile says."),
    "fit": ("NAME", str, "Add bars (contain), crop (cover) or stretch.  [contain]"),
    "resample": ("NAME", str, "smooth, or nearest for pixel art.  [smooth]"),
    "pixel-aspect": ("W:H", str, "The shape of the input's pixels, such as 5:6.  [the file's]"),
    "tile": ("WxH", str, "Keep equal tiles of this size equal."),
    "layer": ("NAME", str, "Draw only this layer or group of an Aseprite file; may be repeated."),
    "tag": ("NAME", str, "Take only the frames of this tag."),
    "input-size": ("WxH", str, "Read the input as raw indices of this size."),
    "input-palette": ("NAME|FILE", str, "The palette of a raw or BSAVE input."),
    "palette-bits": ("6|8", int, "Bits a channel in a raw palette file.  [guessed]"),
    "palette-number": ("N", int, "Which of PLAYPAL's palettes, 0 to 13.  [0]"),
}
QUANTIZING = ("colors", "method", "palette", "dither", "space", "effort", "dac-bits")
FIDELITY = ("exact", "ignore-profile")
TONE = ("brightness", "contrast", "saturation")
ENTRIES = ("base-palette", "free", "use", "sort")
TRANSPARENCY = (
    "transparent-index",
    "key-color",
    "key-tolerance",
    "key-index",
    "alpha-threshold",
    "matte",
    "background",
)
FITTING = ("mode", "fit", "resample", "pixel-aspect")
SELECTION = ("layer", "tag")
PART = ("start", "seconds")
RAW_INPUT = ("input-size", "input-palette")
PALETTE_FILES = ("palette-bits", "palette-number")


def flags(*names: str) -> Callable[[Command], Command]:
    """Return a decorator that adds these shared flags to a command."""

    def decorate(command: Command) -> Command:
        for name in reversed(names):
            metavar, kind, about = _FLAGS[name]
            takes: dict[str, Any] = {"metavar": metavar, "type": kind, "multiple": name == "layer"}
            if kind is bool:
                takes = {"is_flag": True, "default": None}
            command = click.option(f"--{name}", help=about, **takes)(command)
        return command

    return decorate


def collect_options(options: dict[str, Any]) -> dict[str, Any]:
    """Return the flags that were set. --palette-bits and -number go into each `PaletteFile`."""
    chosen = {name: value for name, value in options.items() if value not in (None, ())}
    bits, number = chosen.pop("palette_bits", None), chosen.pop("palette_number", None)
    if bits is not None or number is not None:
        from ..files.reader import PaletteFile
        from ..named_palettes import NAMED_PALETTES

        names = ("palette", "base_palette", "input_palette")
        files = [name for name in names if chosen.get(name, "vga") not in NAMED_PALETTES]
        if not files:
            raise click.UsageError("--palette-bits and --palette-number need a palette file")
        chosen |= {name: PaletteFile(chosen[name], bits, number or 0) for name in files}
    return chosen
