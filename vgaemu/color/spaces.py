"""The spaces in which colours are compared. Each puts the sRGB gamut inside a cube of 0 to 255,
so that methods which cut up that cube work in any of them.

Oklab is Björn Ottosson's (2020). YUV and YIQ have their colour axes scaled to fill the cube.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, Floats, Ints
from ..kernels.jit import kernel


def _raise_to(values: Array, power: float) -> Floats:
    """Work in float64, since numpy's float32 powers differ between systems and processors."""
    exact = np.power(values, power, dtype=np.float64)
    return exact.astype(np.result_type(values, np.float32))


def to_linear(rgb: Array) -> Floats:
    """Convert sRGB values of 0 to 255 to linear light of 0 to 1."""
    value = np.asarray(rgb, np.float32) / np.float32(255)
    curved = _raise_to((np.maximum(value, 0) + 0.055) / 1.055, 2.4)
    return np.where(value <= 0.04045, value / 12.92, curved)


def from_linear(light: Array) -> Floats:
    light = np.clip(light, 0, 1)
    curved = 1.055 * _raise_to(light, 1 / 2.4) - 0.055
    return 255 * np.where(light <= 0.0031308, 12.92 * light, curved)


LINEAR = to_linear(np.arange(256))
LUMINANCE = (0.2126, 0.7152, 0.0722)  # each channel's share of the light
LUMA = np.array([0.299, 0.587, 0.114], np.float32)

LINEAR_TO_LMS = np.array(
    [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ],
    np.float32,
)
LMS_TO_OKLAB = np.array(
    [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ],
    np.float32,
)
_LMS_TO_LINEAR = np.linalg.inv(LINEAR_TO_LMS)
# Chroma gets extra weight, because plain Oklab lets small areas of strong colour go visibly grey.
_CHROMA_WEIGHT = 1.22
_PALETTE_VALUES = 3 * 256


def transform(matrix: Array, colors: Array) -> Floats:
    """Return matrix × each colour. It works in pieces, as BLAS starts threads for large arrays."""
    flat = colors.reshape(-1, 3)
    result = np.empty(flat.shape, np.float32)
    columns = np.ascontiguousarray(matrix.T, np.float32)
    for start in range(0, len(flat), 16384):
        np.matmul(flat[start : start + 16384], columns, out=result[start : start + 16384])
    return result.reshape(colors.shape)


def cube_root(values: Floats) -> Floats:
    """Return the roots as float32, but work in float64: C libraries' float32 roots differ."""
    if values.size <= _PALETTE_VALUES:  # too few to repay a kernel
        return np.cbrt(values, dtype=np.float64).astype(np.float32)
    flat = np.ascontiguousarray(values, np.float32).reshape(-1)
    roots = np.empty_like(flat)
    _find_cube_roots(flat, flat.view(np.uint32), roots, roots.view(np.uint32))
    return roots.reshape(values.shape)


@kernel
def _find_cube_roots(values: Floats, bits: Ints, roots: Floats, root_bits: Ints) -> None:
    for at in range(len(values)):  # a float's bits are nearly its logarithm
        root_bits[at] = (bits[at] & 0x7FFFFFFF) * 0x55555556 + (0x2A514067 << 32) >> 32
    for at in range(len(values)):
        value = np.float64(values[at])
        root = np.float64(-roots[at] if value < 0 else roots[at])
        for _ in range(2):  # each step of Halley's method triples the digits
            cube = root * root * root
            root *= (cube + value + value) / (cube + cube + value)
        roots[at] = root if value else 0.0


def light_to_oklab(light: Array) -> Floats:
    return transform(LMS_TO_OKLAB, cube_root(transform(LINEAR_TO_LMS, light)))


@dataclass(frozen=True, eq=False)
class Space:
    """A colour space, in which point = matrix × signal + offset.

    The signal is the stored RGB. In a perceptual space it is the cube root of LMS instead, and
    colours mix in linear light.
    """

    matrix: Floats
    offset: tuple[float, float, float] = (0, 128, 128)
    perceptual: bool = False

    def from_rgb(self, rgb: Array) -> Floats:
        signal = rgb
        if self.perceptual:
            light = LINEAR.take(rgb) if rgb.dtype == np.uint8 else to_linear(rgb)
            signal = cube_root(transform(LINEAR_TO_LMS, light))
        points = transform(self.matrix, signal)
        for axis, offset in enumerate(self.offset):
            if offset:
                points[..., axis] += offset
        return points

    def to_rgb(self, points: Array) -> Floats:
        """Return the points as RGB, clipped to 0 to 255 but not rounded."""
        signal = transform(self._inverse, points - np.array(self.offset, np.float32))
        if self.perceptual:
            return from_linear(transform(_LMS_TO_LINEAR, signal * signal * signal))
        return np.clip(signal, 0, 255)

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.inv(self.matrix)


def _make_luma_chroma_space(*axes: list[float]) -> Space:
    return Space(np.array([LUMA, *(np.array(a) / np.abs(a).sum() for a in axes)], np.float32))


OKLAB_SCALE = 255 * np.array([[1], [_CHROMA_WEIGHT], [_CHROMA_WEIGHT]], np.float32)
SPACES = {
    "oklab": Space(LMS_TO_OKLAB * OKLAB_SCALE, perceptual=True),
    "rgb": Space(np.eye(3, dtype=np.float32), offset=(0, 0, 0)),
    "yuv": _make_luma_chroma_space([-0.299, -0.587, 0.886], [0.701, -0.587, -0.114]),
    "yiq": _make_luma_chroma_space([0.5959, -0.2746, -0.3213], [0.2115, -0.5227, 0.3112]),
}
