import subprocess
import sys
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from PIL import Image

import vgaemu

ROOT = Path(__file__).parent.parent
LEVELS = np.array([(v << 2) | (v >> 4) for v in range(64)], np.uint8)
seeds = st.integers(0, 2**32 - 1)
sides = st.integers(1, 40)


def noise(*shape, seed=0, top=256):
    return np.random.default_rng(seed).integers(top, size=shape, dtype=np.uint8)


def random_picture(width=37, height=21, colors=256, seed=0, **details):
    """With runs, twins and unused entries."""
    rgb = noise(colors, 3, seed=seed)
    rgb[-1] = rgb[0]
    indices = noise(height, width, seed=seed + 1, top=colors)
    indices[indices % 3 == 1] = colors - 1
    indices[::3, width // 3 :] = 0
    return vgaemu.Picture(indices, vgaemu.Palette(rgb), **details)


def rgb_of(path):
    return np.array(Image.open(path).convert("RGB"))


def mse(a, b):
    return float(((a.astype(float) - b) ** 2).sum(-1).mean())


def colors_of(pixels):
    return set(map(tuple, np.reshape(pixels, (-1, 3)).tolist()))


def python(*arguments, **settings):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **settings)
