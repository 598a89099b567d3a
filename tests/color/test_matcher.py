import numpy as np
import pytest
from helpers import noise, seeds
from hypothesis import given
from hypothesis import strategies as st

from vgaemu.color.matcher import Matcher
from vgaemu.color.spaces import SPACES


@pytest.mark.kernel
@given(seeds, st.integers(1, 256), st.sampled_from(list(SPACES)), st.sampled_from([8, 256]))
def test_the_matcher_finds_what_brute_force_does(seed, count, name, top):
    space = SPACES[name]
    palette = noise(count, 3, seed=seed, top=top)
    rgb = noise(900, 3, seed=seed + 1, top=top)
    usable = np.arange(count)[:: 1 + seed % 2]
    found = Matcher(palette, usable, space).match(np.concatenate([rgb, rgb]))
    distances = np.linalg.norm(space.from_rgb(rgb)[:, None] - space.from_rgb(palette), axis=2)
    assert np.array_equal(found[:900], found[900:])
    assert np.allclose(distances[range(900), found[:900]], distances[:, usable].min(1), atol=0.04)
    if name == "rgb":
        assert np.array_equal(found[:900], usable[distances[:, usable].argmin(1)])


@pytest.mark.kernel
@given(seeds, st.integers(1, 256))
def test_a_rough_match_is_that_of_the_middle_of_the_cell(seed, count):
    matcher = Matcher(noise(count, 3, seed=seed), np.arange(count), SPACES["oklab"])
    rgb = 4 + noise(300, 3, seed=seed + 1, top=248)
    assert np.array_equal(matcher.match(rgb, roughly=True), matcher.match(rgb & 0xFC | 2))


def test_a_rough_match_keeps_black_and_white_exact():
    palette = np.array([2, 0, 254, 255], np.uint8)[:, None].repeat(3, 1)
    matcher = Matcher(palette, np.arange(4), SPACES["rgb"])
    assert matcher.match(palette[1::2], roughly=True).tolist() == [1, 3]
