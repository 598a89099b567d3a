"""Sprites, text and named palettes: what a game needs of the card."""

import io

import numpy as np
import pygame
import pytest
from helpers import noise, seeds
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import vgaemu
from vgaemu.font import glyphs

PLACES = st.floats(-30, 340)


@pytest.mark.parametrize("mode", ["13h", "x", "0Dh"])
@given(seeds, PLACES, PLACES)
def test_a_sprite_is_drawn_as_pixel_by_pixel(mode, seed, x, y):
    card = vgaemu.VGA(mode)
    card.set_palette("ega")
    expected, sprite = noise(*card.size[::-1], top=16, seed=seed), noise(13, 21, top=4, seed=seed)
    card.draw(expected)
    card.draw(vgaemu.Picture(sprite, card.palette, transparent=2), x, y)
    for (row, column), index in np.ndenumerate(sprite):
        top, left = int(y // 1) + row, int(x // 1) + column
        if index != 2 and 0 <= top < card.size[1] and 0 <= left < card.size[0]:
            expected[top, left] = index
    assert np.array_equal(card.indices(), expected)


@pytest.mark.parametrize("mode", ["13h", "12h"])
def test_a_surface_is_matched_to_the_card_s_colours(mode):
    card, surface = vgaemu.VGA(mode), pygame.Surface((3, 1), pygame.SRCALPHA)
    surface.set_at((0, 0), "black")
    surface.set_at((2, 0), (255, 255, 85))
    card.draw([[1] * 3])
    card.draw(surface)
    assert card.frame()[0, :3].tolist() == [[0, 0, 0], [0, 0, 170], [255, 255, 85]]


def test_a_surface_keeps_its_indices_through_a_fade():
    card, surface = vgaemu.VGA(), pygame.Surface((1, 1))
    surface.fill((0, 170, 0))
    card.set_palette(card.palette.faded(0.3).faded(0.5))
    card.draw(surface)
    card.outb(0x3C8, 77)  # this ends the fade
    for level in (0, 42, 0):
        card.outb(0x3C9, level)
    card.draw(surface, 1, 0)
    assert card.indices()[0, :2].tolist() == [2, 77]


def test_show_quantizes_and_shrinks_only_what_does_not_fit(photo, photo_file):
    card = vgaemu.VGA()
    card.show(photo_file)
    assert np.array_equal(card.frame()[40:160, 80:240], vgaemu.quantize(photo).to_rgb())
    card.show(large := vgaemu.sample_picture())
    assert np.array_equal(card.frame(), vgaemu.quantize(large, mode="13h").to_rgb())


@pytest.mark.parametrize(("mode", "height"), [("13h", 8), ("10h", 14), ("12h", 16), ("101h", 16)])
def test_text_has_the_mode_s_font_and_no_box(mode, height):
    card = vgaemu.VGA(mode)
    card.set_palette("ega")
    card.draw(np.full((60, 60), 9))
    card.text("Aö\n\nB", -3, 5.5, 0)
    a, o_umlaut, b = np.where(glyphs(height)[[65, 0x94, 66]], 0, 9)
    shown = card.indices()[5:]
    assert np.array_equal(shown[:height, :13], np.hstack([a, o_umlaut])[:, 3:])
    assert np.array_equal(shown[2 * height : 3 * height, :5], b[:, 3:])


def test_a_palette_is_loaded_by_its_name_or_from_its_file():
    card = vgaemu.VGA()
    card.set_palette("gameboy", first=4)
    assert card.palette[4:8] == vgaemu.load_palette("gameboy")
    vgaemu.load_palette("web").save("mine.gpl")
    card.set_palette("mine.gpl")
    assert card.palette[:216] == vgaemu.load_palette("web")


def test_a_palette_is_a_sequence_that_fades():
    palette = vgaemu.Palette([(0, 100, 200), (255, 255, 255)])
    assert (list(palette), palette[np.uint8(0)]) == ([(0, 100, 200), palette[-1]], (0, 100, 200))
    assert palette.faded(0) == palette
    assert list(palette.faded(0.25, "white")) == [(64, 139, 214), (255, 255, 255)]
    assert len(vgaemu.compare(noise(9, 9, 3), palette=palette, dither="none")) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda card: card.draw([[1]], float("nan"), 0),
        lambda card: card.draw([[1]], (3, 4)),
        lambda card: card.text("a", 0, 0, 256),
        lambda card: vgaemu.VGA("text").text("a", 0, 0, 1),
        lambda card: card.set_palette("wob"),
        lambda card: card.palette.faded(1.5),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(vgaemu.OptionError):
        call(vgaemu.VGA())


def test_a_pillow_image_of_one_band_is_indices_and_keeps_its_transparency():
    card, indices = vgaemu.VGA(), np.array([[0, 40, 200]], np.uint8)
    card.pixels[:] = 9
    vgaemu.Picture(indices, card.palette, transparent=40).save("a.png")
    with Image.open("a.png") as image:
        card.draw(image)
    card.draw(Image.fromarray(indices.astype(np.int32)), 0, 1)
    assert card.pixels[:2, :3].tolist() == [[0, 9, 200], [0, 40, 200]]


def test_a_grey_image_and_an_open_file_are_shown():
    grey, card = Image.new("L", (320, 200), 130), vgaemu.VGA()
    grey.save(file := io.BytesIO(), "PNG")
    for source in (grey, io.BytesIO(file.getvalue())):
        card.set_mode("13h")
        card.show(source)
        assert (card.frame() == 130).all()


def test_text_is_white_by_default_in_two_colours_too():
    card = vgaemu.VGA("11h")
    card.text("A", 0, 0)
    assert card.frame().max() == 255


def test_a_pygame_colour_is_a_colour():
    assert vgaemu.VGA().palette.faded(1, pygame.Color("red"))[7] == (255, 0, 0)


def test_text_takes_the_lightest_color_even_in_a_fade():
    card, palette = vgaemu.VGA(), vgaemu.Palette([(value, value, 0) for value in range(256)])
    card.set_palette(palette.faded(1))
    card.text("A", 0, 0)
    assert set(card.pixels.ravel()) == {0, 255}
