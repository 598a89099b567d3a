"""The exceptions that bad input raises, and the warning for what is dropped or assumed."""

import contextlib
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar


class VgaemuError(Exception):
    """Bad input. The message is one line: the file or option, the cause and the remedy."""


class OptionError(VgaemuError, ValueError):
    """An option or argument is unknown, out of range, or contradicts another."""


class FileError(VgaemuError):
    """A file cannot be read or written."""


class DisplayError(VgaemuError):
    """No window can be opened."""


class VgaemuWarning(UserWarning):
    """The work was done, but something was dropped or assumed."""


Listener = Callable[[str, object], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def warn(message: str, about: object = None) -> None:
    """`about` is the file that it concerns."""
    if listener := _listener.get():
        listener(message, about)
    else:
        text = message if about is None else f"{about}: {message}"
        warnings.warn(text, VgaemuWarning, stacklevel=3)


@contextlib.contextmanager
def warnings_sent_to(listener: Listener) -> Iterator[None]:
    """Only those of this thread, and of the work that it hands to our pool."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
