import io
import struct

import numpy as np
import pytest
from helpers import LEVELS, colors_of, noise, random_picture, seeds
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from ports import CRTC, GRAPHICS, SEQUENCER, TEXT, VIDEO, get, put, put_attribute, set_entry

import vgaemu
from vgaemu.font import glyphs
from vgaemu.modes import all_modes, card_modes


@pytest.mark.parametrize("mode", all_modes().values(), ids=str)
def test_every_mode_shows_a_picture_at_its_size_and_rate(mode):
    card, picture = vgaemu.VGA(mode.name), random_picture(*mode.size, mode.colors)
    card.show(picture)
    assert np.array_equal(card.frame(), LEVELS[picture.palette.dac][picture.indices])
    assert np.array_equal(card.indices(), picture.indices)
    assert np.array_equal(card.beam_frame()[:: card.scan_lines // mode.height], card.frame())
    assert card.refresh_rate == pytest.approx(mode.hertz, abs=0.4)


def test_a_small_picture_is_centred_on_black():
    card = vgaemu.VGA()
    card.show(vgaemu.Picture(np.zeros((2, 2), np.uint8), vgaemu.Palette([(255, 0, 0)])))
    assert np.argwhere(card.frame().any(2)).tolist() == [
        [99, 159],
        [99, 160],
        [100, 159],
        [100, 160],
    ]


@pytest.mark.parametrize(
    ("mode", "words"), [("108h", "text"), (4, "CGA"), ("0Fh", "monochrome"), ("640x48", "640x480")]
)
def test_other_modes_are_refused_with_the_reason(mode, words):
    with pytest.raises(vgaemu.OptionError, match=words):
        vgaemu.VGA(mode)


def test_the_dac_changes_on_the_third_byte_and_reads_back_six_bits():
    card = vgaemu.VGA()
    set_entry(card, 255, 0xFF, 0x81, 0x42)
    assert (card.inb(0x3C8), card.inb(0x3C7)) == (0, 0)
    set_entry(card, 255, 9, 9)
    card.outb(0x3C7, 255)
    assert [card.inb(0x3C9) for _ in range(3)] + [card.inb(0x3C7)] == [63, 1, 2, 3]


def test_write_protection_spares_line_compare():
    card = vgaemu.VGA()
    put(card, CRTC, 1, 0x20)
    put(card, CRTC, 7, 0)
    assert (get(card, CRTC, 1), get(card, CRTC, 7)) == (0x4F, 0x0F)


def test_ports_and_memory_are_only_where_the_registers_put_them():
    card = vgaemu.VGA()
    assert (card.inb(0x3B5), card.inb(0x200), card.read(0xAFFFF, 2)) == (255, 255, b"\0\xff")
    card.outb(0x3C2, 0x62)
    assert (get(card, 0x3B4, 1), card.inb(0x3D5)) == (0x4F, 255)
    put(card, GRAPHICS, 6, 0x0D)
    card.write(0xB8000, 7)
    assert (card.pixels[0, 0], card.read(VIDEO)) == (7, b"\xff")


def test_colour_plane_enable_masks_the_pixel():
    card = vgaemu.VGA("12h")
    card.draw([range(8)])
    put_attribute(card, 0x12, 0b1101)
    assert card.indices()[0, :8].tolist() == [0, 1, 0, 1, 4, 5, 4, 5]


def test_screen_off_and_overscan():
    card = vgaemu.VGA()
    card.pixels[:] = 15
    put_attribute(card, 0x11, 1)
    assert card.frame(overscan=True)[[0, 8], 8].tolist() == [[0, 0, 170], [255, 255, 255]]
    card.inb(0x3DA)
    card.outb(0x3C0, 0)
    assert colors_of(card.frame()) == {(0, 0, 170)}
    put(card, SEQUENCER, 1, 0x21)
    assert not card.frame(overscan=True).any()


@given(seeds, st.sampled_from(["13h", "x", "12h", "101h", "03h"]))
def test_bulk_access_equals_byte_by_byte(seed, mode):
    bulk, single = vgaemu.VGA(mode), vgaemu.VGA(mode)
    address = (TEXT if mode == "03h" else VIDEO) + seed % 7
    before, data = noise(2, 50, seed=seed)
    for card in (bulk, single):
        card.write(address, before)
        card.read(address + 9)
        for index, value in zip(
            (0, 1, 2, 3, 4, 5, 7, 8), noise(8, seed=seed + 1).tolist(), strict=True
        ):
            put(
                card,
                GRAPHICS,
                index,
                value & 0x0B | get(card, GRAPHICS, 5) if index == 5 else value,
            )
        put(card, SEQUENCER, 2, seed >> 8 & 15)
    bulk.write(address, data)
    for offset, byte in enumerate(data):
        single.write(address + offset, byte)
    assert bulk.read(address, 50) == b"".join(single.read(address + i) for i in range(50))
    for card in (bulk, single):
        card.write(address + 60, 0x5A)  # the latches must agree too
    assert np.array_equal(bulk.indices(), single.indices())


@pytest.mark.kernel
@given(seeds, st.sampled_from([0, 0, 1, 2]), st.booleans())
def test_scan_out_follows_the_address_counter(seed, shift, planar):
    card, planes = vgaemu.VGA("0Dh" if planar else "y"), noise(4, 65536, seed=seed)
    card.set_palette(noise(16, 3))
    for plane in range(4):
        put(card, SEQUENCER, 2, 1 << plane)
        card.write(VIDEO, planes[plane])
    start, offset, pan = seed & 0xFFFF, seed >> 16 & 255, seed >> 24 & 3
    registers = {0x0C: start >> 8, 0x0D: start & 255, 0x13: offset, 0x14: 0x40 * (shift == 2)}
    for index, value in {**registers, 0x17: 0xA3 | 0x40 * (shift == 0)}.items():
        put(card, CRTC, index, value)
    put_attribute(card, 0x13, pan if planar else 2 * pan)
    y, x = np.mgrid[:200, pan : 320 + pan]
    counter = start + 2 * offset * y + x // (8 if planar else 4)
    address = (counter << shift | (counter >> 15 & 1) * (shift == 1)) & 0xFFFF
    of_bits = sum((planes[plane, address] >> 7 - x % 8 & 1) << plane for plane in range(4))
    assert np.array_equal(card.indices(), of_bits if planar else planes[x % 4, address])


@pytest.mark.kernel
@given(seeds)
def test_no_program_can_crash_the_card(seed):
    random = np.random.default_rng(seed)
    card = vgaemu.VGA(random.choice([*card_modes(), *["03h"] * 9]))
    for _ in range(120):
        a, b, c, d = (random.integers(65536, size=4) >> random.choice([0, 0, 8, 12], 4)).tolist()
        match random.integers(9):
            case 0 | 1 | 2:
                index = int(random.choice([*range(25), 0x31, 0x3A, 0x42, 0x51, 0x5E, 0x69, 0x6A]))
                put(card, int(random.choice([SEQUENCER, GRAPHICS, CRTC, CRTC])), index, a & 255)
            case 3:
                card.outb(0x3B0 + a % 48, b)
                assert 0 <= card.inb(0x3B0 + c % 48) <= 255
            case 4:
                base = int(
                    random.choice([0x440, 0x9FFF0, 0xAFFF0, 0xB7000, 0xE0000000, 0xE03FFFF0])
                )
                card.write(base + a, random.bytes(b))
                assert len(card.read(base + c, d)) == d
            case 5:
                function = int(random.choice([1, 2, *range(5, 20), 17, 0x1B, 0x4F, 0x4F]))
                al = {0x4F: 3 + a % 7, 0x11: a % 3 * 16 + a % 5}.get(function, a % 28)
                assert 0 <= card.int10(function << 8 | al, b, c & 63, d, bytearray(2048)).ax < 65536
            case 8:
                put_attribute(card, 0x10 + a % 5, b)
            case 6:
                card.time += a * 1e-7
            case 7 if a % 8 == 0:
                assert card.frame().shape == (*card.size[::-1], 3)
    assert card.beam_frame().ndim == 3


def test_polling_sees_retrace_at_the_refresh_rate():
    card, starts = vgaemu.VGA(), []
    for _ in range(3):
        while card.inb(0x3DA) & 8:
            pass
        while not card.inb(0x3DA) & 8:
            pass
        starts.append(card.time)
    assert 1 / np.diff(starts) == pytest.approx(70.086, abs=0.01)


def test_copper_bars_put_400_colours_on_screen():
    card = vgaemu.VGA()
    for line in range(400):
        card.wait_line(line)
        set_entry(card, 0, line % 64, line // 64, 0)
    card.wait_retrace()
    expected = [[line % 64, line // 64, 0] for line in range(400)]
    assert (card.beam_frame()[:, 100] >> 2).tolist() == expected
    assert len(colors_of(card.frame())) == 1


def test_a_page_flip_waits_for_retrace_but_memory_does_not():
    card = vgaemu.VGA("x")
    card.page(1)[:] = 15
    card.wait_line(100)
    card.flip(1)
    card.page(0)[:] = 1
    card.wait_retrace()
    assert card.beam_frame()[[99, 100, 479], 0].tolist() == [[0, 0, 0], [0, 0, 170], [0, 0, 170]]
    card.wait_retrace()
    assert card.beam_frame().min() == 255


@pytest.mark.parametrize("mode", ["x", "0Dh", "101h", "102h"])
def test_scrolling_a_virtual_screen(mode):
    card = vgaemu.VGA(mode)
    width, height = card.size
    world = noise(height + 20, width + 40, top=16)
    card.set_virtual_width(width + 40)
    card.set_palette(noise(16, 3))
    card.draw(world[:, :13])
    card.draw(world[:, 13:], 13)
    card.draw(world[:5, :5] * 0, -2, -4)
    world[0, :3] = 0
    for x, y in ((0, 0), (27, 11)):
        card.scroll(x, y)
        assert np.array_equal(card.indices(), world[y : y + height, x : x + width])


def test_the_pixel_view_is_the_memory_behind_the_bus():
    card = vgaemu.VGA()
    card.pixels[1, 2] = 9
    card.write(VIDEO + 5, b"\7")
    assert (card.read(VIDEO + 322), card.pixels[0, 5]) == (b"\x09", 7)
    with pytest.raises(vgaemu.OptionError, match="draw"):
        _ = vgaemu.VGA("12h").pixels


@pytest.mark.parametrize("mode", ["13h", "0Dh"])
def test_teletype_draws_the_font_and_scrolls(mode):
    card = vgaemu.VGA(mode)
    card.int10(0x0200, dx=24 << 8 | 39)
    for letter in b"AB":
        card.int10(0x0E00 | letter, 2)
    assert np.array_equal(card.indices()[184:192, 312:], 2 * glyphs(8)[ord("A")])
    assert card.int10(0x0300).dx == 24 << 8 | 1
    card.int10(0x0200, dx=24 << 8)
    assert card.int10(0x0800).ax & 255 == ord("B")


def test_the_font_has_a_distinct_glyph_for_each_character():
    assert len({glyph.tobytes() for glyph in glyphs(8)[32:127]}) == 95


def test_unsupported_calls_change_nothing():
    card = vgaemu.VGA()
    for ax in (0x7F12, 0x4F15, 0x10F0):
        result = card.int10(ax, 1, 2, 3)
        assert (result.ax, result.bx, result.cx, result.dx) == (ax, 1, 2, 3)
    assert card.int10(0x4F02, 0x118).ax == 0x014F
    with pytest.warns(vgaemu.VgaemuWarning, match="CGA"):
        card.int10(0x0004)
    assert card.int10(0x0F00).ax == 40 << 8 | 0x13


def test_vbe_describes_its_modes_and_the_linear_buffer_works():
    card, block = vgaemu.VGA(), bytearray(256)
    assert card.int10(0x4F00, buffer=block).ax == 0x4F
    offset, segment = struct.unpack_from("<HH", block, 14)
    modes = struct.unpack("<8H", card.read(16 * segment + offset, 16))
    assert modes == (0x100, 0x101, 0x102, 0x103, 0x104, 0x105, 0x107, 0xFFFF)
    card.int10(0x4F01, cx=0x107, buffer=block)
    assert struct.unpack_from("<3H", block, 16) == (1280, 1280, 1024)
    card.int10(0x4F02, 0x4107)
    card.write(struct.unpack_from("<I", block, 40)[0], screen := noise(1024, 1280))
    card.int10(0x4F05, dx=19)
    assert np.array_equal(card.indices(), screen)
    assert card.read(VIDEO, 65536) == screen.tobytes()[19 * 65536 :]
    assert card.int10(0x4F03).bx == 0x4107


def test_the_eight_bit_dac_lasts_until_a_mode_set():
    card = vgaemu.VGA("101h")
    assert card.int10(0x4F08, 0x0800).bx == 0x0800
    set_entry(card, 0, 1, 2, 253)
    assert colors_of(card.frame()) == {(1, 2, 253)}
    card.int10(0x4F02, 0x101)
    assert card.int10(0x4F08, 1).bx == 0x0601


def test_loading_the_dac_in_16_colours_changes_only_what_was_given():
    card = vgaemu.VGA("12h")
    card.draw([range(16)])
    before = card.frame()[0, :16].tolist()
    card.set_palette(card.palette)
    card.set_palette([(4, 8, 12)], first=14)
    assert card.frame()[0, :16].tolist() == [*before[:14], [4, 8, 12], before[15]]


def test_a_change_of_width_in_mid_frame_leaves_the_lines_above():
    card = vgaemu.VGA("x")
    card.pixels[:] = 15
    card.wait_line(200)
    put(card, CRTC, 0x11, 0x2C)
    put(card, CRTC, 0x01, 39)
    card.wait_blanking()
    assert card.beam_frame().shape == (480, 160, 3)
    assert (card.beam_frame() == 255).all()


def test_the_clock_can_be_set_back():
    card = vgaemu.VGA()
    card.time = 5
    card.beam_frame()
    card.time = 0
    card.pixels[:] = 15
    card.time += 0.03
    assert (card.beam_frame() == 255).all()
    with pytest.raises(vgaemu.OptionError, match="time"):
        card.time = float("nan")


def test_the_number_that_the_bios_reports_sets_the_mode_again():
    for name in ("12h", "101h", "102h", "107h"):
        first, second = vgaemu.VGA(name), vgaemu.VGA()
        second.int10(first.int10(0x0F00).ax & 0xFF)
        assert second.size == first.size


def test_the_8x8_font_gives_60_rows():
    card = vgaemu.VGA("12h")
    card.int10(0x1123, dx=60)
    card.int10(0x1300, 1, 1, 59 << 8, b"A")
    assert (card.int10(0x1130).cx, card.int10(0x1130).dx) == (8, 59)
    assert np.array_equal(card.indices()[472:, :8], glyphs(8)[ord("A")])


def test_a_notebook_shows_the_screen_at_4_to_3():
    card = vgaemu.VGA()
    card.pixels[:100, :160] = 4
    shown = np.array(Image.open(io.BytesIO(card._repr_png_())))
    assert shown.shape == (480, 640, 3)
    assert np.array_equal(shown[::240, ::320], card.frame()[::100, ::160])
    assert len(colors_of(shown)) == 2
