"""Each method's defining property, on a case small enough to work out on paper."""

import itertools

import numpy as np
import pytest
from helpers import LEVELS, colors_of, mse, noise, seeds, sides
from hypothesis import given
from hypothesis import strategies as st

import vgaemu
from vgaemu.color.histogram import Histogram
from vgaemu.color.spaces import SPACES
from vgaemu.quantizers import METHODS
from vgaemu.quantizers.base import MethodInput
from vgaemu.registry import settings_of

WITH_OWN_MAPPING = [name for name in METHODS if "mapping" in settings_of(METHODS[name].function)]


def centers(method, colors, rgb, counts):
    histogram = Histogram(np.float32(rgb), np.float32(counts))
    found = METHODS.parse(method)(
        MethodInput(lambda step: histogram, colors, SPACES["rgb"], dac_bits=8)
    )
    return sorted(np.round(found.centers.astype(float), 1).tolist())


def reds(method, colors, counts):
    """`counts` gives the pixels of each red value; returns the entries' red."""
    return [
        red
        for red, _, _ in centers(
            method, colors, [(red, 0, 0) for red in counts], list(counts.values())
        )
    ]


@pytest.mark.kernel
@pytest.mark.parametrize(
    "method", [*METHODS, *(f"{name}:mapping=own" for name in WITH_OWN_MAPPING)]
)
@given(seed=seeds, colors=st.sampled_from([2, 3, 15, 16, 127, 256]), width=sides, data=st.data())
@pytest.mark.filterwarnings("ignore:.*the whole picture one entry")
def test_any_picture_gets_distinct_dac_colours_within_the_limit(method, seed, colors, width, data):
    pixels = noise(30, width, 3, seed=seed, top=data.draw(st.sampled_from([1, 9, 40, 256])))
    pixels = pixels[..., data.draw(st.sampled_from([[0, 1, 2], [0, 0, 0], [0, 0, 1]]))]
    space = data.draw(st.sampled_from(list(SPACES)))
    picture = vgaemu.quantize(pixels, colors, method=method, space=space, dither="none")
    assert len(colors_of(picture.palette.rgb)) == len(picture.palette) <= colors
    assert np.isin(picture.palette.rgb, LEVELS).all()


@pytest.mark.parametrize("method", WITH_OWN_MAPPING)
def test_a_paper_s_own_mapping_is_near_but_never_nearer(method, photo):
    nearest, own = (
        vgaemu.quantize(photo, 64, method=f"{method}:mapping={way}", space="rgb", dither="none")
        for way in ("nearest", "own")
    )
    assert own.palette == nearest.palette
    assert 1 < mse(own.to_rgb(), photo) / mse(nearest.to_rgb(), photo) < 4


def test_kmeans_puts_each_entry_at_the_mean_of_its_pixels():
    assert reds("kmeans", 2, {0: 3, 20: 1, 200: 1, 240: 1}) == [5, 220]


@pytest.mark.kernel
def test_more_effort_gives_less_error_and_no_entry_is_wasted(photo):
    pictures = [
        vgaemu.quantize(photo, effort=e, space="rgb", dither="none")
        for e in ("fast", "normal", "best")
    ]
    fast, normal, best = (mse(picture.to_rgb(), photo) for picture in pictures)
    assert fast > normal > best
    assert {len(colors_of(picture.palette.rgb)) for picture in pictures} == {256}


def test_uniform_gives_the_means_of_equal_cubes():
    assert reds("uniform", 8, {0: 1, 120: 3, 130: 1, 250: 1}) == [90, 190]


def test_popularity_takes_the_most_frequent_15_bit_colours():
    assert reds("popularity", 2, {0: 3, 6: 3, 100: 5, 200: 4}) == [3, 100]


def test_median_cut_halves_the_pixels_and_follows_its_order():
    counts = {0: 2, 10: 2, 20: 1, 250: 2}
    assert reds("median-cut", 2, counts) == [5, 173.3]
    assert reds("median-cut", 3, counts) == [5, 20, 250]
    assert reds("median-cut:order=population", 3, counts) == [0, 10, 173.3]
    assert reds("median-cut:order=libjpeg", 3, counts) == [5, 20, 250]


def test_median_cut_s_variance_axis_ignores_an_outlier():
    rgb, counts = [(0, 0, 0), (0, 60, 0), (100, 0, 0)], [50, 50, 1]
    assert centers("median-cut", 2, rgb, counts) == [[0, 30, 0], [100, 0, 0]]
    assert centers("median-cut:axis=variance", 2, rgb, counts) == [[0, 60, 0], [2, 0, 0]]


def test_mmcq_cuts_the_larger_side_in_the_middle():
    # The median is in cell 1 of 0 to 31, so the cut comes after cell 16, which ends at 135.
    assert reds("mmcq", 2, {0: 10, 8: 11, 130: 1, 140: 1, 250: 1}) == [9.9, 195]


def test_mmcq_goes_by_volume_after_its_fraction():
    # Three cuts leave cells 0-4 with 30 pixels, and 17-31 with 12: 5 × 30 is less than 15 × 12.
    counts = {0: 10, 8: 10, 16: 10, 140: 6, 250: 6}
    assert 195 in reds("mmcq:fraction=1", 5, counts)
    assert 250 in reds("mmcq:fraction=0", 5, counts)


def test_wu_cuts_where_the_error_is_least():
    assert reds("wu", 2, {0: 10, 60: 10, 120: 1}) == [0, 65.5]
    assert reds("wu", 2, {0: 10, 20: 10, 250: 1}) == [10, 250]


def test_octree_reduces_the_deepest_node_by_most_or_fewest_pixels():
    assert reds("octree", 3, {0: 5, 1: 5, 128: 1, 129: 1}) == [0.5, 128, 129]
    assert reds("octree:reduce=fewest", 3, {0: 5, 1: 5, 128: 1, 129: 1}) == [0, 1, 128.5]
    assert reds("octree", 3, {0: 5, 2: 5, 128: 1, 129: 1}) == [0, 2, 128.5]


def test_leptonica_s_octree_has_centres_parents_and_64_reserved_cubes():
    found = centers("octree-leptonica", 128, [(1, 1, 1)], [100])
    reserved = [
        list(map(float, color)) for color in itertools.product((32, 96, 160, 224), repeat=3)
    ]
    assert found == sorted([[4, 4, 4], [8, 8, 8], [16, 16, 16], *reserved])
    assert len(centers("octree-leptonica:depth=4", 16, [(1, 1, 1)], [100])) == 8 + 3


def test_octree_by_population_gives_the_rest_coarse_cubes():
    assert reds("octree-population", 3, {0: 9, 16: 8, 100: 1, 200: 1}) == [0, 16, 150]


@given(seeds, st.integers(2, 20), st.integers(2, 8))
def test_magick_s_octree_equals_the_published_loop(seed, colors, depth):
    rgb, counts = noise(40, 3, seed=seed, top=128).astype(int), noise(40, seed=seed + 1) + 1.0
    ways = [[(level, *(color >> 8 - level)) for level in range(depth + 1)] for color in rgb]
    errors = {}
    for color, count, way in zip(rgb, counts, ways, strict=True):
        for level, *cell in way[1:]:
            error = count * ((color - (np.array(cell) + 0.5) * (256 >> level)) ** 2).sum()
            errors[level, *cell] = errors.get((level, *cell), 0) + error
    while len({way[-1] for way in ways}) > colors:
        least = min(errors[node] for way in ways for node in way[1:])
        ways = [
            way[:1] + list(itertools.takewhile(lambda n, e=least: errors[n] > e, way[1:]))
            for way in ways
        ]
    groups = [[way[-1] == node for way in ways] for node in {way[-1] for way in ways}]
    means = sorted(np.average(rgb[group], 0, counts[group]).round(1).tolist() for group in groups)
    assert np.allclose(
        np.sort(centers(f"octree-magick:depth={depth}", colors, rgb, counts), 0),
        np.sort(means, 0),
        atol=0.11,
    )


@pytest.mark.kernel
@given(seeds, st.integers(2, 30))
def test_agglomerative_equals_merging_the_cheapest_pair_each_time(seed, colors):
    random = np.random.default_rng(seed)
    rgb, counts = random.uniform(0, 255, (35, 3)), random.uniform(1, 9, 35)
    clusters = list(zip(rgb, counts, strict=True))

    def cost(pair):
        (a, m), (b, n) = clusters[pair[0]], clusters[pair[1]]
        return ((a - b) ** 2).sum() * m * n / (m + n)

    while len(clusters) > colors:
        first, second = min(itertools.combinations(range(len(clusters)), 2), key=cost)
        (b, n), (a, m) = clusters.pop(second), clusters.pop(first)
        clusters.append(((a * m + b * n) / (m + n), m + n))
    found = centers("agglomerative:bits=6", colors, rgb, counts)
    assert np.allclose(np.sort(found, 0), np.sort([mean for mean, _ in clusters], 0), atol=0.06)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("kmens", "did you mean kmeans"),
        ("mmcq:bit=5", "bits, fraction"),
        ("mmcq:bits=9", "3 to 6"),
        ("mmcq:fraction=nan", "0 to 1"),
        ("octree:reduce=some", "most, fewest"),
        ("kmeans:depth=1", "no settings"),
    ],
)
def test_a_bad_setting_is_refused_with_the_valid_ones(text, words, photo):
    with pytest.raises(vgaemu.OptionError, match=words):
        vgaemu.quantize(photo, method=text)


def test_an_octree_with_few_entries_does_not_collapse(photo):
    assert len(vgaemu.quantize(photo, 3, method="octree").palette) == 3


def test_mmcq_s_whole_box_leaves_an_entry_beyond_the_picture_s_colours():
    dark = noise(64, 64, 3, top=64)
    tight, whole = (
        vgaemu.quantize(dark, 8, method=f"mmcq:box={box}", space="rgb").palette.rgb.max()
        for box in ("tight", "whole")
    )
    assert tight < 64 < whole
