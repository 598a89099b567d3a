"""Keeps values for later: in memory while they are few, and then in a nameless temporary file."""

import contextlib
import pickle
import tempfile
import threading
from collections.abc import Hashable
from typing import IO, Generic, TypeVar

T = TypeVar("T")

_BYTES_IN_MEMORY = 48_000_000  # 250 true-colour frames of 320x200
_BYTES_IN_FILE = 1_000_000_000


class Spool(Generic[T]):
    """It forgets what it has no room for, so its user must be able to make a value again."""

    def __init__(self) -> None:
        self._held: dict[Hashable, T] = {}
        self._places: dict[Hashable, int] = {}
        self._room, self._end = _BYTES_IN_MEMORY, 0
        self._file: IO[bytes] | None = None
        self._lock = threading.Lock()

    def put(self, key: Hashable, value: T, size: int) -> None:
        """`size` is about how many bytes it holds."""
        with self._lock, contextlib.suppress(OSError):  # the disk may be full
            if size <= self._room:
                self._held[key], self._room = value, self._room - size
            elif self._end + size <= _BYTES_IN_FILE:
                self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115 (see `close`)
                self._file.seek(self._end)
                pickle.dump(value, self._file, pickle.HIGHEST_PROTOCOL)
                self._file.flush()
                self._places[key], self._end = self._end, self._file.tell()

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            if self._file is None or key not in self._places:
                return self._held.get(key)
            self._file.seek(self._places[key])
            return pickle.load(self._file)

    def pop(self, key: Hashable) -> T | None:
        value = self.get(key)
        self._held.pop(key, None)
        return value

    def close(self) -> None:
        if self._file:
            with contextlib.suppress(OSError):
                self._file.close()
