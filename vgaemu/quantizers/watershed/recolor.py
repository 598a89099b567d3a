"""The paper's own result: each pixel takes its region's colour and keeps its luminance."""

import numpy as np

from ...arrays import Bytes, Ints, frozen, strips
from ...color.spaces import SPACES
from ...kernels.jit import channels_at, kernel
from ...kernels.threads import for_each
from .planes import bins, from_plane, to_plane
from .regions import Regions

_ONE = 1 << 16


def label_pixels(rgb: Bytes, regions: Regions) -> Ints:
    labels = np.empty(rgb.shape[:2], np.int32)
    for rows in strips(*labels.shape):
        labels[rows] = regions.labels[bins(to_plane(rgb[rows], regions.plane))[1:]]
    return labels


def recolor(rgb: Bytes, regions: Regions) -> Bytes:
    result, matrix = np.empty(rgb.shape, np.uint8), SPACES["yuv"].matrix
    # In YCbCr a region's colour is a fixed step from grey, whatever the luminance.
    steps = np.rint((regions.centers - 128) @ np.linalg.inv(matrix)[:, 1:].T * _ONE).astype(
        np.int64
    )
    weights = tuple(np.rint(matrix * _ONE).astype(int).ravel().tolist())

    def strip(rows: slice) -> None:
        if regions.plane == "ycbcr":
            _recolor(
                frozen(rgb[rows]).ravel(),
                weights,
                regions.labels,
                steps,
                result[rows].reshape(-1, 3),
            )
            return
        points = to_plane(rgb[rows], regions.plane)
        points[..., 1:] = regions.centers[regions.labels[bins(points)[1:]]]
        result[rows] = np.rint(from_plane(points, regions.plane))

    for_each(strip, strips(*rgb.shape[:2]))
    return result


@kernel
def _recolor(rgb: Bytes, weights: tuple[int, ...], labels: Ints, steps: Ints, out: Bytes) -> None:
    y_r, y_g, y_b, u_r, u_g, u_b, v_r, v_g, v_b = weights
    middle = 128 * _ONE + _ONE // 2
    for pixel in range(len(out)):
        red, green, blue = channels_at(rgb, pixel)
        row = min((u_r * red + u_g * green + u_b * blue + middle) >> 16, 255)
        column = min((v_r * red + v_g * green + v_b * blue + middle) >> 16, 255)
        region = np.uintp(labels[np.uintp(row), np.uintp(column)])
        luminance = y_r * red + y_g * green + y_b * blue + _ONE // 2
        for channel in range(3):
            out[pixel, channel] = min(max((luminance + steps[region, channel]) >> 16, 0), 255)
