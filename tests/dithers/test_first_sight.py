"""Faults that anyone would see, although the mean error is small."""

import numpy as np
import pytest
from helpers import noise, seeds
from hypothesis import given
from hypothesis import strategies as st

import vgaemu
from vgaemu.color.spaces import LINEAR
from vgaemu.dithers import DITHERS
from vgaemu.dithers.flat_colors import find_flat_colors

pytestmark = pytest.mark.usefixtures("as_photo")

RAMPS = {
    "green": [(0, level, 0) for level in (0, 85, 170, 255)],
    "blue": [(0, 0, level) for level in (40, 128, 255)],
    "olive": [(15, 56, 15), (48, 98, 48), (139, 172, 15), (155, 188, 15)],
    "dim": [(0, 0, 0), (0, 170, 0), (170, 0, 0), (170, 85, 0)],
}
# Atkinson's drops a quarter of the error, and Leptonica's caps it.
TRUE_TONED = sorted(set(DITHERS) - {"none", "atkinson", "leptonica"})


def lightness(pixels, axis=None):
    """Of the mean light, from 0 to 100."""
    return 100 * np.cbrt((LINEAR[pixels] @ [0.2126, 0.7152, 0.0722]).mean(axis) + 0.008)


def render(color, palette, dither, side=64):
    """Return a flat colour's result. It has a little grain, as in a photo."""
    pixels = (noise(side, side, 3, top=3).astype(int) + color - 1).clip(0, 255).astype(np.uint8)
    pixels[-1] = noise(side, 3)
    palette = palette if isinstance(palette, str) else vgaemu.Palette(palette)
    return vgaemu.quantize(pixels, palette=palette, dither=dither).to_rgb()[8:-8].astype(int)


@given(seeds, st.integers(2, 40))
def test_a_grey_ramp_never_gets_darker_undithered(seed, count):
    ramp = np.arange(256, dtype=np.uint8)[None]
    palette = vgaemu.Palette(noise(count, 3, seed=seed))
    shown = vgaemu.quantize(ramp, palette=palette, dither="none").to_rgb()
    assert np.diff(lightness(shown, 0)).min() >= 0


@pytest.mark.parametrize("dither", ["auto", "floyd-steinberg", "bayer", "spatial"])
@given(seeds, st.integers(2, 40))
def test_a_grey_ramp_never_gets_darker_dithered(dither, seed, count):
    ramp = np.tile(np.arange(256, dtype=np.uint8).repeat(2), (32, 1))
    palette = vgaemu.Palette(noise(count, 3, seed=seed))
    shown = vgaemu.quantize(ramp, palette=palette, dither=dither).to_rgb()
    steps = lightness(shown.reshape(32, 16, 32, 3), (0, 2))
    assert (np.maximum.accumulate(steps) - steps).max() < 1.5


@pytest.mark.parametrize("dither", TRUE_TONED)
@given(seeds, st.integers(2, 40))
def test_a_flat_color_keeps_its_lightness_as_far_as_the_palette_reaches(dither, seed, count):
    color, *palette = noise(count + 1, 3, seed=seed)
    reach = lightness(np.array(palette)[None], 0)
    wanted = np.clip(lightness(color), reach.min(), reach.max())
    assert lightness(render(color, palette, dither)) == pytest.approx(wanted, abs=3)


@pytest.mark.parametrize("dither", list(DITHERS))
@pytest.mark.parametrize("name", RAMPS)
def test_white_takes_the_light_end_of_a_tinted_palette(name, dither):
    lightest = lightness(np.array(RAMPS[name])[None], 0).max()
    assert lightness(render(255, RAMPS[name], dither)) > lightest - 2


@pytest.mark.parametrize("dither", sorted(set(DITHERS) - {"none"}))
@pytest.mark.parametrize("color", [(188, 147, 107), (198, 134, 66), (178, 139, 39), (120, 80, 60)])
def test_skin_and_blond_hair_are_not_made_of_green_dots(color, dither):
    shown = render(color, "ega", dither)
    assert (shown[..., 1] > shown[..., ::2].max(-1) + 40).mean() < 0.12


def test_a_pale_blue_takes_a_more_vivid_blue_rather_than_a_grey():
    palette = [*((level,) * 3 for level in range(0, 256, 8)), (90, 150, 255)]
    assert (render((125, 150, 195), palette, "none")[..., 2] == 255).all()


@pytest.mark.parametrize("dusty", [(185, 90, 115), (190, 120, 85)])
def test_a_dusty_color_does_not_turn_garish_undithered(dusty):
    assert np.ptp(render(dusty, "vga", "none"), axis=-1).max() <= 170


@pytest.mark.parametrize("dither", ["auto", "bayer"])
def test_the_grain_changes_smoothly_along_a_gradient(dither):
    grain = [
        lightness(render((red, 64, 48), "vga", dither)[..., None, :], -1).std()
        for red in range(180, 236, 2)
    ]
    assert np.abs(np.diff(grain)).max() < 1.5


def test_few_computed_colors_leave_no_confetti_on_a_color_that_has_no_entry():
    inks = [(255, 255, 255), (28, 28, 30), (248, 240, 112), (208, 216, 232), (0, 40, 232)]
    chart = np.array(inks).repeat(40, 0)[None].repeat(200, 0)
    chart[:24, :32] = 208
    chart[-20:] += noise(20, 200, 3, top=9).astype(int) - 4
    shown = vgaemu.quantize(chart.clip(0, 255).astype(np.uint8), 5).to_rgb()
    assert np.ptp(shown[:22, :30], axis=-1).max() < 80


def screenshot(ink):
    pixels = np.full((150, 256, 3), ink, np.uint8)
    pixels[100:120] = np.linspace(ink - 8, ink + 8, 256).round()[:, None]
    pixels[120:] = noise(30, 256, 3)
    return pixels


@pytest.mark.parametrize("ink", [30, 240])
def test_auto_keeps_a_flat_color_between_two_dac_levels_clean(ink):
    indices = vgaemu.quantize(screenshot(ink)).indices
    assert len(np.unique(indices[:100])) == 1
    assert np.ptp(indices[102:118, 40:120], axis=0).any()  # the gradient is still dithered


def test_the_bands_of_a_slow_gradient_are_not_flat_colors():
    gradient = np.arange(40, 60, dtype=np.uint8).repeat(30)[None, :, None].repeat(50, 0)
    assert not len(find_flat_colors(gradient.repeat(3, 2)))
    assert find_flat_colors(screenshot(30)).tolist() == [[30, 30, 30]]


def test_the_border_s_black_stays_out_of_a_classic_method_s_picture():
    dark = (20 + noise(200, 100, 3, top=12) * noise(200, 100, 1, seed=1, top=16)).astype(np.uint8)
    shown = vgaemu.quantize(dark, 16, look="1993", dither="floyd-steinberg").to_rgb()
    assert not shown[:, :90].any()
    assert shown[:, 110:210].any(-1).all()


def test_the_best_effort_makes_few_colors_more_vivid():
    photo = vgaemu.sample_picture()[::2, ::2]
    plain = vgaemu.quantize(photo, 8, effort="best", dither="auto:strength=1")
    refined = vgaemu.quantize(photo, 8, effort="best")
    assert np.ptp(refined.palette.rgb, axis=1).max() > np.ptp(plain.palette.rgb, axis=1).max()
    assert vgaemu.measure_error(photo, refined).seen < vgaemu.measure_error(photo, plain).seen


@pytest.mark.parametrize("dither", ["auto", "floyd-steinberg", "bayer"])
def test_a_dark_grey_takes_white_dots_and_not_magenta_ones(dither):
    assert (np.ptp(render(90, "cga", dither), axis=-1) > 0).mean() < 0.03


@pytest.mark.parametrize("dither", ["auto", "bayer"])
def test_a_tinted_ramp_mixes_neighboring_shades(dither):
    amber = [(26, 15, 0), (102, 60, 0), (204, 122, 0), (255, 176, 0)]
    assert (render(50, amber, dither)[..., 0] <= 102).mean() > 0.98


@pytest.mark.parametrize("color", [(0, 255, 255), (135, 206, 235), (0, 255, 0)])
def test_a_light_color_of_another_hue_stays_light_in_a_tinted_palette(color):
    reds = [(level, 0, 0) for level in (0, 85, 170, 255)]
    assert (render(color, reds, "none")[..., 0] == 255).all()


@pytest.mark.parametrize("dither", ["auto", "bayer", "blue-noise"])
def test_a_red_more_vivid_than_the_palette_s_does_not_turn_brown(dither):
    assert (render((180, 20, 35), "db16", dither)[..., 0] > 200).mean() > 0.25


def test_two_flat_panels_of_close_colors_both_stay_clean():
    pixels = screenshot(44)
    pixels[:100, :60] = 42
    assert len(np.unique(vgaemu.quantize(pixels).indices[:100, :60])) == 1


def far_dots(photo, **options):
    return (
        np.abs(vgaemu.quantize(photo, **options).to_rgb() - photo.astype(int)).max(-1) > 70
    ).mean()


def test_a_few_fixed_entries_bring_no_confetti_into_a_computed_palette(photo):
    beside = far_dots(photo, base_palette="000000,ffffff", free="2-15")
    assert beside < 1.5 * far_dots(photo, colors=14)


def test_spatial_avoids_far_dots_more_in_a_small_palette(photo, monkeypatch):
    dots = far_dots(photo, colors=8, dither="spatial")
    monkeypatch.setattr("vgaemu.dithers.spatial._COARSE_GRAIN", 0.3)
    assert dots < 0.9 * far_dots(photo, colors=8, dither="spatial")


def test_the_border_s_black_stays_out_of_a_picture_that_has_none(photo):
    dim = (photo[:, :100] * 0.75 + 40).astype(np.uint8)
    shown = vgaemu.quantize(dim, 8, mode="13h", dither="floyd-steinberg", space="rgb").to_rgb()
    assert not shown[:, :20].any()
    assert shown[:, 70:250].any(-1).all()


def test_the_look_of_1993_has_fewer_specks_than_full_diffusion():
    photo = vgaemu.sample_picture()[::2, ::2]
    look = {"look": "1993", "size": photo.shape[1::-1], "colors": 64}
    assert far_dots(photo, **look) < 0.6 * far_dots(photo, **look, dither="floyd-steinberg")


@pytest.mark.parametrize("dither", ["auto", "bayer"])
def test_a_color_of_another_hue_takes_neighboring_shades_of_a_tinted_ramp(dither):
    assert (render((110, 60, 45), RAMPS["olive"], dither)[..., 1] < 100).all()


def test_a_pale_color_takes_no_vivid_dots_of_its_own_luminance():
    assert render((154, 184, 172), "vga", "auto")[..., 0].all()


def test_auto_mixes_a_color_alike_at_the_edges_and_in_the_middle():
    pixels = (noise(200, 200, 3, top=3) + np.uint8((120, 18, 26))).astype(np.uint8)
    is_black = ~vgaemu.quantize(pixels, palette="db32").to_rgb().any(-1)
    for edge in (is_black[:4], is_black[-4:]):
        assert edge.mean() > 0.5 * is_black[50:150].mean() > 0.1


@pytest.mark.parametrize("dither", ["auto", "bayer"])
def test_a_palette_without_greys_still_mixes_its_hues(dither):
    shown = render((120, 110, 0), [(0, 0, 0), (255, 0, 0), (0, 255, 0)], dither)
    assert (shown == 255).mean((0, 1))[:2].min() > 0.1
