"""A 256-colour VGA and SuperVGA display, and quantizers made for its 18-bit DAC.

The names in `__all__` are the public interface; every submodule is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

if TYPE_CHECKING:
    from .assets.batch import convert as convert
    from .assets.tables import blend_table as blend_table
    from .assets.tables import doom_colormap as doom_colormap
    from .assets.tables import fade_table as fade_table
    from .assets.tables import light_table as light_table
    from .card.vga import VGA as VGA
    from .color.measures import ErrorMeasures as ErrorMeasures
    from .errors import DisplayError as DisplayError
    from .errors import FileError as FileError
    from .errors import OptionError as OptionError
    from .errors import VgaemuError as VgaemuError
    from .errors import VgaemuWarning as VgaemuWarning
    from .formats.reading import load_palette as load_palette
    from .formats.reading import load_rgba as load_rgba
    from .formats.writing import save_frames as save_frames
    from .monitor.window import Window as Window
    from .palette import Palette as Palette
    from .picture import Cycle as Cycle
    from .picture import Picture as Picture
    from .pipeline.regions import Watershed as Watershed
    from .pipeline.series import load_frames as load_frames
    from .pipeline.series import quantize_frames as quantize_frames
    from .pipeline.series import shared_palette as shared_palette
    from .pipeline.sources import sample_picture as sample_picture
    from .pipeline.stills import measure_error as measure_error
    from .pipeline.stills import quantize as quantize

# Each name is imported on first use, so that `import vgaemu` and `--help` are instant.
_HOMES = {
    "assets.batch": ["convert"],
    "assets.tables": ["blend_table", "doom_colormap", "fade_table", "light_table"],
    "card.vga": ["VGA"],
    "color.measures": ["ErrorMeasures"],
    "errors": ["DisplayError", "FileError", "OptionError", "VgaemuError", "VgaemuWarning"],
    "formats.reading": ["load_palette", "load_rgba"],
    "formats.writing": ["save_frames"],
    "monitor.window": ["Window"],
    "palette": ["Palette"],
    "picture": ["Cycle", "Picture"],
    "pipeline.regions": ["Watershed"],
    "pipeline.series": ["load_frames", "quantize_frames", "shared_palette"],
    "pipeline.sources": ["sample_picture"],
    "pipeline.stills": ["measure_error", "quantize"],
}
__all__ = [
    "VGA", "Cycle", "DisplayError", "ErrorMeasures", "FileError", "OptionError", "Palette",
    "Picture", "VgaemuError", "VgaemuWarning", "Watershed", "Window", "blend_table", "convert",
    "doom_colormap", "fade_table", "light_table", "load_frames", "load_palette", "load_rgba",
    "measure_error", "quantize", "quantize_frames", "sample_picture", "save_frames",
    "shared_palette",
]  # fmt: skip


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _load(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f"{__name__}.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # or type checkers would accept any name
    __getattr__ = _load
