"""Tables of named algorithms, and the `name:setting=value,…` text that picks one.

An algorithm's settings are its keyword-only parameters. A `Literal` or an
`Annotated[…, Between(…)]` annotation gives the valid values, so they are written once.
"""

import importlib
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal, NamedTuple, get_args, get_origin

from . import checks
from .errors import OptionError


class Between(NamedTuple):
    low: float
    high: float


@cache
def settings_of(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    return {name: p for name, p in parameters.items() if p.kind is p.KEYWORD_ONLY}


def valid_values(setting: inspect.Parameter) -> str:
    arguments = get_args(setting.annotation)
    if get_origin(setting.annotation) is Literal:
        return "|".join(map(str, arguments))
    return f"{arguments[1].low}..{arguments[1].high}"


def check_setting(owner: str, setting: inspect.Parameter, value: object) -> Any:
    """`value`, or its text, as the type that the setting has."""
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


@dataclass(frozen=True)
class Registry:
    """Maps names to "module.function" within a package, and imports only what is used."""

    kind: str
    package: str
    table: dict[str, str]

    def __iter__(self) -> Iterator[str]:
        return iter(self.table)

    def load(self, name: str) -> Callable[..., Any]:
        module, function = self.table[checks.one_of(self.kind, name, self.table)].split(".")
        return getattr(importlib.import_module(f"{self.package}.{module}"), function)

    def parse(self, text: str) -> "partial[Any]":
        """The algorithm that `text` names, with its settings bound."""
        if not isinstance(text, str):
            raise checks.unknown(self.kind, text, self.table)
        name, _, rest = text.partition(":")
        function = self.load(name.strip())
        known, chosen = settings_of(function), {}
        for item in filter(None, rest.split(",")):
            key, _, value = (part.strip() for part in item.partition("="))
            if not known:
                raise OptionError(f"the {self.kind} {name} has no settings; remove {item!r}")
            checks.one_of(f"{name} setting", key, known)
            chosen[key] = check_setting(name, known[key], value)
        return partial(function, **chosen)
