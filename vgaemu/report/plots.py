"""Pictures of why a palette does well or badly."""

import numpy as np
from PIL import Image

from ..arrays import Array, Bytes, Floats, Mask
from ..color.search import nearest_points
from ..color.spaces import Space
from ..font import PAPER
from ..palette import Palette
from ..quantizers.watershed.planes import from_plane
from ..quantizers.watershed.regions import Regions

_CONTOURS_PER_DECADE = 2
_VIEW_LUMINANCE = 150


def _edges(labels: Array) -> Mask:
    edges = np.zeros(labels.shape, bool)
    edges[1:] = labels[1:] != labels[:-1]
    edges[:, 1:] |= labels[:, 1:] != labels[:, :-1]
    return edges


def _dots(canvas: Array, places: Floats, colors: Array, radius: float) -> None:
    """Discs with a white and a black ring, at (row, column)."""
    reach = np.arange(-int(radius) - 3, int(radius) + 4)
    for size, paint in ((radius + 2, 0), (radius + 1, 255), (radius, colors)):
        steps = np.argwhere(np.hypot(reach[:, None], reach) <= size) + reach[0]
        points = np.rint(places).astype(int)[:, None] + steps
        inside = ((points >= 0) & (points < canvas.shape[:2])).all(2)
        fill = np.broadcast_to(
            np.broadcast_to(paint, (len(places), 3))[:, None], (*inside.shape, 3)
        )
        canvas[tuple(points[inside].T)] = fill[inside]


def color_plane(rgb: Bytes, palette: Palette, space: Space, side: int) -> Bytes:
    """The plane in which the picture's colours spread most. They are the cloud, the entries are the
    dots, and the cells are where each entry's region cuts the plane.
    """
    colors = rgb.reshape(-1, 3)
    points, entries = space.from_rgb(colors), space.from_rgb(palette.rgb)
    mean = points.mean(0, dtype=np.float64)
    offsets = points - mean
    axes = np.linalg.eigh(np.einsum("ij,ik", offsets, offsets))[1][:, :0:-1]
    axes = axes * np.where(axes.sum(0) < 0, -1, 1) * (-1, 1)  # light at the top
    flat = np.einsum("ij,jk", offsets, axes)
    low, high = np.percentile(flat, (0.05, 99.95), axis=0)
    middle, scale = (low + high) / 2, side / max(1.15 * (high - low).max(), 40)

    grid = (np.indices((side, side)).reshape(2, -1).T - side / 2) / scale + middle
    labels = nearest_points(mean + np.einsum("ik,jk", grid, axes), entries)[0].reshape(side, side)
    canvas = 0.2 * palette.rgb[labels] + 0.8 * np.array(PAPER)
    places = ((flat - middle) * scale + side / 2).astype(int)
    inside = ((places >= 0) & (places < side)).all(1)
    cells = places[inside] @ (side, 1)
    counts = np.bincount(cells, minlength=side * side).reshape(side, side, 1)
    sums = np.stack([np.bincount(cells, channel, side * side) for channel in colors[inside].T], 1)
    canvas += (sums.reshape(side, side, 3) / counts.clip(1) - canvas) * (counts / (counts + 0.6))
    canvas[_edges(labels)] += (255 - canvas[_edges(labels)]) * 0.22
    places = ((entries - mean) @ axes - middle) * scale + side / 2
    _dots(canvas, places, palette.rgb, 1.5 if len(palette) > 64 else 3.2)
    return canvas.astype(np.uint8)


def terrain(regions: Regions, side: int) -> Bytes:
    """The histogram's contours over its regions, each in its own colour, with a dot on each peak.
    Red is up and blue to the right. The grid of regions for other colours is drawn faintly.
    """
    occupied = np.argwhere(regions.heights > 0)
    span = int(min(256, max(64, 1.15 * np.ptp(occupied, axis=0).max())))
    corner = ((occupied.min(0) + occupied.max(0) - span) // 2).clip(0, 256 - span)
    area = np.s_[corner[0] : corner[0] + span, corner[1] : corner[1] + span]
    steps = np.arange(side) * span // side
    labels = regions.labels[area][steps][:, steps]
    logs = Image.fromarray(np.log10(regions.heights[area] + 0.5).astype(np.float32))
    heights = np.asarray(logs.resize((side, side), Image.Resampling.BILINEAR))

    tints = from_plane(np.insert(regions.centers, 0, _VIEW_LUMINANCE, 1), regions.plane)
    canvas = tints[labels] * np.where(heights > 0, 0.8 + 0.07 * heights, 0.4)[..., None]
    canvas[_edges(np.floor(_CONTOURS_PER_DECADE * heights).clip(-1)) & (heights > -0.2)] *= 0.55
    for outlined, light in ((labels, 0.08), (np.minimum(labels, len(regions.peaks)), 0.6)):
        canvas[_edges(outlined)] += (255 - canvas[_edges(outlined)]) * light
    _dots(canvas, (regions.peaks - corner + 0.5) * side / span, tints[: len(regions.peaks)], 2.3)
    if regions.plane == "ycbcr":  # its axes are blue, then red
        canvas = canvas.swapaxes(0, 1)
    return canvas[::-1].clip(0, 255).astype(np.uint8)
