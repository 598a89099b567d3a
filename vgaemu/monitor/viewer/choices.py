"""What the viewer's keys choose, as options for the pipeline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from ...api.options import check_options
from ...dithers import DITHERS
from ...modes import Mode, find_mode, modes_by_size
from ...named_palettes import NAMED_PALETTES, named_palette
from ...pipeline.options import Options
from ...quantizers import METHODS

_COLOR_COUNTS = (256, 128, 64, 32, 16, 8, 4, 2)
_ABOUT_ENTRIES = ("palette", "base_palette", "free", "use", "transparent_index")


def _after(ring: Sequence[Any], now: Any, step: int) -> Any:
    name = now.partition(":")[0] if isinstance(now, str) else now
    return ring[(ring.index(name) + step) % len(ring)] if name in ring else ring[0]


@dataclass(frozen=True)
class Choices:
    given: dict[str, Any]
    """`quantize`'s options; `mode` is always among them."""
    actual_size: bool = False

    @property
    def mode(self) -> Mode:
        return find_mode(self.given["mode"])

    def options(self) -> Options:
        """At actual size the mode limits the colours, but not the size."""
        options = check_options(self.given)
        return replace(options, mode=None) if self.actual_size else options

    def changed(self, **changes: Any) -> Self:
        given = {name: value for name, value in (self.given | changes).items() if value is not None}
        return replace(self, given=given)

    def next_mode(self, step: int) -> Self:
        mode = _after(modes_by_size(), self.mode, step)
        too_many = dict.fromkeys(_ABOUT_ENTRIES) if mode.colors < self.mode.colors else {}
        return self.changed(mode=mode.name, **too_many)

    def next_method(self, step: int) -> Self:
        method = self.given.get("method", "kmeans")
        if "palette" not in self.given:  # otherwise, first come back from the fixed palette
            method = _after(list(METHODS), method, step)
        return self.changed(method=method, palette=None)

    def next_dither(self, step: int) -> Self:
        return self.changed(dither=_after(list(DITHERS), self.given.get("dither", "auto"), step))

    def next_palette(self, step: int) -> Self:
        most = self.mode.colors
        ring = [
            None,
            *(name for name in NAMED_PALETTES if len(named_palette(name, 6, most)) <= most),
        ]
        dropped = dict.fromkeys([*_ABOUT_ENTRIES, "method", "colors", "sort"])
        return self.changed(**dropped | {"palette": _after(ring, self.given.get("palette"), step)})

    def next_colors(self, step: int) -> Self:
        ring = [count for count in _COLOR_COUNTS if count <= self.mode.colors]
        colors = _after(ring, min(self.given.get("colors", 256), self.mode.colors), step)
        return self.changed(colors=colors, **dict.fromkeys(_ABOUT_ENTRIES))

    def other_dac(self, step: int) -> Self:
        return self.changed(dac_bits=6 if self.given.get("dac_bits") == 8 else 8)

    def other_size(self, step: int) -> Self:
        return replace(self, actual_size=not self.actual_size)

    def reset(self, step: int) -> Self:
        return replace(self, given={"mode": self.given["mode"]})
