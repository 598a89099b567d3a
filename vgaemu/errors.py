"""The exceptions that bad input raises, and the warning for what is dropped or assumed."""

import warnings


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


def warn(message: str) -> None:
    warnings.warn(message, VgaemuWarning, stacklevel=3)
