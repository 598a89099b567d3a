"""INT 10h's text, font and state services, with the ROM and the data area behind them."""

import struct

import numpy as np
import pytest
from helpers import noise
from ports import CRTC, TEXT, VIDEO, get

import vgaemu
from vgaemu.font import glyphs


@pytest.fixture
def card():
    card = vgaemu.VGA()
    card.int10(0x0003)
    return card


def type_out(card, text, color=7):
    for code in text:
        card.int10(0x0E00 | code, color)


def pointed_at(card, table, size):
    found = card.int10(0x1130, table << 8)
    return card.read(16 * found.es + found.bp, size)


def cursor_lines(card):
    return np.flatnonzero(card.indices()[:, 0]).tolist()


@pytest.mark.parametrize(
    ("table", "height", "first"),
    [(0, 8, 128), (1, 16, 0), (2, 14, 0), (3, 8, 0), (4, 8, 128), (6, 16, 0)],
)
def test_the_rom_s_fonts_can_be_found(card, table, height, first):
    font = np.packbits(glyphs(height)[first:]).tobytes()
    assert pointed_at(card, table, len(font)) == font


def test_the_rom_is_one_that_a_pc_would_accept(card):
    card.write(0xC0000, bytes(100))
    rom = card.read(0xC0000, 0x8000)
    assert (rom[:3], sum(rom) % 256) == (b"\x55\xaa\x40", 0)
    assert card.read(0xC0001) + card.read(0xC8000) == b"\xaa\xff"
    assert pointed_at(card, 5, 1) == pointed_at(card, 7, 1) == b"\0"


def test_es_and_bp_come_back_from_other_calls(card):
    result = card.int10(0x0F00, es=0x1234, bp=0x5678)
    assert (result.ax, result.es, result.bp) == (0x5003, 0x1234, 0x5678)


@pytest.mark.parametrize(
    ("lines", "font", "rows", "height", "size"),
    [
        (2, 0x14, 25, 16, (720, 400)),
        (2, 0x11, 28, 14, (720, 392)),
        (2, 0x12, 50, 8, (720, 400)),
        (1, 0x03, 25, 14, (640, 350)),
        (1, 0x12, 43, 8, (640, 344)),
        (0, 0x03, 25, 8, (640, 200)),
        (0, 0x11, 14, 14, (640, 196)),
    ],
)
@pytest.mark.parametrize(("mode", "columns"), [(1, 40), (3, 80)])
def test_rows_follow_the_scan_lines_and_the_font(
    card, mode, columns, lines, font, rows, height, size
):
    assert card.int10(0x1200 | lines, 0x30).al == 0x12
    card.int10(mode)
    card.int10(0x1100 | font)
    found = card.int10(0x1130)
    assert (found.dl + 1, found.cx, card.size) == (rows, height, (size[0] * columns // 80, size[1]))
    assert card.refresh_rate == pytest.approx(70.08, abs=0.02)
    type_out(card, b"\n" * 60 + b"A")
    assert np.array_equal(card.indices()[-height:, :8], 7 * glyphs(height)[ord("A")])


def test_the_teletype_keeps_attributes_and_moves_the_cursor(card):
    card.int10(0x0600, 0x1E00, 0, 0xFFFF)
    type_out(card, b"ax\bb\a\r" + b"\n" * 24, color=4)
    assert card.read(TEXT, 6) == b"a\x1eb\x1e \x1e"
    type_out(card, b"-" * 81)
    assert card.read(TEXT + 2 * (24 * 80 - 1), 6) == b"-\x1e-\x1e \x1e"
    assert card.int10(0x0300).dx == 24 << 8 | 1
    assert get(card, CRTC, 0x0E) << 8 | get(card, CRTC, 0x0F) == 24 * 80 + 1


def test_each_page_has_its_own_text_and_cursor(card):
    card.int10(0x1301, 0x024F, 2, 0x0103, b"Hi")
    assert card.read(TEXT + 2 * 4096 + 2 * 83, 4) == b"H\x4fi\x4f"
    assert cursor_lines(card) == [13, 14]
    card.int10(0x0502)
    assert (card.indices()[16, 27], cursor_lines(card)) == (4, [])
    assert card.indices()[16 + 13, 45] == 7
    card.int10(0x0200, 0x0200, dx=0x0104)
    assert card.int10(0x0800, 0x0200).ax == 0x4F00 | ord("i")


@pytest.mark.parametrize(
    ("shape", "lines"),
    [
        (0x0607, [13, 14]),
        (0x0B0C, [13, 14]),
        (0x0007, range(16)),
        (0x0407, range(8, 16)),
        (0x0001, [0, 1]),
        (0x0E0F, [14, 15]),
        (0x0602, range(2, 16)),
        (0x2000, []),
        (0x2607, []),
    ],
)
def test_cga_cursors_are_fitted_to_the_font(card, shape, lines):
    card.int10(0x0100, cx=shape)
    assert (cursor_lines(card), card.int10(0x0300).cx) == (list(lines), shape)


def test_cursor_fitting_can_be_turned_off(card):
    assert card.int10(0x1201, 0x34).al == 0x12
    card.int10(0x0100, cx=0x0607)
    assert cursor_lines(card) == [6, 7]


def test_a_user_s_font_lasts_until_a_mode_set(card):
    rows = noise(2, 16)
    card.int10(0x1100, 0x1000, 2, ord("A"), rows.tobytes())
    type_out(card, b"B")
    assert np.array_equal(np.packbits(card.indices()[:16, :8]), rows[1])
    card.int10(0x0083)
    assert np.array_equal(card.indices()[:13, :8], 7 * glyphs(16)[ord("B"), :13])
    with pytest.raises(vgaemu.OptionError, match="bytes of 32"):
        card.int10(0x1100, 0x1000, 2, 0, bytes(31))


def test_a_font_of_the_rom_s_can_be_handed_back(card):
    found = card.int10(0x1130, 0x0300)
    card.int10(0x1110, 0x0800, 256, es=found.es, bp=found.bp)
    type_out(card, b"A")
    assert np.array_equal(card.indices()[:8, :8], 7 * glyphs(8)[ord("A")])


def test_graphics_modes_draw_with_a_user_s_font():
    card, font = vgaemu.VGA(), noise(128, 10)
    card.int10(0x1121, 0, 10, 20, font.tobytes(), es=0x2000, bp=0x100)
    card.int10(0x1300, 1, 2, 19 << 8, b"A\xff")
    assert np.array_equal(np.packbits(card.pixels[190:, :8]), font[ord("A")])
    assert not card.pixels[190:, 8:].any()
    found = card.int10(0x1130, 0x0100)
    assert (found.es, found.bp, found.cx, found.dl) == (0x2000, 0x100, 10, 19)


def test_the_data_area_tells_of_the_mode(card):
    type_out(card, b"\nabc")
    assert struct.unpack("<BHHH2B14xHBHBB", card.read(0x449, 30)) == (
        *(3, 80, 4096, 0, 3, 1),
        *(0x0607, 0, 0x3D4, 0x29, 0x30),
    )
    assert card.read(0x483, 4) == b"\xff\x18\x10\0"


def test_the_bios_obeys_its_data_area(card):
    card.write(0x44A, 90)
    card.write(0x450, [5, 2])
    type_out(card, b"x")
    assert card.read(TEXT + 2 * 185) == b"x"


@pytest.mark.parametrize(
    ("mode", "expected"),
    [
        (3, (3, 80, 25, 16, 8, 16, 8, 2, 0x31)),
        (0x10, (0x10, 80, 25, 14, 8, 16, 2, 1, 0x11)),
        (0x11, (0x11, 80, 30, 16, 8, 2, 1, 3, 0x11)),
        (0x13, (0x13, 40, 25, 8, 8, 256, 1, 0, 0x11)),
    ],
)
def test_the_state_report(mode, expected):
    card, state = vgaemu.VGA(mode), bytearray(64)
    assert card.int10(0x1B00, buffer=state).al == 0x1B
    assert struct.unpack_from("<BH27xBHBxHBB2xB", state, 4) == expected
    offset, segment = struct.unpack_from("<HH", state)
    assert card.read(16 * segment + offset, 12).hex(" ") == "0f 60 0f 00 00 00 00 07 08 02 ff 0c"


def test_the_state_report_names_both_fonts(card):
    state = bytearray(64)
    card.int10(0x1103, 0b100110)
    card.int10(0x1B00, buffer=state)
    assert (state[0x2B], state[0x2C], state[0x32]) == (2, 5, 1)


def test_memory_access_can_be_turned_off():
    card = vgaemu.VGA()
    assert card.int10(0x1201, 0x32).al == 0x12
    card.write(VIDEO, 9)
    assert card.read(VIDEO) == b"\xff"
    card.int10(0x1200, 0x32)
    assert card.read(VIDEO) == b"\0"


def test_the_cga_s_colour_register(card):
    card.int10(0x0B00, 0x11)
    assert card.frame(overscan=True)[[0, 9], 9].tolist() == [[0, 0, 170], [0, 0, 0]]
    card.set_mode("0Dh")
    card.draw([range(5)])
    card.int10(0x0B00, 0x11)
    assert card.indices()[0, :5].tolist() == [1, 0x11, 0x12, 0x13, 4]


@pytest.mark.parametrize(
    ("number", "size"),
    [(0x6A, (800, 600)), (0, (360, 400)), (0x11, (640, 480)), (0x104, (1024, 768))],
)
def test_vbe_sets_any_numbered_mode(number, size):
    card = vgaemu.VGA()
    assert (card.int10(0x4F02, number).ax, card.size) == (0x004F, size)
    assert card.int10(0x4F03).bx == {0x6A: 0x102}.get(number, number)
