"""Loads a compiled kernel with llvmlite, and calls it through ctypes."""

import ctypes
import functools
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import llvmlite.binding as llvm

ENTRY_POINT = "vgaemu_kernel"
ARRAY, INTEGER, FLOAT, BOOLEAN, NOTHING = "aifbn"
_C_TYPES: dict[str, Any] = {
    ARRAY: ctypes.py_object,
    INTEGER: ctypes.c_int64,
    FLOAT: ctypes.c_double,
    BOOLEAN: ctypes.c_int64,  # a whole word, since Apple's ARM packs bytes on the stack
    NOTHING: ctypes.c_void_p,
}


class Code(NamedTuple):
    """An object file. `signature` has a type code for the result, and one for each argument."""

    signature: str
    object_file: bytes


def is_allowed() -> bool:
    """Return whether kernels may run without numba's dispatcher.

    They may not if bounds are checked, because only the dispatcher can raise the errors.
    """
    return os.environ.get("NUMBA_BOUNDSCHECK", "0") in ("", "0")


@functools.cache
def _detect_processor() -> tuple[str, str]:
    """Return the CPU's name and features, unless numba's environment variables override them."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None and name != "generic":
        try:
            features = llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # LLVM cannot detect the features on some systems
            features = ""
    return name or llvm.get_host_cpu_name(), features or ""


@functools.cache
def describe_processor() -> tuple[str, ...]:
    """Return everything that decides whether cached machine code can run here."""
    return llvm.get_process_triple(), *_detect_processor()


def create_target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    name, features = _detect_processor()
    # MCJIT can relocate just one kind of code on these processors.
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(name, features, opt=3, reloc=relocation, jit=True)


class Routine:
    def __init__(self, code: Code) -> None:
        # An engine needs a module to start with, and would take a millisecond to compile it.
        empty = llvm.parse_assembly("")
        self._engine = llvm.create_mcjit_compiler(empty, create_target_machine())
        self._engine.remove_module(empty)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
        self._engine.finalize_object()
        self._result_type, *argument_types = (_C_TYPES[letter] for letter in code.signature)
        self._returns_boolean = code.signature[0] == BOOLEAN
        prototype = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, *argument_types)
        self._function = prototype(self._engine.get_function_address(ENTRY_POINT))

    def __call__(self, arguments: Sequence[Any]) -> Any:
        result = self._result_type()
        if self._function(ctypes.addressof(result), *arguments) > 0:
            raise RuntimeError("a kernel failed; NUMBA_BOUNDSCHECK=1 shows why")
        return bool(result.value) if self._returns_boolean else result.value
