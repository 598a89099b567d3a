"""The decorators for compiled code.

Kernels check no bounds and allocate nothing: their callers validate, and pass in every array.
"""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event

from ..arrays import Bytes

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counting (_nrt) and unused wrappers, kernels compile and run faster.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first call, keep the result on disk, and run without the GIL."""
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder can hold the cache
        return numba.njit(nogil=True, **_OPTIONS)(function)


def inline(function: Function) -> Function:
    """A piece of a kernel, which only kernels can call."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


@inline
def channels_at(rgb: Bytes, pixel: Any) -> tuple[Any, Any, Any]:
    """A pixel's red, green and blue, from flat bytes."""
    at = np.uintp(3) * np.uintp(pixel)  # unsigned, or numba tests every index for being negative
    return np.int64(rgb[at]), np.int64(rgb[at + np.uintp(1)]), np.int64(rgb[at + np.uintp(2)])


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """The result, and the seconds that it took apart from compiling and loading kernels."""
    compiler, started = event.TimingListener(), time.perf_counter()
    with event.install_listener("numba:compiler_lock", compiler):
        result = work()
    return result, max(0, time.perf_counter() - started - (compiler.done and compiler.duration))


class _CompileNotice(event.Listener):  # type: ignore[misc]
    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].__module__.startswith("vgaemu."):
            self.given = True
            logging.getLogger("vgaemu").info("compiling for this computer; later runs are quick")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
