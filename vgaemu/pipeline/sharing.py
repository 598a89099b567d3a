"""One palette for many pictures: a set of assets, or the frames of an animation."""

import threading
from collections.abc import Sequence

from ..picture import Frame
from .colormap import Colormap, choose_palette
from .histogram import SharedHistogram, count_frame
from .masking import fit_and_mask
from .options import Options
from .slots import assign_slots, transparent_index


class SharedPaletteBuilder:
    """Looks at pictures one by one, on any threads and in any order, then gives one colormap."""

    def __init__(self, options: Options) -> None:
        self.options, self._histogram, self._lock = options, SharedHistogram(), threading.Lock()
        self._needs_black = False
        self._transparent: set[int | None] = set()

    def add(self, frames: Sequence[Frame]) -> None:
        """The frames of one file, which together count as one picture."""
        for frame in frames:
            masked = fit_and_mask(frame, self.options)
            if not self.options.palette:
                self._histogram.add(count_frame(masked, self.options), 1 / len(frames))
            with self._lock:
                self._needs_black |= masked.needs_black
                if masked.needs_transparent:
                    self._transparent.add(masked.own_transparent)

    def colormap(self) -> Colormap:
        own = self._transparent - {None}
        agreed = own.pop() if len(own) == 1 else None
        transparent = transparent_index(self.options, bool(self._transparent), agreed)
        slots = assign_slots(self.options, transparent, self._needs_black)
        if not len(slots.free):
            return Colormap(slots, self.options.space)
        return choose_palette(self._histogram.result(), slots, self.options)
