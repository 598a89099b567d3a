"""Vectors of 4 or 16 float32 for kernels. `vectors.py` tells numba how to compile them.

LLVM will not vectorise a search for the nearest entry, or the three channels of one pixel, by
itself. With these a kernel says so directly, and gets SSE, AVX or NEON, whichever the CPU has.
Vectors have + - * / < and ==, with each other or with numbers, and `vector[lane]`. Array
positions count elements from the start of a contiguous array, whatever its shape.
"""

from collections.abc import Callable
from typing import Any

Vector = Any
LANES = 16


def _operation(name: str) -> Callable[..., Any]:
    def only_in_kernels(*values: Any) -> Any:
        raise TypeError(f"simd.{name} exists only inside kernels")

    return only_in_kernels


load4, load16 = _operation("load4"), _operation("load16")  # (array, position)
spread4, spread16 = _operation("spread4"), _operation("spread16")  # (number)
store = _operation("store")  # (array, position, vector), into float32 or truncated into uint8
where = _operation("where")  # (comparison, if true, if false)
minimum, maximum = _operation("minimum"), _operation("maximum")  # lane by lane
smallest, total = _operation("smallest"), _operation("total")  # over the lanes of one vector
sqrt, rough_cbrt = _operation("sqrt"), _operation("rough_cbrt")
