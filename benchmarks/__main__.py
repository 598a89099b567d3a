import argparse
import os
import platform
import tempfile
from pathlib import Path

PARTS = ("peers", "methods", "scaling", "process", "card", "monitor")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Prints Markdown tables.")
    parser.add_argument("folder", nargs="?", type=Path, help="pictures to use instead of our own")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--plot", type=Path, help="draw error against time into this file")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache  # an old cache can hide an edit to a kernel
        from . import card, display, pictures, quantizing

        loaded = pictures.from_folder(arguments.folder) if arguments.folder else pictures.our_own()
        computer = f"{platform.machine()}, {os.cpu_count()} cores"
        print(f"{computer}, Python {platform.python_version()}, {len(loaded)} pictures")
        jobs = {
            "peers": lambda: quantizing.against_peers(loaded, arguments.plot),
            "methods": lambda: quantizing.methods(loaded),
            "scaling": quantizing.scaling,
            "process": lambda: quantizing.processes(loaded),
            "card": card.card,
            "monitor": display.monitor,
        }
        for part in arguments.only:
            jobs[part]()


main()
