"""What the command line and the viewer's keys choose, as options for the pipeline."""

import contextlib
import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from ..dithers import DITHERS
from ..errors import OptionError
from ..formats.base import DecodedFile
from ..inputs.options import check_options
from ..looks import LOOKS, expand_look
from ..modes import Mode, find_mode, modes_by_size
from ..monitor.controls import next_choice
from ..named_palettes import NAMED_PALETTES, named_palette
from ..picture import TrueColor
from ..pipeline.indexed import keeps_palette
from ..pipeline.options import DEFAULT_OPTIONS, FITS, SORTS, Options
from ..pipeline.pixel_art import is_pixel_art
from ..quantizers import METHODS
from ..registry import settings_of
from .defaults import DEFAULT_MODE, choose_mode, keeps_own_size, size_without_bars

_COLOR_COUNTS = (256, 128, 64, 32, 16, 8, 4, 2)
_STRENGTHS = (1, 0.75, 0.5, 0.25)
_FITTING = ("fit", "resample")
_ENTRY_OPTIONS = ("base_palette", "free", "use")
_PALETTE_OPTIONS = ("palette", "method", "colors", "sort", *_ENTRY_OPTIONS)
_LOOK_OPTIONS = ("mode", "dither", *_PALETTE_OPTIONS)
_DEFAULTS: dict[str, Any] = {
    "method": Options.method.name,
    "dither": Options.dither.name,
    "sort": Options.sort,
    "palette": None,
}
# The sets of options to try dropping, in this order, when a key's choice contradicts them.
_DROP_ORDER = ((), _ENTRY_OPTIONS, (*_ENTRY_OPTIONS, "transparent_index"))


class ViewSettings(NamedTuple):
    """The choices as they apply to one file."""

    mode: Mode
    given: dict[str, Any]
    """The options as `convert` takes them. There is no `mode` if the picture keeps its size."""
    options: Options


def _without(given: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name not in names}


@functools.cache
def _palettes_within(colors: int) -> list[str]:
    return [name for name in NAMED_PALETTES if len(named_palette(name, 6, colors)) <= colors]


def _sets_size(given: Mapping[str, Any]) -> bool:
    return given.get("size", "native") != "native"


def _is_small_true_color_art(decoded: DecodedFile, mode: Mode) -> bool:
    frame = decoded.frames[0]
    is_true_color = isinstance(frame, TrueColor) and not decoded.clip
    return is_true_color and keeps_own_size(decoded, mode) and is_pixel_art(frame)


def _drop_contradictions(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options without those that the mode or the number of colours has no room for."""
    for dropped in (*_DROP_ORDER, *((*names, "palette") for names in _DROP_ORDER)):
        with contextlib.suppress(OptionError):
            check_options(rest := _without(given, dropped))
            return rest
    return dict(given)


@dataclass(frozen=True)
class Choices:
    """The command line's options, and the changes that keys and menus have made to them.

    A `with_…` method returns the choices after a menu's item. Each `next_…` and `toggle_…` method
    returns them after a key press: `step` is 1 or -1, and `current` holds the settings of the
    picture that is shown.
    """

    command_line: Mapping[str, Any]
    """`quantize`'s options, from the command line."""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """The options that were set in the window. A value of None removes the option."""
    look: str | None = None
    strength: float | None = None
    own_size: bool | None = None
    """Whether the picture is shown pixel for pixel. If None, that depends on the file."""
    is_mode_imposed: bool = False
    """Whether the output needs a whole screen, though no mode was asked for. Art stays sharp."""

    @property
    def initial(self) -> dict[str, Any]:
        """The command line's options, with any look expanded."""
        return expand_look(self.command_line)

    @property
    def given(self) -> dict[str, Any]:
        """The options now in force."""
        given = expand_look({**self.initial, **self.changes})
        if self.own_size and _sets_size(given):
            given = _without(given, ["size"])
        if self.strength is not None:
            dither = DITHERS.parse(given.get("dither", Options.dither.name))
            if "strength" in settings_of(dither.function):
                settings = _without(dither.settings, ["strength"])
                settings |= {"strength": self.strength} if self.strength < 1 else {}
                given["dither"] = str(replace(dither, settings=settings))
        return given

    def with_full_screen(self) -> Self:
        """Return choices that fit any file to the requested mode, or else to the default mode."""
        return replace(
            self,
            command_line={"mode": DEFAULT_MODE} | self.initial,
            is_mode_imposed="mode" not in self.initial,
        )

    def options_for_decoding(self) -> Options:
        """Return the options that are known before the file is read, which suffice to decode it."""
        if _sets_size(self.given):
            return check_options(_drop_contradictions(_without(self.given, ["mode"])))
        given = _drop_contradictions({"mode": DEFAULT_MODE} | self.given)
        return check_options(_without(given, ["mode", *_FITTING]) if self.own_size else given)

    def default_settings(self) -> ViewSettings:
        """Return the settings for keys that are pressed before any picture is shown."""
        return ViewSettings(find_mode(DEFAULT_MODE), {"mode": DEFAULT_MODE}, DEFAULT_OPTIONS)

    def settings_for(self, decoded: DecodedFile) -> ViewSettings:
        given = self.given
        if _sets_size(given):  # the mode is then only the screen that the result is shown on
            mode = find_mode(given.pop("mode", DEFAULT_MODE))
            given = _drop_contradictions(
                {"colors": mode.colors} | given if mode.colors < 256 else given
            )
            return ViewSettings(mode, given, check_options(given))
        if "mode" not in given:
            needs_256_colors = any(name in self.initial for name in _PALETTE_OPTIONS)
            given["mode"] = choose_mode(decoded, needs_256_colors).name
        mode, given = find_mode(given["mode"]), _drop_contradictions(given)
        own_size = self.own_size
        if own_size is None:
            is_fit_requested = "mode" in self.command_line or any(
                name in given for name in _FITTING
            )
            own_size = not is_fit_requested and keeps_own_size(decoded, mode)
        if self.is_mode_imposed and _is_small_true_color_art(decoded, mode):
            given.setdefault("resample", "nearest")
        asks_for_screen = self.given.keys() & {"mode", "fit"} or "size" in given
        if decoded.clip and not (own_size or asks_for_screen) and mode.pixel_aspect == 1:
            given = _without(given, ["mode"]) | {"size": size_without_bars(decoded, mode)}
        options = check_options(given)
        if own_size:
            given = _without(given, ["mode", *_FITTING])
            if mode.colors < 256 and not all(keeps_palette(f, options) for f in decoded.frames):
                given["colors"] = options.colors
            options = check_options(given)
        return ViewSettings(mode, given, options)

    def with_changes(self, **changes: Any) -> Self:
        return replace(self, changes={**self.changes, **changes})

    def value_of(self, option: str) -> Any:
        return {**self.initial, **self.changes}.get(option) or _DEFAULTS[option]

    def values_of(self, option: str, values: Iterable[Any]) -> list[Any]:
        """Return the values and the command line's own: "bayer:size=4" goes before "bayer"."""
        values, first = list(values), self.initial.get(option, _DEFAULTS[option])
        if first not in values:
            bare_name = str(first).partition(":")[0]
            values.insert(values.index(bare_name) if bare_name in values else 1, first)
        now = self.value_of(option)
        if now not in values and (bare_name := str(now).partition(":")[0]) in values:
            values.insert(values.index(bare_name), now)  # a look has set it
        return values

    def _next_value(self, option: str, values: Iterable[Any], step: int) -> Any:
        return next_choice(self.values_of(option, values), self.value_of(option), step)

    def _mode(self, current: ViewSettings) -> Mode:
        return find_mode(self.given.get("mode", current.mode.name))

    def with_mode(self, name: str) -> Self:
        return self.with_changes(mode=name)

    def next_mode(self, step: int, current: ViewSettings) -> Self:
        return self.with_mode(next_choice(modes_by_size(), self._mode(current), step).name)

    @property
    def method(self) -> str:
        return self.value_of("method")

    def with_method(self, method: str) -> Self:
        return self.with_changes(method=method, palette=None)

    def next_method(self, step: int, current: ViewSettings) -> Self:
        if "palette" in self.given:  # the first press only leaves the fixed palette
            return self.with_method(self.initial.get("method", _DEFAULTS["method"]))
        return self.with_method(self._next_value("method", METHODS, step))

    def with_dither(self, dither: str) -> Self:
        return self.with_changes(dither=dither)

    def next_dither(self, step: int, current: ViewSettings) -> Self:
        return self.with_dither(self._next_value("dither", DITHERS, step))

    @property
    def _own_strength(self) -> float:
        """The strength in the dither's own settings, which a look or the command line may give."""
        return DITHERS.parse(self.value_of("dither")).settings.get("strength", 1)

    @property
    def strengths(self) -> list[float]:
        return sorted({*_STRENGTHS, self._own_strength}, reverse=True)

    @property
    def strength_in_force(self) -> float:
        return self._own_strength if self.strength is None else self.strength

    def with_strength(self, strength: float) -> Self:
        return replace(self, strength=None if strength == self._own_strength else strength)

    def next_strength(self, step: int, current: ViewSettings) -> Self:
        return self.with_strength(next_choice(self.strengths, self.strength_in_force, step))

    def palettes(self, current: ViewSettings) -> list[Any]:
        """Return None for a computed palette, and then the fixed ones that the mode can show."""
        return self.values_of("palette", [None, *_palettes_within(self._mode(current).colors)])

    def with_own_palette(self) -> Self:
        """Drop whatever asks for a palette, so that an indexed file keeps its own."""
        return self.with_changes(**dict.fromkeys(_PALETTE_OPTIONS))

    def with_palette(self, palette: Any) -> Self:
        if palette is not None and palette == self.initial.get("palette"):
            return replace(self, changes=_without(self.changes, _PALETTE_OPTIONS))
        if palette is None:
            return self.with_changes(palette=None)
        return self.with_own_palette().with_changes(palette=palette)

    def next_palette(self, step: int, current: ViewSettings) -> Self:
        palette = next_choice(self.palettes(current), self.value_of("palette"), step)
        if palette == self.initial.get("palette"):  # restore the command line's palette options
            return replace(self, changes=_without(self.changes, _PALETTE_OPTIONS))
        return self.with_own_palette().with_changes(palette=palette)

    def color_counts(self, current: ViewSettings) -> list[int]:
        counts = (*_COLOR_COUNTS, self.initial.get("colors", 256))
        return sorted({min(count, current.mode.colors) for count in counts}, reverse=True)

    def with_colors(self, colors: int) -> Self:
        return self.with_changes(colors=colors, palette=None)

    def next_colors(self, step: int, current: ViewSettings) -> Self:
        now = min(self.given.get("colors", 256), current.mode.colors)
        return self.with_colors(next_choice(self.color_counts(current), now, step))

    def with_sort(self, order: str) -> Self:
        return self.with_changes(sort=None if order == SORTS[0] else order, palette=None)

    def next_sort(self, step: int, current: ViewSettings) -> Self:
        return self.with_sort(self._next_value("sort", SORTS, step))

    def with_fit(self, fit: str) -> Self:
        return replace(self.with_changes(fit=fit), own_size=None)

    def next_fit(self, step: int, current: ViewSettings) -> Self:
        now = self.given.get("fit", FITS[0] if "mode" in current.given else "")
        return self.with_fit(next_choice(FITS, now, step))

    @property
    def look_in_force(self) -> str | None:
        """The look whose parts all hold; "" if none of a look's options is set, and else None."""
        given = self.given
        holding = (name for name, parts in LOOKS.items() if parts.items() <= given.items())
        return next(holding, None if given.keys() & set(_LOOK_OPTIONS) else "")

    def with_look(self, look: str) -> Self:
        """A look overrides the command line, and so does "", which stands for none."""
        changes = dict.fromkeys(_LOOK_OPTIONS) | expand_look({"look": look or None})
        return replace(self.with_changes(**changes), look=look, strength=None)

    def next_look(self, step: int, current: ViewSettings) -> Self:
        """Choose the next look. When the list wraps around, the command line holds again."""
        first = self.command_line.get("look")
        looks = [first, *(name for name in LOOKS if name != first)]
        look = next_choice(looks, self.look or first, step)
        if look is None or look == first:
            changes = _without(self.changes, _LOOK_OPTIONS)
            return replace(self, changes=changes, look=None, strength=None)
        return self.with_look(look)

    def toggle_dac(self, step: int, current: ViewSettings) -> Self:
        return self.with_changes(dac_bits=6 if self.given.get("dac_bits") == 8 else 8)

    def toggle_size(self, step: int, current: ViewSettings) -> Self:
        own_size = not current.options.resizes if self.own_size is None else self.own_size
        return replace(self, own_size=not own_size)

    def reset(self, step: int, current: ViewSettings) -> Self:
        return type(self)(self.command_line)
