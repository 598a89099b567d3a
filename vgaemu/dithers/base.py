"""What a dither is given."""

from typing import Annotated, NamedTuple

import numpy as np

from ..arrays import Mask, U8Array, flat_mask
from ..color.matcher import Matcher
from ..registry import Between

Strength = Annotated[float, Between(0, 1)]
Seed = Annotated[int, Between(0, 2**32 - 1)]


class DitherInput(NamedTuple):
    """`rgb` is contiguous and read-only. Where `opaque` is false, the index does not matter, and
    the pixel must not affect any other. `frame` counts the frames of an animation.
    """

    rgb: U8Array
    opaque: Mask | None
    matcher: Matcher
    frame: int = 0
    fast: bool = False

    @property
    def height(self) -> int:
        return self.rgb.shape[0]

    @property
    def width(self) -> int:
        return self.rgb.shape[1]

    def new_indices(self) -> U8Array:
        return np.empty((self.height, self.width), np.uint8)

    def flat_mask(self, rows: slice) -> Mask:
        return flat_mask(None if self.opaque is None else self.opaque[rows])
