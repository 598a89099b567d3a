import argparse
import os
import platform
from pathlib import Path

from . import card, display, jobs, pictures, quantizing

PARTS = ("peers", "methods", "given", "scaling", "process", "jobs", "growth", "card", "monitor")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Prints Markdown tables.")
    parser.add_argument("folder", nargs="?", type=Path, help="pictures to use instead of our own")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--plot", type=Path, help="draw error against time into this file")
    arguments = parser.parse_args()

    loaded = pictures.from_folder(arguments.folder) if arguments.folder else pictures.our_own()
    computer = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{computer}, Python {platform.python_version()}, {len(loaded)} pictures")
    parts = {
        "peers": lambda: quantizing.against_peers(loaded, arguments.plot),
        "methods": lambda: quantizing.methods(loaded),
        "given": lambda: quantizing.given_palettes(loaded),
        "scaling": quantizing.scaling,
        "process": lambda: quantizing.processes(loaded),
        "jobs": jobs.against_tools,
        "growth": jobs.ten_times,
        "card": card.card,
        "monitor": display.monitor,
    }
    for part in arguments.only:
        parts[part]()


main()
