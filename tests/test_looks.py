import numpy as np
import pytest
from helpers import colors_of, rgb_of

import vgaemu


@pytest.mark.parametrize(
    ("look", "more", "same"),
    [
        (
            1993,
            {},
            {"mode": "13h", "method": "median-cut", "dither": "floyd-steinberg:strength=0.85"},
        ),
        ("windows", {}, {"mode": "640x480", "palette": "windows", "dither": "bayer"}),
        ("ega", {"dither": "none"}, {"mode": "0Dh", "palette": "ega"}),
        ("cga", {"size": 50}, {"palette": "cga", "dither": "bayer:size=4"}),
        ("ega", {"method": "wu"}, {"mode": "0Dh", "dither": "bayer:size=4"}),
        ("ega", {"colors": 64}, {"mode": "13h", "dither": "bayer:size=4"}),
        ("cga", {"palette": "web"}, {"mode": "13h", "dither": "bayer:size=4"}),
        ("1993", {"palette": "vga"}, {"mode": "13h", "dither": "floyd-steinberg:strength=0.85"}),
        ("windows", {"mode": "0Dh"}, {"dither": "bayer"}),
    ],
)
def test_a_look_equals_its_options_and_explicit_options_override_them(photo, look, more, same):
    ours, expanded = (
        vgaemu.quantize(photo, look=look, **more),
        vgaemu.quantize(photo, **same | more),
    )
    assert np.array_equal(ours.to_rgb(), expanded.to_rgb())


def test_view_and_convert_agree_on_a_look(cli, photo_file):
    cli("convert photo.png --look cga -o a.png")
    cli("view photo.png --look cga --raw --screenshot b.png")
    assert np.array_equal(rgb_of("a.png"), rgb_of("b.png"))
    assert colors_of(rgb_of("a.png")) == {(0, 0, 0), (85, 255, 255), (255, 85, 255), (255,) * 3}
    assert "1993, windows" in cli("convert photo.png --look 1994 -o a.png", ok=False).err


def test_a_palette_s_name_as_a_look_points_to_the_right_option():
    with pytest.raises(vgaemu.OptionError, match="use --palette gameboy"):
        vgaemu.quantize(np.zeros((2, 2, 3), np.uint8), look="gameboy")
