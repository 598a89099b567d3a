"""A comparison as one labelled picture."""

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Bytes
from ..font import CELL_HEIGHT, CELL_WIDTH, INK, PAPER, blank, write_text
from ..palette import Palette
from ..pipeline.resize import resample_smoothly
from .comparison import Comparison
from .figures import color_planes, watersheds

_WIDTH, _GAP, _ZOOM = 384, 16, 4
_CROP_HEIGHT = 160
_FAINT = (150, 155, 170)


def heading(title: str, detail: str, width: int = _WIDTH) -> Bytes:
    strip, scale = blank(width, 3 * CELL_HEIGHT), 2 if 2 * CELL_WIDTH * len(title) <= width else 1
    write_text(strip, title, 0, (2 - scale) * CELL_HEIGHT, INK, scale)
    write_text(strip, detail, 0, 2 * CELL_HEIGHT, _FAINT)
    return strip


def _thumbnail(rgb: Bytes, aspect: float) -> Bytes:
    width = max(1, min(_WIDTH, round(_WIDTH * aspect)))
    size = width, max(1, round(width / aspect))
    if size[0] < rgb.shape[1]:
        return resample_smoothly(rgb, size)
    rows = np.arange(size[1]) * len(rgb) // size[1]
    return rgb[rows][:, np.arange(width) * rgb.shape[1] // width]


def _swatches(palette: Palette) -> Bytes:
    cells = np.full((256, 3), PAPER, np.uint8)
    cells[: len(palette)] = palette.rgb
    columns = 64 if len(palette) > 64 else 16 if len(palette) <= 16 else 32
    rows = -(-len(palette) // columns)
    table = cells[: rows * columns].reshape(rows, columns, 3)
    return table.repeat(24 // rows, 0).repeat(_WIDTH // columns, 1)


def grid(tiles: Sequence[Bytes], columns: int, gap: int = _GAP) -> Bytes:
    rows = [tiles[start : start + columns] for start in range(0, len(tiles), columns)]
    heights = [max(map(len, row)) + gap for row in rows]
    width = max(t.shape[1] for t in tiles) + gap
    canvas = blank(min(columns, len(tiles)) * width - gap, sum(heights) - gap)
    for number, row in enumerate(rows):
        for column, tile in enumerate(row):
            top, left = sum(heights[:number]), column * width
            canvas[top : top + len(tile), left : left + tile.shape[1]] = tile
    return canvas


def with_margin(content: Bytes) -> Bytes:
    sheet = blank(content.shape[1] + 2 * _GAP, len(content) + 2 * _GAP)
    sheet[_GAP:-_GAP, _GAP:-_GAP] = content
    return sheet


def contact_sheet(comparison: Comparison) -> Bytes:
    height, width = comparison.original.shape[:2]
    enlarged = _WIDTH / max(width, height)
    zoom = min(max(_ZOOM, int(2 * enlarged)), _CROP_HEIGHT)
    crop = comparison.most_disputed(_WIDTH // zoom, _CROP_HEIGHT // zoom)

    def tile(title: str, detail: str, rgb: Bytes, *more: Bytes) -> Bytes:
        small = _thumbnail(rgb, comparison.aspect)
        close = rgb[crop].repeat(zoom, 0).repeat(zoom, 1)
        if not more:  # on the original, mark the crop
            rows, columns = (
                np.array([s.start, s.stop - 1]) * n // m
                for s, n, m in zip(crop, small.shape, rgb.shape, strict=False)
            )
            small[rows, columns[0] : columns[1] + 1] = small[rows[0] : rows[1] + 1, columns] = 255
        return grid([heading(title, detail), small, close, *more], 1, 4)

    about = f"{width}x{height}; below, the marked area at {zoom}x"
    tiles = [tile("original", about, comparison.original)]
    for candidate in comparison.candidates:
        errors, picture, entries = candidate.errors, candidate.picture, candidate.row()["entries"]
        detail = f"{entries} entries  PSNR {errors.psnr:.1f} dB  seen error {errors.seen:.2f}"
        tiles.append(tile(candidate.label, detail, picture.to_rgb(), _swatches(picture.palette)))
    plots = [
        grid([heading(name, "its entries, over the picture's colours"), plot], 1, 4)
        for name, plot in color_planes(comparison, _WIDTH)
    ]
    terrains = []
    for caption, plot, result in watersheds(comparison, _WIDTH):
        label = heading(caption, "contours and peaks; red is up, blue right")
        terrains.append(grid([label, plot], 1, 4))
        label = heading("its result", "region colours, with luminance kept")
        terrains.append(grid([label, _thumbnail(result, comparison.aspect)], 1, 4))
    columns = len(tiles) if len(tiles) <= 5 else min(6, math.ceil(math.sqrt(1.4 * len(tiles))))
    body = grid([grid(part, columns) for part in (tiles, plots, terrains) if part], 1)
    advice = "Lower seen error and higher PSNR are better."
    return with_margin(grid([heading(comparison.path.name, advice, body.shape[1]), body], 1))
