"""The public `VGA` class: the bus, plus shortcuts that change the same state as the ports do."""

import io
import math
import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from .. import checks
from ..arrays import Ints, U8Array
from ..errors import OptionError
from ..modes import find_card_mode
from ..palette import FadedPalette, Palette
from ..picture import Picture, alpha_of, center_on_black, opaque_mask
from .attribute import COLOR_SELECT
from .beam import draw_still
from .bios.configuration import count_pages
from .bios.cursor import show_page
from .bus import Bus
from .drawing import check_indices, draw_block, draw_text, to_pixel
from .virtual_screen import VirtualScreen, virtual_screen_of

if TYPE_CHECKING:
    from ..api.card_sources import Source

_BORDER = 8
_NOTEBOOK_WIDTH = 640  # at least


def _import_sources() -> Any:
    """A program that only has indices and palettes does not wait for the pipeline to load."""
    from ..api import card_sources

    return card_sources


def _is_picture(source: object) -> bool:
    """Whether it has colours of its own: an RGB array, a file, a Pillow image or a Surface."""
    if isinstance(source, np.ndarray):
        return source.ndim == 3
    is_file = isinstance(source, str | os.PathLike) or hasattr(source, "read")
    return is_file or isinstance(source, Image.Image) or hasattr(source, "get_bitsize")


class VGA(Bus):
    """A VGA card with VESA extensions and 4 MB of memory. A `Window` or `render` shows it.

    `show`, `draw`, `text`, `pixels` and `set_palette` are the easy way in. `outb`, `write` and
    `int10` change the same state as a DOS program would.

    Args:
        mode: A number ("13h", 0x101), a letter ("x"), a size ("640x480") or "text".
            The default is 320x200 in 256 colours, whose pixels are a fifth taller than wide.
            Mode "x" is 320x240, with square pixels.

    Raises:
        OptionError: The mode is unknown.

    >>> card = vgaemu.VGA("13h")
    >>> card.pixels[50:150, 100:220] = 14
    """

    def __init__(self, mode: str | int = "13h") -> None:
        super().__init__(find_card_mode(mode))
        self._fade: tuple[bytes, U8Array] | None = None  # the DAC as faded, and its colours before

    def set_mode(self, mode: str | int, *, dac_bits: int = 6) -> None:
        """Change the mode. This clears the screen, and loads the usual palette.

        Args:
            mode: A number ("13h", 0x101), a letter ("x"), a size ("640x480") or "text".
            dac_bits: The bits of each red, green and blue in the palette: 6, or 8.

        Raises:
            OptionError: The mode is unknown.

        >>> card.set_mode("640x480")
        """
        checks.one_of("dac_bits", dac_bits, (6, 8))
        self._bios.set_mode(find_card_mode(mode))
        self._chips.dac.bits = dac_bits
        self._beam.restart(self.time)

    @property
    def size(self) -> tuple[int, int]:
        """The (width, height) of the screen.

        >>> card.size
        (320, 200)
        """
        return virtual_screen_of(self._chips).screen_size

    @property
    def scan_lines(self) -> int:
        """The number of lines that the monitor draws: two for each row in mode 13h.

        >>> card.scan_lines
        400
        """
        return self._beam.timing.visible_lines

    @property
    def refresh_rate(self) -> float:
        """The frames per second that the registers give.

        >>> round(card.refresh_rate)
        70
        """
        return self._beam.timing.line_rate / self._beam.timing.total_lines

    @property
    def palette(self) -> Palette:
        """The `Palette` of all 256 colours that the card has now.

        >>> card.palette[15]
        (255, 255, 255)
        """
        return Palette(self._chips.dac.rgb)

    def set_palette(
        self, palette: Palette | str | os.PathLike[str] | ArrayLike, first: int = 0
    ) -> None:
        """Load colours into the DAC. Pixels that have their indices change at once.

        In text and 16-colour modes, the attribute palette maps pixel values to DAC entries. If all
        the loaded entries are below 16, it is set so that pixel value n shows entry n for each.

        Args:
            palette: A `Palette`, a name such as "web", a path, or n × 3 values of 0 to 255.
            first: The index of the first colour to replace.

        Raises:
            OptionError: The palette is unknown, or runs past index 255.

        >>> card.set_palette("gameboy")
        >>> card.set_palette([(255, 0, 0)], first=4)
        >>> card.set_palette(picture.palette.faded(0.5))  # one step of a fade
        """
        if isinstance(palette, str | os.PathLike):
            find = _import_sources().find_palette
            palette = find("palette", palette, self._chips.dac.bits, self._color_count)
        colors = palette if isinstance(palette, Palette) else Palette(palette)
        checks.whole_number("first", first, 0, 256 - len(colors))
        self._catch_up()
        self._chips.dac.write_block(first, colors.rgb if self._chips.dac.bits == 8 else colors.dac)
        self._fade = None
        if isinstance(colors, FadedPalette):
            unfaded = self._chips.dac.rgb.copy()
            unfaded[first : first + len(colors)] = colors.unfaded.rgb
            self._fade = self._chips.dac.rgb.tobytes(), unfaded
        if first + len(colors) <= 16 and not self._chips.graphics.shifts_256_colors:
            self._set_identity_palette(range(first, first + len(colors)))

    def _set_identity_palette(self, values: range) -> None:
        for value in values:
            self._chips.attribute[value] = value
        self._chips.attribute[COLOR_SELECT] = 0
        self._on_registers_changed(affects_timing=False)

    def _require_graphics(self, member: str) -> VirtualScreen:
        """Return the virtual screen. In a text mode, raise an error that names `member`."""
        if self._chips.shows_text:
            raise OptionError(
                f"{member} needs a graphics mode, such as 13h; in a text mode, write() characters "
                "to B8000h or use int10()"
            )
        return VirtualScreen(self._chips)

    @property
    def _color_count(self) -> int:
        return 256 if self._chips.graphics.shifts_256_colors else min(16, self._bios.mode.colors)

    @property
    def _unfaded_colors(self) -> U8Array:
        """The colour of each pixel value, as it was before any fade that is under way."""
        rgb = self._chips.dac.rgb
        if self._fade and self._fade[0] == rgb.tobytes():
            rgb = self._fade[1]
        return rgb[self._chips.dac_indices[: self._color_count]]

    def show(self, picture: "Source") -> None:
        """Load a picture's palette, and put the picture in the middle of the screen, on black.

        Args:
            picture: A `Picture`. Any other kind that `quantize` takes is quantized first, and
                made smaller if it does not fit. That chooses a new palette each time, so for a
                game's frames, `quantize` them with a fixed `palette` and `dither="bayer"`.

        Raises:
            OptionError: A `Picture` is too large or has too many colours for the mode.

        >>> card.show(vgaemu.quantize("photo.jpg", mode="13h"))
        """
        virtual = self._require_graphics("show")
        if not isinstance(picture, Picture):
            if not _is_picture(picture):
                raise OptionError("show needs a picture with its colours; draw takes bare indices")
            picture = _import_sources().fit_to_mode(picture, self._bios.mode, self._chips.dac.bits)
        screen, colors = virtual.screen_size, self._color_count
        if (
            picture.size[0] > screen[0]
            or picture.size[1] > screen[1]
            or picture.indices.max() >= colors
        ):
            raise OptionError(
                f"{picture!r} is too much for a screen of {screen[0]}x{screen[1]} in {colors} "
                "colours; fit it with quantize(…, mode=…)"
            )
        picture = center_on_black(picture, screen, colors)
        self._catch_up()
        virtual.draw(virtual.start, picture.indices)
        self.set_palette(picture.palette)
        self._set_identity_palette(range(16))

    @property
    def pixels(self) -> U8Array:
        """The screen's indices as a writable array, height × width.

        Raises:
            OptionError: The mode does not have 256 colours; use `draw` then.

        >>> card.pixels[:] = 1  # clears the screen
        >>> card.pixels[10:20, 30:90] = 4  # a rectangle
        """
        self._catch_up()
        virtual = self._require_graphics("pixels")
        return virtual.view(virtual.start, virtual.screen_size)

    def page(self, number: int) -> U8Array:
        """Return an array like `pixels` for one of the screen-sized pages of video memory.

        Args:
            number: The page, from 0.

        Raises:
            OptionError: The mode has no such page, or does not have 256 colours.

        >>> card.set_mode("x")
        >>> card.page(1)[:] = 4
        """
        self._catch_up()
        virtual = self._require_graphics("page")
        return virtual.view(self._page_top_of(virtual, number) * virtual.width, virtual.screen_size)

    def flip(self, number: int) -> None:
        """Show a page, from the next retrace on. In a text mode, the pages are the BIOS's.

        Args:
            number: The page, from 0.

        Raises:
            OptionError: The mode has no such page.

        >>> card.set_mode("x")
        >>> card.flip(1)
        """
        if self._chips.shows_text and self._bios.mode.is_text:
            number = checks.whole_number("the page", number, 0, count_pages(self._bios) - 1)
            self.scroll(0, 0)
            show_page(self._bios, number)
            self._on_registers_changed(affects_timing=False)
        else:
            self.scroll(0, self._page_top_of(virtual_screen_of(self._chips), number))

    @staticmethod
    def _page_top_of(virtual: VirtualScreen, number: int) -> int:
        rows = virtual.screen_size[1]
        return rows * checks.whole_number("the page", number, 0, virtual.height // rows - 1)

    def set_virtual_width(self, width: int) -> tuple[int, int]:
        """Make the picture in memory wider than the screen, for `scroll` to move over.

        Args:
            width: The least width, in pixels.

        Returns:
            The (width, height) of this virtual screen.

        Raises:
            OptionError: Video memory is too small for that.

        >>> vgaemu.VGA("x").set_virtual_width(640)[0]
        640
        """
        offset = virtual_screen_of(self._chips).find_offset(
            checks.whole_number("width", width, 1, 65535)
        )
        if offset is None:
            raise OptionError(f"video memory cannot hold a screen {width} pixels wide in this mode")
        self._catch_up()
        self._chips.crtc.offset = offset
        self._on_registers_changed(affects_timing=False)
        virtual = virtual_screen_of(self._chips)
        return virtual.width, virtual.height

    def draw(self, indices: "ArrayLike | Source", x: float = 0, y: float = 0) -> None:
        """Draw a sprite. Transparent pixels are left alone, and what lies outside is clipped.

        The palette does not change.

        Args:
            indices: A `Picture`, a 2-D array, or an indexed Pillow image. Its indices are copied,
                so quantize a sprite with `palette=card.palette`. A Surface, a file, or RGB or RGBA
                is matched to the card's colours (as they were before a fade), which is slower.
            x: The left edge, on the virtual screen. A fraction is rounded down.
            y: The top edge, likewise.

        Raises:
            OptionError: An index is too high for the mode, or it is a text mode.

        >>> sprite = vgaemu.quantize("photo.jpg", size="32x", palette=card.palette)
        >>> card.draw(sprite, 10.5, -4)
        """
        virtual, source = self._require_graphics("draw"), indices
        if isinstance(source, Image.Image) and len(source.getbands()) == 1:  # these are indices
            if source.mode == "P" and source.has_transparency_data:
                source = _import_sources().to_frame(source)
        elif _is_picture(source):
            source = _import_sources().match_to_palette(source, Palette(self._unfaded_colors))
        if isinstance(source, Picture):
            block = source.indices
            opaque = None if alpha_of(source) is None else opaque_mask(source)
        else:
            block, opaque = np.asarray(source), None
        check_indices(block, opaque, self._color_count)
        self._catch_up()
        draw_block(virtual, block, opaque, to_pixel(x, y))

    def text(self, text: str, x: float, y: float, index: int | None = None) -> None:
        """Write with the card's own font, on whatever is there already.

        Args:
            text: One line or several. A letter is 8 pixels wide, and 8 high in modes of under 350
                rows, 14 with 350 and else 16. One that code page 437 lacks loses its accent, or
                becomes "?".
            x: The left edge.
            y: The top edge.
            index: The letters' colour. By default the palette's lightest, or 15 if all are alike.

        Raises:
            OptionError: The index is too high for the mode, or it is a text mode.

        >>> card.text("Score: 42", 4, 4, 14)
        """
        virtual = self._require_graphics("text")
        if index is None:
            lumas = self._unfaded_colors @ (3, 6, 1)
            index = int(lumas.argmax()) if np.ptp(lumas) else min(15, len(lumas) - 1)
        index = checks.whole_number("index", index, 0, self._color_count - 1)
        self._catch_up()
        draw_text(virtual, str(text), index, to_pixel(x, y))

    def scroll(self, x: int, y: int) -> None:
        """Put a pixel of the virtual screen at the top left, by start address and panning.

        Panning acts at once and the start address at retrace, so call it after `wait_blanking`, as
        the body of a `Window`'s loop is.

        Args:
            x: The pixel's column.
            y: Its row.

        Raises:
            OptionError: The pixel lies outside the virtual screen.

        >>> card.set_mode("x")
        >>> card.scroll(0, 100)
        """
        virtual = virtual_screen_of(self._chips)
        x = checks.whole_number("x", x, 0, max(0, virtual.width - 1))
        y = checks.whole_number("y", y, 0, max(0, virtual.height - 1))
        self._catch_up()
        virtual.scroll(x, y)
        self._on_registers_changed(affects_timing=False)

    def _draw_still(self, colors: Ints) -> U8Array:
        return draw_still(self._chips, colors, self._beam.frame_at(self.time))

    def frame(self, *, overscan: bool = False) -> U8Array:
        """Return the colours of the screen now, one value for each of its pixels.

        Args:
            overscan: Whether to add the border, eight pixels wide.

        Returns:
            A uint8 array, height × width × 3. `render` gives it the shape of a monitor.

        >>> card.frame().shape
        (200, 320, 3)
        """
        frame = self._draw_still(self._chips.look_up_colors(self._chips.dac_indices))
        if not overscan:
            return frame
        whole = np.empty((len(frame) + 2 * _BORDER, frame.shape[1] + 2 * _BORDER, 3), np.uint8)
        whole[:] = self._chips.overscan_color
        whole[_BORDER:-_BORDER, _BORDER:-_BORDER] = frame
        return whole

    def indices(self) -> U8Array:
        """Return the palette index of each pixel of `frame()`, as height × width.

        >>> card.indices().shape
        (200, 320)
        """
        return self._draw_still(self._chips.dac_indices.astype(np.uint32))[..., 0].copy()

    def beam_frame(self) -> U8Array:
        """Return the last frame that the beam finished, as RGB with a row for each scan line.

        It shows changes in mid-frame. If the beam has not finished a frame in this mode, the clock
        advances until it has.

        >>> card.beam_frame().shape
        (400, 320, 3)
        """
        self._catch_up()
        while self._beam.last_frame is None:
            self.wait_blanking()
        return self._beam.last_frame.copy()

    def _repr_png_(self) -> bytes:
        """Return the screen as a PNG for notebooks, scaled to 4:3 as a monitor would show it."""
        screen, file = Image.fromarray(self.frame()), io.BytesIO()
        width = screen.width * math.ceil(_NOTEBOOK_WIDTH / screen.width)
        # Repeating rows and then averaging them keeps them sharp, and all of one height.
        tall = screen.resize((width, 8 * screen.height), Image.Resampling.NEAREST)
        tall.resize((width, width * 3 // 4), Image.Resampling.BOX).save(file, "PNG")
        return file.getvalue()
