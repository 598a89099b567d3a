import numpy as np
import pytest
from helpers import LEVELS, noise, seeds, sides
from hypothesis import given
from hypothesis import strategies as st

import vgaemu
from vgaemu.color.histogram import count_colors
from vgaemu.color.matcher import Matcher
from vgaemu.color.spaces import SPACES, light_to_oklab


def test_the_two_rules_between_six_and_eight_bits():
    every = vgaemu.Palette(np.arange(256).repeat(3).reshape(256, 3))
    distance = np.abs(np.arange(256)[:, None] - LEVELS.astype(int))
    assert np.array_equal(distance[range(256), every.dac[:, 0]], distance.min(1))
    assert vgaemu.Palette.from_dac([(0, 21, 63)]).rgb.tolist() == [[0, 85, 255]]


def test_oklab_has_its_published_values():
    expected = [[1, 0, 0], [0.62796, 0.22486, 0.12585]]
    assert np.allclose(light_to_oklab(np.float32([[1, 1, 1], [1, 0, 0]])), expected, atol=1e-4)


@pytest.mark.parametrize("space", SPACES.values(), ids=SPACES)
def test_spaces_stay_in_the_cube_and_come_back(space):
    rgb = np.concatenate([noise(500, 3), noise(50, 3, top=2) * 255])
    points = space.from_rgb(rgb)
    assert -0.01 < points.min() < points.max() < 256
    assert np.abs(space.to_rgb(points) - rgb).max() < 0.1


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
@given(seeds, sides, sides, st.sampled_from([5, 6]))
def test_the_histogram_holds_each_cell_s_mean_and_count(seed, width, height, bits):
    rgb = noise(height, width, 3, seed=seed, top=20)
    opaque = noise(height, width, seed=seed + 1) > 60
    cells = {}
    for color in rgb[opaque]:
        cells.setdefault(tuple(color >> 8 - bits), []).append(color)
    histogram = count_colors(rgb, opaque, bits)
    assert histogram.counts.tolist() == [len(colors) for colors in cells.values()]
    assert np.allclose(histogram.rgb.ravel(), np.ravel([np.mean(c, 0) for c in cells.values()]))


def test_sampling_is_not_fooled_by_a_pattern():
    stripes = np.zeros((400, 400, 3), np.uint8)
    stripes[:, ::2] = 255
    assert count_colors(stripes, None, step=4).counts == pytest.approx(20_000, rel=0.03)


def test_error_measures_on_two_pixels():
    errors = vgaemu.measure_error(
        np.uint8([[[0, 0, 0], [9, 9, 9]]]), np.uint8([[[3, 4, 0], [9, 9, 9]]])
    )
    assert errors.mse == 12.5
    assert errors.mean_error_per_pixel == pytest.approx(7 / 6)
    assert errors.normalized_mean_square_error == pytest.approx(12.5 / 195075)
    assert errors.normalized_maximum_square_error == pytest.approx(25 / 195075)
    assert errors.psnr == pytest.approx(41.933, abs=0.001)


def test_only_the_seen_error_credits_dithering():
    grey = np.full((64, 64), 188, np.uint8)
    checks = (np.indices((64, 64)).sum(0) % 2 * 255).astype(np.uint8)
    dithered, flat = vgaemu.measure_error(grey, checks), vgaemu.measure_error(grey, grey + 20)
    assert dithered.seen < flat.seen / 4
    assert dithered.oklab > flat.oklab * 4
