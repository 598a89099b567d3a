"""A comparison as one web page that needs no other file. `page.html` is its template."""

import base64
import math
from html import escape
from pathlib import Path
from string import Template

from ..arrays import Bytes
from ..formats.base import About
from ..formats.pictures import png
from ..palette import Palette
from .comparison import COLUMNS, Comparison, cells
from .figures import color_planes, watersheds

_PLOT_SIDE = 384
_LINE_COLORS = ("#ffc857", "#5fd0ff", "#ff7b9c", "#7be495", "#c9a0ff", "#ff9d5c", "#e8e6e0")


def _image(data: bytes, description: str, attributes: str = "") -> str:
    source = "data:image/png;base64," + base64.b64encode(data).decode()
    return f'<img alt="{escape(description)}" {attributes} src="{source}">'


def _figure(rgb: Bytes, caption: str) -> str:
    image = _image(png.true_color_png(rgb), caption)
    return f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>"


def _swatches(palette: Palette) -> str:
    return palette.rgb.tobytes().hex()


def _table(comparison: Comparison) -> str:
    head = "".join(
        f'<th scope="col"><button>{title}</button></th>' for title, _ in COLUMNS.values()
    )
    rows = ("".join(f"<td>{escape(cell)}</td>" for cell in cells(c)) for c in comparison.candidates)
    return (
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(f'<tr>{row}</tr>' for row in rows)}</tbody>"
    )


def _chart(curves: dict[str, list[tuple[int, float]]]) -> str:
    """PSNR against the number of colours, as SVG."""
    values = [value for points in curves.values() for _, value in points]
    low, high = 5 * math.floor(min(values) / 5), 5 * math.floor(max(values) / 5) + 5

    def x(colors: int) -> float:
        return round(60 + 72 * (math.log2(max(colors, 2)) - 1), 1)

    def y(value: float) -> float:
        return round(340 - 320 * (value - low) / (high - low), 1)

    parts = []
    for value in range(low, high + 1, 5):
        parts.append(f'<path class="rule" d="M60 {y(value)}H564"/>')
        parts.append(f'<text x="52" y="{y(value) + 4}" text-anchor="end">{value} dB</text>')
    parts += [
        f'<text x="{x(2**n)}" y="360" text-anchor="middle">{2**n}</text>' for n in range(1, 9)
    ]
    parts.append('<text x="312" y="382" text-anchor="middle">colours</text>')
    ranked = sorted(curves.items(), key=lambda curve: -curve[1][-1][1])
    for place, (name, points) in enumerate(ranked):
        color = _LINE_COLORS[list(curves).index(name) % len(_LINE_COLORS)]
        row = 24 + place * min(22, 340 / len(ranked))
        path = " ".join(f"{x(colors)},{y(value)}" for colors, value in points)
        mark = "●" if len(points) > 1 else "□"
        parts.append(f'<polyline points="{path}" stroke="{color}"/>')
        for colors, psnr in points:
            about = f"<title>{escape(name)}, {colors} colours: {psnr:.1f} dB</title>"
            where = f'x="{x(colors)}" y="{y(psnr)}"'
            parts.append(f'<text class="mark" {where} style="fill:{color}">{mark}{about}</text>')
        parts.append(f'<text x="590" y="{row}" style="fill:{color}">{mark} {escape(name)}</text>')
    return "\n".join(parts)


def web_page(comparison: Comparison) -> bytes:
    images = [_image(png.true_color_png(comparison.original), "original", 'data-palette=""')]
    for candidate in comparison.candidates:
        palette = f'data-palette="{_swatches(candidate.picture.palette)}"'
        images.append(_image(png.write([candidate.picture], About()), candidate.label, palette))
    terrains = [
        _figure(plot, caption) + _figure(result, "each pixel in its region's colour")
        for caption, plot, result in watersheds(comparison, _PLOT_SIDE)
    ]
    left, right = comparison.rivals()
    page = Template(Path(__file__).with_suffix(".html").read_text("utf-8")).substitute(
        name=escape(comparison.path.name),
        aspect=f"{comparison.aspect:.6f}",
        left=left + 1,
        right=right + 1,
        images="\n".join(images),
        table=_table(comparison),
        chart=_chart(comparison.curves()),
        planes="\n".join(
            _figure(plot, name) for name, plot in color_planes(comparison, _PLOT_SIDE)
        ),
        terrains="\n".join(terrains),
        terrains_hidden="" if terrains else "hidden",
    )
    return page.encode("utf-8", "replace")
