import numpy as np
import pytest
from helpers import noise, seeds, sides
from hypothesis import given
from hypothesis import strategies as st

import vgaemu
from vgaemu.color.spaces import LINEAR
from vgaemu.dithers import DITHERS
from vgaemu.dithers.masks import bayer_ranks, blue_noise_ranks

BLACK_AND_WHITE = vgaemu.Palette([(0, 0, 0), (255, 255, 255)])
KERNELS = ["floyd-steinberg", "atkinson", "jarvis", "stucki", "sierra"]
REAL = [name for name in DITHERS if name != "none"]


@pytest.mark.kernel
@given(seeds, sides, sides, st.sampled_from(KERNELS), st.sampled_from(["raster", "serpentine"]))
def test_diffusion_equals_the_textbook_loop(seed, width, height, name, scan):
    grey, kernel = noise(height, width, seed=seed).clip(1, 254), DITHERS[name].function
    found = vgaemu.quantize(
        grey, palette=BLACK_AND_WHITE, dither=f"{name}:scan={scan}", space="rgb"
    ).indices
    values = np.pad(grey.astype(float), 2)
    for y in range(height):
        step = -1 if scan == "serpentine" and y % 2 else 1
        for x in range(width)[::step]:
            value = values[y + 2, x + 2]
            assert found[y, x] == (value > 127.5) or abs(value - 127.5) < 0.1
            weights = np.array(kernel.weights)[:, ::step] / kernel.divisor
            values[y + 2 : y + 2 + len(weights), x : x + 5] += (
                value - 255.0 * found[y, x]
            ) * weights


@pytest.mark.kernel
@pytest.mark.parametrize("dither", list(DITHERS))
@given(seed=seeds, width=sides, height=sides)
def test_clear_pixels_affect_nothing_and_only_allowed_entries_are_used(dither, seed, width, height):
    pixels, other = noise(2, height, width, 4, seed=seed)
    clear = pixels[..., 3] < 128
    other = np.where(clear[..., None], other & 127, pixels)
    options = {"palette": "vga", "use": "16-40,255", "dither": dither, "transparent_index": 20}
    first, second = (vgaemu.quantize(each, **options).indices for each in (pixels, other))
    assert np.array_equal(first, second)
    assert np.array_equal(first == 20, clear)
    assert set(first.ravel().tolist()) <= {*range(16, 41), 255}


@pytest.mark.parametrize(
    "dither", ["auto", "floyd-steinberg", "stucki", "bayer:size=16", "blue-noise", "noise"]
)
@pytest.mark.parametrize("grey", [40, 128, 220])
def test_the_average_light_is_kept(dither, grey):
    picture = vgaemu.quantize(
        np.full((128, 128), grey, np.uint8), palette=BLACK_AND_WHITE, dither=dither
    )
    assert picture.indices.mean() == pytest.approx(LINEAR[grey], abs=0.015)


@pytest.mark.parametrize("dither", sorted(set(REAL) - {"jitter"}))
def test_dithers_look_closer_than_none_with_an_irregular_palette(dither):
    photo = vgaemu.sample_picture()[:160, 200:400]
    errors = [
        vgaemu.measure_error(photo, vgaemu.quantize(photo, 32, dither=d)).seen
        for d in (dither, "none")
    ]
    assert errors[0] < errors[1]


def test_spatial_looks_closest(photo):
    spatial, diffused = (
        vgaemu.quantize(photo, 32, dither=d) for d in ("spatial", "floyd-steinberg")
    )
    assert (
        vgaemu.measure_error(photo, spatial).seen < 0.9 * vgaemu.measure_error(photo, diffused).seen
    )


@pytest.mark.parametrize("dither", REAL)
def test_no_strength_is_no_dither_and_an_entry_s_colour_gets_no_speckles(dither, photo):
    pixels = photo.copy()
    pixels[40:80, 40:80] = (170, 85, 0)
    plain, weak, full = (
        vgaemu.quantize(pixels, palette="ega", dither=d).indices
        for d in ("none", f"{dither}:strength=0", dither)
    )
    assert np.array_equal(weak, plain)
    assert (full != plain).mean() > 0.02
    assert (full[40:80, 40:80] == 6).all()


def test_auto_leaves_no_seam_where_its_halves_meet():
    picture = vgaemu.quantize(np.full((400, 400), 60, np.uint8), palette=BLACK_AND_WHITE)
    assert picture.indices[184:216].reshape(2, -1).mean(1) == pytest.approx(LINEAR[60], rel=0.1)


def test_masks():
    assert bayer_ranks(4)[:2].tolist() == [[0, 8, 2, 10], [12, 4, 14, 6]]
    ranks = blue_noise_ranks()
    assert sorted(ranks.ravel()) == list(range(ranks.size))
    power = np.abs(np.fft.fft2(ranks - ranks.mean())) ** 2
    assert power[:5, :5].mean() < power.mean() / 100


def test_noise_follows_its_seed_and_the_frame_but_jitter_stays(photo):
    def indices(dither):
        frames = vgaemu.quantize_frames([photo, ~photo, photo], palette="web", dither=dither)
        return [frame.indices.tobytes() for frame in frames]

    assert indices("noise:seed=1") == indices("noise:seed=1") != indices("noise:seed=2")
    assert indices("noise")[0] != indices("noise")[2]
    assert indices("jitter")[0] == indices("jitter")[2]


def test_ordered_dithers_mix_across_a_hole_in_the_palette():
    wanted = np.full((64, 64, 3), (29, 108, 159), np.uint8)
    plain, mixed = (vgaemu.quantize(wanted, palette="vga", dither=d) for d in ("none", "bayer"))
    assert vgaemu.measure_error(wanted, mixed).seen < 0.5 * vgaemu.measure_error(wanted, plain).seen


def test_auto_leaves_a_flat_area_clean_that_just_misses_its_entry():
    flat = np.full((128, 128, 3), 172, np.uint8)
    assert (vgaemu.quantize(flat, palette="ega").indices == 7).all()
    assert (vgaemu.quantize(flat, palette="ega", dither="floyd-steinberg").indices != 7).any()


def test_spatial_moves_only_free_entries_and_gains_by_it(photo):
    options = {"base_palette": "ega", "free": "8-15"}
    plain = vgaemu.quantize(photo, **options, dither="none").palette
    moved = vgaemu.quantize(photo, **options, dither="spatial")
    unmoved = vgaemu.quantize(photo, palette=plain, dither="spatial")
    assert np.array_equal(moved.palette.rgb[:8], plain.rgb[:8])
    assert len(np.unique(moved.palette.dac, axis=0)) == 16
    assert vgaemu.measure_error(photo, moved).seen < vgaemu.measure_error(photo, unmoved).seen


def test_diffusion_steps_add_up_to_what_quantize_does():
    grey = noise(6, 10, 1).clip(1, 254).repeat(3, 2)
    indices, passed, shares = vgaemu.diffusion_steps(grey, BLACK_AND_WHITE)
    options = {"dither": "floyd-steinberg:scan=raster", "space": "rgb"}
    assert np.array_equal(
        indices, vgaemu.quantize(grey, palette=BLACK_AND_WHITE, **options).indices
    )
    received = np.zeros((7, 12, 3))
    for (down, across), share in shares.items():
        received[down : down + 6, 1 + across : 11 + across] += share * passed
    assert np.allclose(grey + received[:6, 1:11] - 255.0 * indices[..., None], passed, atol=0.01)
