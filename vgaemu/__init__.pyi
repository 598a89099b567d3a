# What `__init__.py` loads lazily, for editors and type checkers.

from .api.diffusing import diffusion_steps as diffusion_steps
from .api.measuring import measure_error as measure_error
from .api.quantizing import load_frames as load_frames
from .api.quantizing import quantize as quantize
from .api.quantizing import quantize_frames as quantize_frames
from .api.quantizing import shared_palette as shared_palette
from .api.sources import sample_picture as sample_picture
from .api.steps import MethodStep as MethodStep
from .api.steps import method_steps as method_steps
from .api.watershed import Watershed as Watershed
from .assets.batch import convert as convert
from .assets.tables import blend_table as blend_table
from .assets.tables import doom_colormap as doom_colormap
from .assets.tables import fade_table as fade_table
from .assets.tables import light_table as light_table
from .assets.tables import quake_colormap as quake_colormap
from .card.vga import VGA as VGA
from .color.measures import ErrorMeasures as ErrorMeasures
from .errors import DisplayError as DisplayError
from .errors import FileError as FileError
from .errors import OptionError as OptionError
from .errors import VgaemuError as VgaemuError
from .errors import VgaemuWarning as VgaemuWarning
from .files.reading import load_palette as load_palette
from .files.reading import load_rgba as load_rgba
from .files.writing import save_frames as save_frames
from .monitor.window import Window as Window
from .palette import Palette as Palette
from .picture import Cycle as Cycle
from .picture import Picture as Picture
from .quantizers.watershed.maps import WatershedMap as WatershedMap
from .report.rows import compare as compare

__version__: str
