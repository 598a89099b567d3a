"""Finds `roms/` and `demos/`: inside the package in a wheel, beside it in a checkout."""

import functools
from pathlib import Path
from typing import Any


def folder(name: str) -> Path:
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


@functools.cache
def rom_table(name: str) -> dict[str, Any]:
    import tomllib  # most conversions read no table, and each millisecond of their start counts

    return tomllib.loads((folder("roms") / f"{name}.toml").read_text("utf-8"))
