"""Gives an editable install the bytecode that pip gives any other.

Where Python may not write it, as in many containers, each run would compile the source anew.
"""

import compileall
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Bytecode(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            compileall.compile_dir(Path(self.root, "vgaemu"), quiet=2)
