"""The clear index, keys and backgrounds: no colour is lost, and nothing changes in silence."""

from pathlib import Path

import numpy as np
import pytest
from helpers import noise, random_picture
from PIL import Image

import vgaemu

EGA = vgaemu.load_palette("ega")


def sprite(entries, palette=EGA):
    """A row of those entries' colours, and one clear pixel."""
    rgba = np.full((1, len(entries) + 1, 4), 255, np.uint8)
    rgba[0, :-1, :3], rgba[0, -1] = palette.rgb[list(entries)], 0
    return rgba


def frame_of(path):
    return vgaemu.load_frames(path)[0]


@pytest.mark.parametrize(
    ("entries", "options", "clear"),
    [
        ([1, 15], {}, 0),  # entry 0 harms nothing
        ([0, 15], {}, 14),  # a spare one
        ([0, 15], {"use": "0-2,4-15"}, 3),  # one that pixels may not take
        (range(16), {}, 16),  # one past the end
        ([0, 15], {"palette": "vga"}, 0),  # it has a twin
        ([0, 15], {"palette": vgaemu.Palette([*EGA.rgb, EGA.rgb[15]])}, 16),  # another has
    ],
)
def test_the_clear_index_costs_no_colour(entries, options, clear):
    pixels = sprite(entries)
    picture = vgaemu.quantize(pixels, **{"palette": "ega", **options})
    assert picture.transparent == clear
    assert np.array_equal(picture.to_rgba()[:, :-1], pixels[:, :-1])
    assert picture.to_rgba()[0, -1, 3] == 0


def test_a_full_palette_gives_up_the_entry_that_is_missed_least_and_says_so():
    pixels = sprite([*range(16), *range(5), *range(6, 16)] * 2 + [*range(5), *range(6, 16)] * 9)
    with pytest.warns(vgaemu.VgaemuWarning, match="entry 5 becomes the clear one"):
        assert vgaemu.quantize(pixels, 16, palette="ega", dither="none").transparent == 5


def test_a_named_index_is_taken_whatever_it_costs():
    assert vgaemu.quantize(sprite([0, 15]), palette="ega", transparent_index=0).transparent == 0


@pytest.mark.parametrize("options", [{"palette": "ega"}, {"colors": 16}])
def test_an_index_that_no_pixel_needs_is_given_up_for_a_colour(options):
    palette = vgaemu.Palette([(9, 9, 9), *EGA.rgb])
    source = vgaemu.Picture(np.arange(1, 17)[None], palette, transparent=0)
    result = vgaemu.quantize(source, **options)
    assert result.transparent is None
    assert np.array_equal(result.to_rgb(), source.to_rgb())


def test_a_source_s_index_does_not_swell_a_palette():
    palette = vgaemu.Palette(np.full((83, 3), 255))
    result = vgaemu.quantize(vgaemu.Picture([[1, 82]], palette, transparent=82), palette="ega")
    assert (len(result.palette), result.indices.tolist()) == (16, [[15, 0]])


def test_an_animation_s_frames_all_count():
    frames = vgaemu.quantize_frames([sprite([15, 14]), sprite([0, 13])], palette="ega")
    assert [frame.indices.tolist() for frame in frames] == [[[15, 14, 12]], [[0, 13, 12]]]


@pytest.mark.parametrize("options", ["--palette ega", "--base-palette ega --free 1"])
def test_a_batch_has_one_clear_index(cli, options):
    Path("art").mkdir()
    for name, pixels in (("a", sprite([15])), ("b", sprite([14])), ("wall", sprite([0])[:, :1])):
        Image.fromarray(pixels).save(f"art/{name}.png")
    cli(f"convert art {options} -o out")
    a, b, wall = (frame_of(f"out/{name}.png") for name in ("a", "b", "wall"))
    assert a.transparent == b.transparent not in wall.indices
    assert wall.to_rgba().tolist() == [[[0, 0, 0, 255]]]


def test_an_opaque_picture_of_a_batch_keeps_its_black_border(cli):
    Path("art").mkdir()
    Image.fromarray(sprite([15])).save("art/hero.png")
    Image.new("RGB", (4, 2), "white").save("art/wall.png")
    cli("convert art --palette vga --size 4x4 -o out")
    assert frame_of("out/wall.png").to_rgba()[0, 0].tolist() == [0, 0, 0, 255]


def test_none_keeps_every_index_and_marks_none(cli):
    source = random_picture(transparent=0)
    source.save("in.png")
    cli("convert in.png --transparent-index none -o out.png")
    result = frame_of("out.png")
    assert (result.transparent, result.palette) == (None, source.palette)
    assert np.array_equal(result.indices, source.indices)
    shown = vgaemu.quantize(sprite(range(1, 16)), 16, transparent_index="none")
    assert (shown.transparent, shown.alpha, len(shown.palette)) == (None, None, 16)
    assert (
        "background"
        in cli("convert in.png --transparent-index none --key-index 1 -o b.png", ok=False).err
    )


def test_a_background_is_blended_in_linear_light_and_fills_the_border():
    pixels = np.array([[[255, 255, 255, 128], [9, 9, 9, 0]]], np.uint8)
    shown = vgaemu.quantize(pixels, background="blue", size="2x3", dac_bits=8).to_rgba()
    assert shown[1].tolist() == [[188, 188, 255, 255], [0, 0, 255, 255]]
    assert (shown[::2] == (0, 0, 255, 255)).all()


@pytest.mark.parametrize(("color", "entry"), [("aa0000", 4), ("123456", 2)])
def test_a_background_keeps_an_indexed_file_s_indices(cli, color, entry):
    vgaemu.Picture([[7, 2, 9]], EGA, transparent=2).save("in.png")
    cli(f"convert in.png --background {color} --mode 13h -o out.png")
    result = frame_of("out.png")
    assert (result.transparent, result.indices[99, 157:161].tolist()) == (
        None,
        [entry, 7, entry, 9],
    )
    assert result.to_rgb()[0, 0].tobytes().hex() == color


def test_a_background_replaces_a_key_colour():
    pixels = sprite([13, 15])[:, :2, :3]
    shown = vgaemu.quantize(pixels, key_color="ff55ff", background="red")
    assert shown.to_rgba().tolist() == [[[255, 0, 0, 255], [255, 255, 255, 255]]]


def test_a_key_index_tells_twins_apart(cli):
    vgaemu.Picture([[0, 16, 7]], vgaemu.load_palette("vga")).save("in.pcx")
    for options in ("", "--colors 4"):
        cli(f"convert in.pcx --key-index 16 {options} -o out.png")
        assert frame_of("out.png").to_rgba()[0, :, 3].tolist() == [255, 0, 255]
    assert "key index 9" in cli("convert in.pcx --key-index 9 -o out.png").err
    with pytest.warns(vgaemu.VgaemuWarning, match="not indexed"):
        vgaemu.quantize(noise(2, 2, 3), key_index=0)


@pytest.mark.parametrize(
    "function", [vgaemu.quantize, vgaemu.quantize_frames, vgaemu.shared_palette]
)
def test_a_key_colour_that_matches_nothing_names_the_nearest(function):
    pixels = np.array([[[0, 200, 0], [252, 0, 252], [200, 0, 255]]], np.uint8)
    with pytest.warns(vgaemu.VgaemuWarning, match="the nearest is 252,0,252"):
        function(pixels, key_color="magenta")


def test_in_a_batch_with_the_key_only_near_misses_are_reported(cli):
    Path("art").mkdir()
    for name, color in (("hero", "#ff00ff"), ("wall", "#808080"), ("imp", "#fc00fc")):
        Image.new("RGB", (2, 2), color).save(f"art/{name}.png")
    said = cli("convert art --key-color magenta -o out").err
    assert ("imp.png: no pixel" in said, "wall" in said, "more" in said) == (True, False, False)
    assert "and 2 more" in cli("convert art --key-color 00ff00 -o out").err


def test_no_opaque_pixel_takes_the_key_colour_from_a_twin_or_a_border():
    pixels = np.array([[[0, 0, 0], [2, 1, 2], [255, 255, 255]]], np.uint8)
    for options in ({"palette": "vga"}, {"mode": "13h", "resample": "nearest"}):
        shown = vgaemu.quantize(pixels, key_color="black", **options).to_rgba()
        assert shown[shown[..., 3] > 0][:, :3].any(1).all()


def test_entry_0_stays_the_clear_one_if_a_free_entry_can_take_its_colour():
    picture = vgaemu.quantize(sprite([0, 15]), base_palette="ega", free="16-19")
    assert (picture.transparent, picture.to_rgba()[0, 0].tolist()) == (0, [0, 0, 0, 255])


def test_no_entry_is_added_beyond_the_format_s_depth(cli):
    Image.fromarray(sprite(range(16))).save("a.png")
    assert (
        "every entry is in use"
        in cli("convert a.png --palette ega --format bmp:bits=4 -o a.bmp").err
    )
    vgaemu.Picture(np.arange(16)[None], vgaemu.Palette(EGA.rgb | 1)).save("b.bmp", "bmp:bits=4")
    cli("convert b.bmp --format bmp:bits=same --size 16x16 -o c.bmp")
    assert Path("c.bmp").read_bytes()[28] == 4
