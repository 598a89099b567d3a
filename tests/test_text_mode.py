"""Text as the hardware makes it, from registers and memory."""

import numpy as np
import pytest
from helpers import noise, random_picture, rgb_of, seeds
from hypothesis import given
from ports import CRTC, GRAPHICS, SEQUENCER, TEXT, VIDEO, get, put, put_attribute, write_plane

import vgaemu
from vgaemu.font import glyphs
from vgaemu.modes import all_modes, find_mode, modes_by_size


@pytest.fixture
def card():
    """Mode 3 with no cursor, where `indices` gives the attributes' own colours."""
    card = vgaemu.VGA(3)
    card.set_palette(noise(16, 3))
    put(card, CRTC, 0x0A, 0x20)
    return card


def run_frames(card, count):
    for _ in range(count):
        card.wait_blanking()
        yield card.beam_frame()


@pytest.mark.parametrize(("mode", "width"), [(0, 360), ("01h", 360), (2, 720), ("text", 720)])
def test_each_mode_is_blank_at_70_hz(mode, width):
    card = vgaemu.VGA(mode)
    assert card.size == (width, 400) == card.frame().shape[1::-1] == card.beam_frame().shape[1::-1]
    assert card.refresh_rate == pytest.approx(70.087, abs=0.01)
    assert card.read(TEXT, 0x8000) == b" \x07" * 0x4000
    assert card.read(VIDEO) == b"\xff"


def test_text_modes_are_not_offered_for_pictures():
    assert not any(mode.is_text for mode in [*all_modes().values(), *modes_by_size()])
    for name in (0, 3, "03h", "text"):
        with pytest.raises(vgaemu.OptionError, match="text mode"):
            find_mode(name)


def test_odd_and_even_bytes_go_to_planes_0_and_1(card):
    card.write(TEXT, b"AbCd")
    put(card, GRAPHICS, 5, 0)
    put(card, GRAPHICS, 6, 4)
    for plane, expected in enumerate([b"A\0C\0", b"b\0d\0"]):
        put(card, GRAPHICS, 4, plane)
        assert card.read(VIDEO, 4) == expected


def naive_text(planes, columns, dots, height, offset, start, top, pan, maps, mode, underline):
    """Each dot's colour, worked out on its own."""
    y, x = np.mgrid[top : top + 400, pan : pan + columns * dots]
    counter = start + y // height * 2 * offset + x // dots
    address = (2 * counter | counter >> 15 & 1) & 0xFFFF
    code, attribute = planes[0, address].astype(int), planes[1, address].astype(int)
    font = np.array([0, 2, 4, 6, 1, 3, 5, 7])[np.where(attribute & 8, *maps)] * 8192
    rows = planes[2, font + 32 * code + y % height]
    rows = np.where((attribute & 0x77 == 1) & (y % height == underline), 255, rows)
    lit = rows >> 7 - np.minimum(x % dots, 7) & 1
    joins = (code >= 0xC0) & (code <= 0xDF) & bool(mode & 4)
    background = attribute >> 4 & (7 if mode & 8 else 15)
    return np.where(lit & ((x % dots < 8) | joins), attribute & 15, background)


@pytest.mark.kernel
@given(seeds)
def test_text_equals_a_naive_drawing(seed):
    card, planes, random = vgaemu.VGA(3), noise(3, 65536, seed=seed), np.random.default_rng(seed)
    planes[1, ::6] &= 0x89  # many that can be underlined
    for plane in range(3):
        write_plane(card, plane, planes[plane])
    columns, dots, height = random.integers((1, 8, 1), (81, 10, 33)).tolist()
    limits = (256, 65536, height, dots, height, 8, 8)
    offset, start, top, pan, underline, a, b = random.integers(limits).tolist()
    mode = int(random.choice([0, 4, 8, 12]))
    card.set_palette(noise(16, 3))
    put(card, SEQUENCER, 1, 9 - dots)
    put(card, SEQUENCER, 3, (a & 4) << 3 | (b & 4) << 2 | (a & 3) << 2 | b & 3)
    registers = {0x11: 0x0E, 1: columns - 1, 8: top, 9: 0x40 | height - 1, 0x0A: 0x20}
    registers |= {0x0C: start >> 8, 0x0D: start & 255, 0x13: offset, 0x14: underline}
    for index, value in registers.items():
        put(card, CRTC, index, value)
    put_attribute(card, 0x10, mode)
    put_attribute(card, 0x13, pan if dots == 8 else [8, *range(8)][pan])
    shown = naive_text(
        planes, columns, dots, height, offset, start, top, pan, (a, b), mode, underline
    )
    assert np.array_equal(card.indices(), shown)
    card.wait_retrace()
    card.wait_blanking()
    assert card.beam_frame().shape == card.frame().shape


def test_the_cursor_takes_its_cell_s_colour_and_blinks(card):
    card.write(TEXT + 2 * 83, b" \x1c")
    for index, value in {0x0A: 4, 0x0B: 6, 0x0F: 83}.items():
        put(card, CRTC, index, value)
    expected = np.zeros((400, 720))
    expected[16:32, 27:36], expected[20:23, 27:36] = 1, 12
    assert np.array_equal(card.indices(), expected)
    on = [(frame[20, 27] != frame[16, 27]).any() for frame in run_frames(card, 32)]
    assert on == 2 * ([True] * 8 + [False] * 8)


def test_the_cursor_s_skew_and_a_start_below_its_end():
    card = vgaemu.VGA(3)
    put(card, CRTC, 0x0B, 0x4E)
    assert np.flatnonzero(card.indices().any(0)).tolist() == [*range(18, 27)]
    put(card, CRTC, 0x0A, 15)
    assert not card.indices().any()


def test_characters_blink_at_half_the_cursor_s_rate(card):
    card.write(TEXT, b"\xdb\x9e")
    seen = []
    for frame in run_frames(card, 40):
        assert np.array_equal(frame[1:], card.frame()[1:])  # the first line came before the write
        seen.append(card.indices()[0, 0])
    assert seen == [14] * 16 + [1] * 16 + [14] * 8
    card.time += 48 / card.refresh_rate
    assert card.indices()[0, 0] == 1
    assert np.array_equal(card.beam_frame(), card.frame())
    card.int10(0x1003, 0)
    card.write(TEXT + 2, b" \x9e")
    assert card.indices()[0, [0, 9]].tolist() == [14, 9]


def test_scrolling_goes_dot_by_dot(card):
    assert card.set_virtual_width(900) == (900, 16384 // 100 * 16)
    codes = noise(30, 100) % 128
    card.write(TEXT, np.dstack([codes, np.ones_like(codes)]).astype(np.uint8).tobytes())
    cells = np.pad(glyphs(16)[codes], ((0, 0), (0, 0), (0, 0), (0, 1)))
    world = cells.swapaxes(1, 2).reshape(480, 900)
    for x, y in ((0, 0), (1, 1), (8, 15), (9, 16), (130, 77)):
        card.scroll(x, y)
        assert np.array_equal(card.indices(), world[y : y + 400, x : x + 720])
        start = card.int10(0x4F07, 1)
        assert (start.cx, start.dx) == (x, y)


def test_a_split_screen_can_stay_still(card):
    card.write(TEXT, b"A\x01")
    card.scroll(5, 803)
    put(card, CRTC, 0x18, 383 & 255)
    put(card, CRTC, 0x09, 0x0F)
    put_attribute(card, 0x10, 0x2C)
    assert np.array_equal(card.indices()[384:, :8], glyphs(16)[ord("A")])


def test_flip_shows_the_bios_s_pages(card):
    card.write(TEXT + 7 * 4096, b" \x50")
    card.flip(7)
    assert (card.indices()[0, 0], card.int10(0x0F00).bh, get(card, CRTC, 0x0C)) == (5, 7, 0x38)
    card.int10(0x1112)
    with pytest.raises(vgaemu.OptionError, match="0 to 3"):
        card.flip(4)


def test_members_that_need_pixels_say_so(card):
    picture = random_picture(8, 8, 16)
    uses = (
        lambda: card.pixels,
        lambda: card.page(0),
        lambda: card.draw([[1]]),
        lambda: card.show(picture),
    )
    for use in uses:
        with pytest.raises(vgaemu.OptionError, match="needs a graphics mode"):
            use()


def test_a_window_shows_text(monkeypatch):
    monkeypatch.setenv("VGAEMU_SCREENSHOT", "screen.png")
    card, brightest = vgaemu.VGA(3), []
    card.write(TEXT, b"\xdb\x8f" * 2000)
    for frames in (2, 18):
        for _ in vgaemu.Window(card, frames=frames):
            pass
        brightest.append(np.median(rgb_of("screen.png")))
    assert brightest == [255, 0]
