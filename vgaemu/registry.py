"""Tables of named algorithms, and the `name:setting=value,…` text that picks one.

An algorithm's settings are its keyword-only parameters. A `Literal` or an
`Annotated[…, Between(…)]` annotation gives the valid values, so they are written once.
"""

import importlib
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Annotated, Any, Generic, Literal, NamedTuple, TypeVar, get_args, get_origin

from . import checks
from .errors import OptionError

T = TypeVar("T")


class Between(NamedTuple):
    low: float
    high: float


@cache
def settings_of(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    keywords = (p for p in parameters.values() if p.kind is p.KEYWORD_ONLY)
    return {p.name: p for p in keywords if get_origin(p.annotation) in (Literal, Annotated)}


def valid_values(setting: inspect.Parameter) -> str:
    arguments = get_args(setting.annotation)
    if get_origin(setting.annotation) is Literal:
        return "|".join(map(str, arguments))
    return f"{arguments[1].low}..{arguments[1].high}"


def check_setting(owner: str, setting: inspect.Parameter, value: object) -> Any:
    """Check a setting's value, which may be given as text, and return it as the setting's type."""
    what, arguments = f"{owner}:{setting.name}", get_args(setting.annotation)
    if get_origin(setting.annotation) is Literal:
        choices = {str(choice): choice for choice in arguments}
        return choices[checks.one_of(what, str(value), choices)]
    kind, limits = arguments
    try:
        parsed = kind(value) if isinstance(value, str) else value
    except ValueError:
        parsed = value
    return (checks.whole_number if kind is int else checks.number)(what, parsed, *limits)


def parse_settings(
    kind: str, name: str, function: Callable[..., Any], text: str, wildcard: str | None = None
) -> dict[str, Any]:
    """Parse `setting=value,…` into keyword arguments. Any value may be the `wildcard`."""
    known, chosen = settings_of(function), {}
    for item in filter(None, text.split(",")):
        key, _, value = (part.strip() for part in item.partition("="))
        if not known:
            raise OptionError(f"the {kind} {name} has no settings; remove {item!r}")
        checks.one_of(f"{name} setting", key, known)
        chosen[key] = value if value == wildcard else check_setting(name, known[key], value)
    return chosen


@cache
def _import_object(package: str, dotted_name: str) -> Any:
    module, _, name = dotted_name.rpartition(".")
    return getattr(importlib.import_module(f"{package}.{module}"), name)


class LazyImports(Generic[T]):
    """Values given as "module.name", each of which is imported when a loop reaches it."""

    def __init__(self, package: str, *dotted_names: str) -> None:
        self._package, self._dotted_names = package, dotted_names

    def __iter__(self) -> Iterator[T]:
        return (_import_object(self._package, dotted_name) for dotted_name in self._dotted_names)


@dataclass(frozen=True, eq=False)
class Algorithm:
    """A method or dither with its settings, which can be called. Subclasses add the traits."""

    dotted_name: str
    """The function as "module.function", which is imported only when it is used."""
    name: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def function(self) -> Callable[..., Any]:
        return _import_object(type(self).__module__, self.dotted_name)

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments, **self.settings)

    def __str__(self) -> str:
        settings = ",".join(f"{name}={value}" for name, value in self.settings.items())
        return f"{self.name}:{settings}" if settings else self.name


Row = TypeVar("Row", bound=Algorithm)


class Registry(Generic[Row]):
    def __init__(self, kind: str, table: dict[str, Row]) -> None:
        self.kind, self.table = kind, table

    def __iter__(self) -> Iterator[str]:
        return iter(self.table)

    def __getitem__(self, name: str) -> Row:
        """Return the algorithm with its default settings."""
        return replace(self.table[checks.one_of(self.kind, name, self.table)], name=name)

    def parse(self, text: str) -> Row:
        """Return the algorithm that `text` names, with its settings."""
        if not isinstance(text, str):
            raise checks.unknown(self.kind, text, self.table)
        name, _, rest = text.partition(":")
        row = self[name.strip()]
        return replace(row, settings=parse_settings(self.kind, row.name, row.function, rest))
