import numpy as np
import pytest
from helpers import LEVELS, colors_of, mse, noise, random_picture
from PIL import Image

import vgaemu
from vgaemu.named_palettes import NAMED_PALETTES
from vgaemu.quantizers import METHODS

BASE = random_picture().palette


@pytest.mark.parametrize(
    "options", [{}, {"dither": "bayer"}, {"effort": "fast"}, {"method": "uniform"}]
)
def test_flat_art_only_rounds_to_the_dac(options):
    art = noise(40, 3)[noise(50, 60, top=40)]
    nearest = LEVELS[np.abs(art[..., None] - LEVELS.astype(int)).argmin(-1)]
    assert np.array_equal(vgaemu.quantize(art, **options).to_rgb(), nearest)
    assert np.array_equal(vgaemu.quantize(art, dac_bits=8, **options).to_rgb(), art)


def test_a_slow_ramp_is_dithered_between_dac_levels():
    ramp = np.linspace(40, 60, 400).astype(np.uint8)[:, None].repeat(200, 1)
    assert np.abs(vgaemu.quantize(ramp).to_rgb().mean((1, 2)) - ramp[:, 0]).mean() < 0.3


def test_every_kind_of_input_gives_the_same_picture(photo, photo_file):
    opaque = np.dstack([photo, np.full(photo.shape[:2], 255, np.uint8)])
    kinds = [
        photo,
        np.asfortranarray(photo),
        photo[::-1].copy()[::-1],
        opaque,
        Image.fromarray(photo),
        photo_file,
    ]
    assert len({vgaemu.quantize(kind).to_rgb().tobytes() for kind in kinds}) == 1


@pytest.mark.parametrize("name", NAMED_PALETTES)
def test_named_palettes_lie_on_the_dac_s_levels(name, photo):
    palette = vgaemu.quantize(photo, palette=name).palette
    sizes = {"ega": 16, "ega64": 64, "web": 216, "gray": 64}
    assert len(palette) == sizes.get(name, 4 if name.startswith("cga") else 256)
    assert np.isin(palette.rgb, LEVELS).all()


@pytest.mark.parametrize(
    ("pixels", "options", "words"),
    [
        (np.zeros((4, 4, 3)), {}, "uint8"),
        (np.zeros((4, 4, 5), np.uint8), {}, "shape"),
        (np.zeros((0, 4), np.uint8), {}, "empty"),
        ([[1]], {}, "not list"),
        ("missing.png", {}, "missing.png"),
        (None, {"colors": 1}, "2 to 256"),
        (None, {"colors": 16.5}, "whole number"),
        (None, {"colours": 4}, "did you mean colors"),
        (None, {"space": "lab"}, "oklab, rgb"),
        (None, {"palette": "vag"}, "did you mean vga"),
        (None, {"palette": "web", "colors": 16}, "up to 215"),
        (None, {"palette": "web", "method": "wu"}, "nothing to choose"),
        (None, {"palette": "ega", "use": "0-99"}, "ends at entry 15"),
        (None, {"free": "1-5"}, "base_palette"),
        (None, {"use": "9-3"}, "rising"),
        (None, {"use": "3", "transparent_index": 3}, "leaves none"),
        (None, {"mode": "13h", "size": "9x9"}, "give one"),
        (None, {"size": "0x9"}, "WIDTHxHEIGHT"),
        (None, {"matte": "pinkish"}, "colour"),
    ],
)
def test_bad_input_is_named(pixels, options, words, photo):
    with pytest.raises(vgaemu.VgaemuError, match=words):
        vgaemu.quantize(photo if pixels is None else pixels, **options)


@pytest.mark.parametrize("method", list(METHODS))
def test_free_entries_change_and_never_repeat_the_fixed_ones(method, photo):
    base = vgaemu.quantize(photo, 64)
    picture = vgaemu.quantize(
        photo, base_palette=base.palette, free="64-95", method=method, dither="none"
    )
    assert np.array_equal(picture.palette.rgb[:64], base.palette.rgb)
    assert len(colors_of(picture.palette.rgb)) == len(picture.palette) > 64
    assert mse(picture.to_rgb(), photo) < mse(
        vgaemu.quantize(photo, 64, dither="none").to_rgb(), photo
    )


def test_free_entries_go_where_the_fixed_ones_are_not():
    pixels = np.uint8([(200, 0, 0), (0, 0, 200)]).repeat([90, 10], 0)[:, None] + noise(
        100, 99, 3, top=24
    )
    base = vgaemu.Palette([(212, 12, 12), (0, 0, 0)])
    assert (
        np.abs(
            vgaemu.quantize(pixels, base_palette=base, free=1).palette.rgb[1] - (12, 12, 212)
        ).max()
        < 4
    )


def test_an_index_that_already_means_its_colour_stays_even_as_a_twin():
    source = random_picture()
    assert np.array_equal(vgaemu.quantize(source, palette=source.palette).indices, source.indices)
    assert 255 not in vgaemu.quantize(source, palette=source.palette, use="0-254").indices


def test_sorting(photo):
    plain, sorted_ = (
        vgaemu.quantize(photo, 32, sort=order, dither="none") for order in ("none", "brightness")
    )
    assert np.array_equal(plain.to_rgb(), sorted_.to_rgb())
    assert np.corrcoef(sorted_.palette.rgb @ [3.0, 6, 1], range(32))[0, 1] > 0.95
    art = np.uint8([[(0, 0, 255), (255, 0, 0), (85, 85, 85), (0, 0, 85), (85, 0, 0), (0, 0, 0)]])
    assert vgaemu.quantize(art, sort="ramps").indices.tolist() == [[5, 3, 1, 4, 2, 0]]


def test_key_colour_threshold_and_matte():
    sprite = np.uint8(
        [[(255, 0, 255, 255), (0, 0, 0, 255), (255, 255, 255, 128), (255, 255, 255, 90)]]
    )
    picture = vgaemu.quantize(
        sprite, key_color="magenta", matte="black", transparent_index=7, dac_bits=8
    )
    assert picture.to_rgba()[0].tolist() == [
        [255, 0, 255, 0],
        [0, 0, 0, 255],
        [188] * 3 + [255],
        [255, 0, 255, 0],
    ]
    assert vgaemu.quantize(sprite, alpha_threshold=80).transparent is None


def test_a_wholly_clear_picture_works():
    assert not vgaemu.quantize(np.zeros((5, 5, 4), np.uint8)).to_rgba()[..., 3].any()


def test_resizing_leaves_no_fringe():
    sprite = np.full((64, 64, 4), (255, 0, 255, 0), np.uint8)
    sprite[15:49, 15:49] = (0, 170, 0, 255)
    picture = vgaemu.quantize(sprite, size="21x30")
    assert colors_of(picture.to_rgb()[picture.indices != 0]) == {(0, 170, 0)}
    assert not picture.indices[0].any()


def test_shrinking_averages_light():
    checks = (np.indices((400, 400)).sum(0) % 2 * 255).astype(np.uint8)
    assert (
        np.abs(vgaemu.quantize(checks, size=50, dac_bits=8).to_rgb().astype(int) - 188).max() <= 1
    )


@pytest.mark.parametrize(
    ("fit", "lit"), [("contain", (240, 200)), ("cover", (320, 200)), ("stretch", (320, 200))]
)
def test_a_square_in_mode_13h(fit, lit):
    shown = vgaemu.quantize(noise(300, 300, 3) | 64, mode="13h", fit=fit).to_rgb().any(2)
    assert (shown.any(0).sum(), shown.any(1).sum()) == lit


def test_nearest_keeps_pixel_art():
    art = random_picture(8, 6)
    doubled = vgaemu.quantize(art, palette=art.palette, size="16x12", resample="nearest")
    assert np.array_equal(doubled.indices, art.indices.repeat(2, 0).repeat(2, 1))


@pytest.mark.parametrize("dither", ["auto", "blue-noise", "noise", "spatial"])
def test_equal_tiles_stay_equal_even_across_files(dither, photo):
    sheet = photo.copy()
    sheet[60:72, 120:132] = sheet[:12, :12]
    options = {"palette": "ega", "tile": 12, "dither": dither}
    indices = vgaemu.quantize(sheet, **options).indices
    assert np.array_equal(indices[60:72, 120:132], indices[:12, :12])
    assert np.array_equal(vgaemu.quantize(sheet[:12, :12], **options).indices, indices[:12, :12])


def test_a_shared_palette_ignores_order_and_serves_a_small_sprite(photo):
    sprite, large = noise(12, 12, 3, top=60) + np.uint8([0, 190, 0]), np.tile(photo, (6, 6, 1))
    palette = vgaemu.shared_palette([large, sprite, ~photo[:9]], 32)
    assert palette == vgaemu.shared_palette([~photo[:9], sprite, large], 32)
    assert mse(vgaemu.quantize(sprite, palette=palette, dither="none").to_rgb(), sprite) < 1000


def test_still_areas_of_an_animation_do_not_shimmer(photo):
    frames = [photo.copy() for _ in range(3)]
    for number, frame in enumerate(frames):
        frame[5:15, 10 * number : 10 * number + 10] = 255
    first, *rest = vgaemu.quantize_frames(frames, 16)
    for picture in rest:
        assert picture.palette == first.palette
        assert np.array_equal(picture.indices[15:], first.indices[15:])
        assert not np.array_equal(picture.indices[:15], first.indices[:15])


def test_cycling_and_the_notebook_view():
    picture = vgaemu.Picture(
        np.uint8([[0]]), BASE, cycles=[vgaemu.Cycle(1, 3, 2), vgaemu.Cycle(4, 6, 2, reverse=True)]
    )
    assert np.array_equal(picture.palette_at(0.5).rgb[:7], BASE.rgb[[0, 3, 1, 2, 5, 6, 4]])
    assert picture._repr_png_().startswith(b"\x89PNG")
