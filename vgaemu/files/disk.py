"""Whole files in and out. A write that fails or is killed leaves the earlier file as it was."""

import contextlib
import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import FileError, OptionError

AnyPath = str | os.PathLike[str]
_MAX_BYTES = 2 << 30  # 250 megapixels, uncompressed, in four 16-bit channels


def as_path(path: AnyPath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise OptionError(f"{path!r:.60} is not a path")
    return Path(path)


@contextlib.contextmanager
def explained(path: AnyPath, action: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise FileError(f"{os.fspath(path)}: cannot {action}: {cause}") from error


def read_bytes(path: AnyPath) -> bytes:
    with explained(path, "read it"), as_path(path).open("rb") as file:
        status = os.fstat(file.fileno())
        if status.st_size > _MAX_BYTES:
            raise FileError(f"{os.fspath(path)}: it is over the limit of 2 GB")
        return file.read() if stat.S_ISREG(status.st_mode) else file.read(_MAX_BYTES)


def write_bytes(path: AnyPath, data: bytes | Iterable[bytes]) -> None:
    """Missing folders are made."""
    pieces = [data] if isinstance(data, bytes) else data
    with explained(path, "write it"):
        target = as_path(path)
        if target.exists() and not target.is_file():  # a device or pipe must not be replaced
            target.write_bytes(b"".join(pieces))
            return
        target = Path(os.path.realpath(target))
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".vgaemu-{os.urandom(6).hex()}.tmp")
        try:
            with temporary.open("xb") as file:
                file.writelines(pieces)
            with contextlib.suppress(OSError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def unused_path(stem: str, suffix: str) -> Path:
    """STEM.SUFFIX in the current folder, or STEM-2.SUFFIX and so on if that is taken."""
    path, number = Path(stem + suffix), 1
    while os.path.lexists(path):
        number += 1
        path = Path(f"{stem}-{number}{suffix}")
    return path
