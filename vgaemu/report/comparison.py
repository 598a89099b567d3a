"""Runs candidates on one picture, each through a card of its own, and measures what it shows."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..api.options import check_options, find_palette, input_hints
from ..api.quantizing import quantize
from ..arrays import Bytes, strips
from ..card.vga import VGA
from ..color.measures import ErrorMeasures, compare_pixels, mean_square_error, psnr, seen_squares
from ..errors import OptionError
from ..files.reading import naming, read_picture
from ..palette import Palette
from ..picture import Picture, used_entries
from ..pipeline.masking import fit_and_mask

PALETTES = ("vga", "web", "windows", "rgb332")
METHODS = ("kmeans", "wu", "median-cut", "mmcq", "octree", "popularity", "watershed")
DITHERS = ("none", "auto")
_CURVE_COLORS, _CURVE_PIXELS = (2, 4, 8, 16, 32, 64, 128, 256), 150_000


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    kind: str
    """fixed or adaptive"""
    dither: str
    picture: Picture
    """With the palette as the DAC shows it."""
    errors: ErrorMeasures
    seconds: float

    @property
    def label(self) -> str:
        return self.name if self.dither == "none" else f"{self.name}, dither {self.dither}"

    def row(self) -> dict[str, Any]:
        figures = asdict(self.errors)
        figures["psnr"] = self.errors.psnr if self.errors.mse else None  # JSON has no infinity
        used = {"entries": len(used_entries(self.picture)), "ms": round(1000 * self.seconds, 2)}
        return {"name": self.name, "kind": self.kind, "dither": self.dither, **figures, **used}


def through_card(picture: Picture, dac_bits: int) -> tuple[Bytes, Picture]:
    """What a card shows, a screenful at a time; and the picture with that card's colours."""
    card = VGA()
    card.set_mode("640x480", dac_bits=dac_bits)
    card.set_palette(picture.palette)
    shown = np.empty((*picture.indices.shape, 3), np.uint8)
    for top in range(0, picture.size[1], 480):
        for left in range(0, picture.size[0], 640):
            area = np.s_[top : top + 480, left : left + 640]
            card.draw(part := picture.indices[area])
            shown[area] = card.frame()[: len(part), : part.shape[1]]
    return shown, replace(picture, palette=Palette(card.palette.rgb[: len(picture.palette)]))


class Comparison:
    """`options` are `quantize`'s, for all candidates. Clear pixels count as black."""

    def __init__(self, path: Path, options: dict[str, Any]) -> None:
        self.path, self.candidates = path, list[Candidate]()
        options = dict(options)
        raw = options.pop("input_size", None), options.pop("input_palette", None)
        self.checked = check_options(options)
        frame = read_picture(
            path, replace(input_hints(self.checked, *raw), frames_wanted=1)
        ).frames[0]
        self.options = {k: v for k, v in options.items() if k not in ("mode", "fit", "resample")}
        self.options["colors"] = self.checked.colors
        with naming(path):
            self.original = fit_and_mask(frame, self.checked).rgb
        pixel_aspect = self.checked.mode.pixel_aspect if self.checked.mode else 1
        self.aspect = pixel_aspect * self.original.shape[1] / len(self.original)

    def plan(
        self, palettes: Sequence[str], methods: Sequence[str], dithers: Sequence[str]
    ) -> list[tuple[str, dict[str, Any]]]:
        """Each candidate's name and options, checked. With none listed, the usual ones."""
        mode, bits = self.checked.mode, self.checked.dac_bits
        most = mode.colors if mode else 256
        if not palettes and not methods:
            palettes, methods = PALETTES if most == 256 else ("ega",), METHODS
        entrants: list[tuple[str, dict[str, Any]]] = []
        for name in palettes:
            palette = find_palette("palette", name, bits, self.checked.colors)
            if len(palette) > most:
                raise OptionError(f"{name} has {len(palette)} colours, but the mode shows {most}")
            entrants.append((Path(name).name, {"palette": palette, "colors": 256}))
        entrants += [(method, {"method": method}) for method in methods]
        plans = [
            (n, self.options | own | {"dither": d})
            for n, own in entrants
            for d in dithers or DITHERS
        ]
        for _, options in plans:
            check_options(options)
        return plans

    def run(self, plans: Iterable[tuple[str, dict[str, Any]]]) -> None:
        practice = np.random.default_rng(0).integers(256, size=(48, 48, 3), dtype=np.uint8)
        for name, options in plans:
            quantize(practice, **options)  # so that compiling is not timed
            started = time.perf_counter()
            picture = quantize(self.original, **options)
            seconds = time.perf_counter() - started
            shown, picture = through_card(picture, self.checked.dac_bits)
            kind = "fixed" if "palette" in options else "adaptive"
            errors = compare_pixels(self.original, shown)
            self.candidates.append(
                Candidate(name, kind, options["dither"], picture, errors, seconds)
            )

    def rivals(self) -> tuple[int, int]:
        """Two candidates worth seeing first: a fixed and an adaptive one, if there are both."""
        kinds = [candidate.kind for candidate in self.candidates]
        return 0, kinds.index("adaptive") if len(set(kinds)) > 1 else len(kinds) - 1

    def one_of_each(self) -> list[Candidate]:
        """The first candidate with each palette."""
        return list({c.name: c for c in reversed(self.candidates)}.values())[::-1]

    @cached_property
    def sample(self) -> Bytes:
        """Some of the pixels, for plots."""
        step = int(np.sqrt(self.original.size / 3 / _CURVE_PIXELS)) + 1
        return np.ascontiguousarray(self.original[::step, ::step])

    def curves(self) -> dict[str, list[tuple[int, float]]]:
        """For each palette, the undithered PSNR of `sample` against the number of colours."""

        def point(**own: Any) -> float:
            options: dict[str, Any] = self.options | own | {"dither": "none"}
            shown = quantize(self.sample, **options).to_rgb()
            return min(psnr(mean_square_error(self.sample, shown)), 60)

        return {
            c.name: [(len(c.picture.palette), point(palette=c.picture.palette, colors=256))]
            if c.kind == "fixed"
            else [(count, point(method=c.name, colors=count)) for count in _CURVE_COLORS]
            for c in self.one_of_each()
        }

    def most_disputed(self, width: int, height: int) -> tuple[slice, slice]:
        """The area of this size in which the candidates' seen errors differ most."""
        total, squares = np.zeros((2, *self.original.shape[:2]), np.float32)
        for candidate in self.candidates:
            shown = candidate.picture.to_rgb()
            for rows in strips(*total.shape):
                error = seen_squares(self.original, shown, rows)
                total[rows] += np.sqrt(error)
                squares[rows] += error
        count = len(self.candidates)
        spread = np.sqrt((squares - total**2 / count).clip(0)) if count > 1 else total
        width, height = min(width, spread.shape[1]), min(height, len(spread))
        sums = np.pad(spread, ((1, 0), (1, 0))).cumsum(0, np.float64).cumsum(1)
        boxes = (
            sums[height:, width:]
            - sums[:-height, width:]
            - sums[height:, :-width]
            + sums[:-height, :-width]
        )
        top, left = divmod(int(boxes.argmax()), boxes.shape[1])
        return np.s_[top : top + height, left : left + width]


COLUMNS = {
    "name": ("palette", ""),
    "dither": ("dither", ""),
    "entries": ("entries", "d"),
    "mse": ("MSE", ".1f"),
    "psnr": ("PSNR", ".2f"),
    "oklab": ("Oklab", ".2f"),
    "seen": ("seen", ".3f"),
    "ms": ("ms", ".1f"),
}


def cells(candidate: Candidate) -> list[str]:
    row = candidate.row()
    return [
        "inf" if row[key] is None else format(row[key], form) for key, (_, form) in COLUMNS.items()
    ]
