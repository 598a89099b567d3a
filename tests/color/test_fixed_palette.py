import numpy as np
import pytest
from helpers import noise, seeds
from hypothesis import given
from hypothesis import strategies as st

from vgaemu.color import fixed_palette
from vgaemu.color.dot_space import channel_signals, lightness_of
from vgaemu.color.spaces import SPACES


def to_signals(rgb):
    return channel_signals(np.arange(256), fixed_palette._CHROMA_AXES)[range(3), rgb].sum(1)


def naive_costs(rgb, palette):
    pixels, entries = to_signals(rgb).T[..., None], to_signals(palette).T[:, None]
    gain = (np.hypot(*entries[1:3]) - np.hypot(*pixels[1:3])).clip(0)
    square = ((entries - pixels)[1:3] ** 2).sum(0) - fixed_palette._GAIN_DISCOUNT * gain**2
    cost = fixed_palette._MOST_COST * square / (square + fixed_palette._HALF_WAY)
    return cost + (lightness_of(entries) - lightness_of(pixels)) ** 2


@pytest.mark.kernel
@given(seeds, st.integers(1, 256))
def test_the_matcher_finds_what_brute_force_does(seed, count):
    palette, rgb = noise(count, 3, seed=seed), noise(300, 3, seed=seed + 1)
    usable = np.arange(count)[:: 1 + seed % 2]
    matcher = fixed_palette.fixed_matcher(palette, usable, SPACES["oklab"])
    costs = naive_costs(rgb, palette)
    assert np.allclose(costs[range(300), matcher.match(rgb)], costs[:, usable].min(1), atol=1e-5)
    assert np.array_equal(palette[matcher.match(palette[usable])], palette[usable])
