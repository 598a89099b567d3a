"""Where emulators disagree, and the two odd modes for pictures."""

import copy
import pickle

import numpy as np
import pytest
from helpers import random_picture
from ports import CRTC, GRAPHICS, get, put, put_attribute

import vgaemu
from vgaemu.modes import card_modes


@pytest.fixture
def card():
    card = vgaemu.VGA()
    card.pixels[:] = 15
    card.pixels[0, :4] = 0x12, 0x21, 0x11, 0xF3
    return card


def lit_lines(card):
    card.wait_retrace()
    card.wait_retrace()
    return np.flatnonzero(card.beam_frame()[:, 100, 0]).tolist()


def test_the_graphics_controller_s_index_has_four_bits(card):
    put(card, GRAPHICS, 0x18, 0x0F)
    assert (card.inb(GRAPHICS), get(card, GRAPHICS, 8)) == (8, 0x0F)


def test_each_half_of_a_pixel_passes_through_the_palette(card):
    put_attribute(card, 1, 0x37)
    put_attribute(card, 0x14, 0x0F)
    assert card.indices()[0, :4].tolist() == [0x72, 0x27, 0x77, 0xF3]
    card.show(picture := random_picture(320, 200, 256))
    assert np.array_equal(card.indices(), picture.indices)


def test_plane_enable_masks_each_half_of_a_pixel(card):
    put_attribute(card, 0x12, 0b1110)
    assert card.indices()[0, :4].tolist() == [0x02, 0x20, 0x00, 0xE2]


def test_a_palette_that_no_program_set_leaves_256_colours_alone():
    card = vgaemu.VGA("12h")
    card.int10(0x1000, 0x0501)
    card.int10(0x1201, 0x31)  # so that mode 12h's palette stays
    card.int10(0x0013)
    card.int10(0x0B00, 0x0004)
    card.draw([range(256)])
    assert card.indices()[0, :256].tolist() == [*range(256)]


def test_vertical_blanking_cuts_the_picture(card):
    put(card, CRTC, 0x15, 299 & 255)
    assert lit_lines(card) == [*range(300)]
    assert card.frame()[:, 100, 0].tolist() == [255] * 150 + [0] * 50
    put(card, CRTC, 0x16, 319 & 255)
    assert lit_lines(card) == [*range(300), *range(320, 400)]


def test_blanking_can_run_on_into_the_next_frame(card):
    put(card, CRTC, 0x16, 9)
    assert lit_lines(card) == [*range(10, 400)]


def test_a_tweak_that_forgets_the_blanking_is_not_cut(card):
    for index, value in {0x11: 0x2C, 0x06: 0x0D, 0x07: 0x3E, 0x10: 0xEA, 0x12: 0xDF}.items():
        put(card, CRTC, index, value)
    card.write(0xA0000, b"\x0f" * 65536)
    assert lit_lines(card) == [*range(480)]


@pytest.mark.parametrize("mode", card_modes())
def test_no_mode_s_own_blanking_cuts_it(mode):
    card = vgaemu.VGA(mode)
    card.set_palette([(255, 255, 255)] * 256)
    put(card, CRTC, 0x15, get(card, CRTC, 0x15))
    assert card.frame().all()


@pytest.mark.parametrize(("mode", "colors"), [("11h", 2), ("104h", 16)])
def test_a_photograph_can_be_fitted_and_shown(photo, mode, colors):
    card, picture = vgaemu.VGA(mode), vgaemu.quantize(photo, mode=mode)
    card.show(picture)
    assert len(picture.palette) == colors
    assert np.array_equal(card.frame(), picture.to_rgb())
    with pytest.raises(vgaemu.OptionError, match=f"{colors} colours"):
        card.show(random_picture(20, 20, colors + 1))


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda card: pickle.loads(pickle.dumps(card))])
def test_a_card_can_be_copied_in_mid_frame(copied):
    card = vgaemu.VGA()
    card.wait_line(50)
    card.outb(0x3C8, 0)
    twin = copied(card)
    twin.write(0xA0000, b"\x0f")
    twin.pixels[199] = 4
    twin.wait_retrace()
    assert twin.frame()[::199, 0].tolist() == [[255, 255, 255], [170, 0, 0]]
    assert twin.beam_frame()[-1, 0].tolist() == [170, 0, 0]
    assert not card.frame().any()
