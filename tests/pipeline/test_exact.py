from pathlib import Path

import numpy as np
import pytest
from helpers import EGA, noise
from PIL import Image

import vgaemu


@pytest.mark.parametrize("effort", ["fast", "normal"])
def test_every_colour_is_kept_to_eight_bits(effort):
    pixels = noise(16, 16, 3)
    assert np.array_equal(vgaemu.quantize(pixels, exact=True, effort=effort).to_rgb(), pixels)


@pytest.mark.parametrize("options", [{"colors": 100}, {"dac_bits": 6}, {"palette": "vga"}])
def test_whatever_would_change_a_colour_fails(options):
    with pytest.raises(vgaemu.OptionError, match="has no entry for that colour"):
        vgaemu.quantize(noise(16, 16, 3), exact=True, **options)


def test_a_batch_names_the_pixel_and_writes_the_other_files(cli):
    pixels = EGA.rgb[noise(4, 5, top=16)]
    Image.fromarray(pixels).save("good.png")
    pixels[2, 3] = 1, 2, 3
    Image.fromarray(pixels).save("bad.png")
    said = cli("convert bad.png good.png --palette ega --exact -o out", ok=False).err
    assert "bad.png: the pixel at x=3, y=2 is #010203" in said
    assert [path.name for path in Path("out").iterdir()] == ["good.png"]


def test_colours_under_transparent_pixels_do_not_count():
    sprite = np.array([[(255, 255, 255, 255), (1, 2, 3, 0)]], np.uint8)
    assert vgaemu.quantize(sprite, palette="ega", exact=True).indices.tolist() == [[15, 0]]


def test_a_kept_palette_is_not_rounded(cli):
    vgaemu.Picture([[0, 1]], vgaemu.Palette([(1, 2, 3), (9, 9, 9)])).save("a.png")
    assert "#010203" in cli("convert a.png --exact --dac-bits 6 -o b.png", ok=False).err


def test_a_sprite_that_becomes_one_flat_colour_is_warned_of(cli):
    coin = np.full((16, 16, 3), (255, 204, 0), np.uint8)
    Image.fromarray(coin).save("plain.png")
    coin[4:12, 6:10] = 228, 182, 9
    Image.fromarray(coin).save("coin.png")
    assert "one flat colour" in cli("convert coin.png --palette db32 -o a.png").err
    assert (
        "frame 1 becomes" in cli("convert plain.png coin.png --palette db32 --sheet 2 -o c.png").err
    )
    for harmless in ("plain.png --palette db32", "coin.png --palette db32 --dither bayer"):
        assert "flat" not in cli(f"convert {harmless} -o b.png").err
