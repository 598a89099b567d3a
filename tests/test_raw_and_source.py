import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import noise, random_picture, seeds, sides
from hypothesis import given
from hypothesis import strategies as st

import vgaemu
from vgaemu.formats.source import reserved
from vgaemu.formats.source.code import Listing

BLACK_AND_WHITE = vgaemu.Palette([(0, 0, 0), (255, 255, 255)])


def written(frames, format, name="a.dat"):
    vgaemu.save_frames(frames, name, format)
    return Path(name).read_bytes()


def spelt(rows, digits):
    """Each row's binary digits as bytes, padded with zeros."""
    texts = ("".join(map(digits, row)) for row in rows.tolist())
    return bytes(int(t[at : at + 8].ljust(8, "0"), 2) for t in texts for at in range(0, len(t), 8))


def members(header):
    text = header.decode()
    constants = {name: int(value) for name, value in re.findall(r"#define (\w+) (\d+)", text)}
    arrays = re.findall(r"(\w+)\[\d+\] = \{(.*?)\}", text, re.DOTALL)
    return constants | {name: list(map(int, re.findall(r"\d+", body))) for name, body in arrays}


@given(seed=seeds, width=sides, bits=st.sampled_from([1, 2, 4]))
def test_packed_rows_and_bit_planes(seed, width, bits):
    picture = random_picture(width, 3, 2**bits, seed)
    rows = spelt(picture.indices, lambda index: f"{index:0{bits}b}")
    planes = b"".join(spelt(picture.indices >> plane & 1, str) for plane in range(bits))
    assert written([picture], f"raw:bits={bits}") == rows
    assert written([picture], f"planar:bits={bits}") == planes
    assert written([picture], f"raw:bits={bits},planar=yes") == planes


@pytest.mark.parametrize("format", ["raw", "planar", "h", "asm"])
def test_an_index_that_does_not_fit_is_named(format):
    with pytest.raises(vgaemu.FileError, match="index 16"):
        written([random_picture(colors=17)], f"{format}:bits=4")


def test_runs_have_allegro_s_limits_and_keep_an_opaque_index_0():
    indices = np.zeros((2, 300), np.uint8)
    indices[0, 1:131] = indices[1, :299] = 9
    picture = vgaemu.Picture(indices, random_picture().palette, transparent=9)
    first = [1, 0, -128, -2, 127, *[0] * 127, 42, *[0] * 42, 0]
    second = [-128, -128, -43, 1, 0, 0]
    assert written([picture], "raw:rle=yes") == np.int8(first + second).tobytes()
    with pytest.raises(vgaemu.VgaemuError, match="8-bit"):
        written([picture], "raw:rle=yes,bits=4")


@given(seed=seeds, width=sides)
def test_runs_draw_the_sprite(seed, width):
    alpha = noise(9, width, seed=seed, top=2) * 255
    sprite = random_picture(width, 9, seed=seed, alpha=alpha)
    data, drawn = iter(written([sprite], "raw:rle=yes")), []
    for count in data:
        drawn += [-1] * (256 - count) if count > 127 else [next(data) for _ in range(count)]
    assert drawn == np.where(alpha, sprite.indices.astype(int), -1).ravel().tolist()


def test_one_frame_s_source_is_as_promised():
    picture = vgaemu.Picture([[1, 0]], BLACK_AND_WHITE, transparent=0)
    assert written([picture], None, "dot.asm").decode().splitlines() == [
        "; Pixels are palette indices, row by row. The palette is red, green, blue from 0 to 63.",
        *["DOT_WIDTH equ 2", "DOT_HEIGHT equ 1", "DOT_COLORS equ 2", "DOT_TRANSPARENT equ 0"],
        *["", "dot_palette:", "    db 0,0,0,63,63,63", "", "dot_pixels:", "    db 1,0"],
    ]


def test_frames_follow_one_another_and_are_counted():
    glyphs = [vgaemu.Picture(noise(5, 12, seed=n, top=2), BLACK_AND_WHITE) for n in range(3)]
    font = members(written(glyphs, "h:bits=1", "font.h"))
    each = [written([glyph], "raw:bits=1") for glyph in glyphs]
    assert bytes(font["font_pixels"]) == written(glyphs, "raw:bits=1") == b"".join(each)
    assert [font[f"FONT_{n}"] for n in ("COUNT", "FRAME_SIZE", "PITCH", "BITS")] == [3, 10, 2, 1]
    assert written(glyphs, "planar")[60:120] == written(glyphs[1:2], "planar")

    sprites = [replace(glyph, transparent=0) for glyph in glyphs]
    runs = members(written(sprites, "h:rle=yes", "runs.h"))
    _, start, stop, end = runs["runs_starts"]
    assert bytes(runs["runs_pixels"][start:stop]) == written(sprites[1:2], "raw:rle=yes")
    assert end == runs["RUNS_SIZE"] == len(runs["runs_pixels"])


@pytest.mark.parametrize("name", ["char.h", "Long.h", "size.h", "uint8.h", "time.h"])
def test_a_clash_with_c_s_library_is_said(name):
    with pytest.warns(vgaemu.VgaemuWarning, match="C's"):
        vgaemu.Picture([[0]], BLACK_AND_WHITE).save(name)


def test_a_listing_s_names_are_distinct_and_its_types_wide_enough():
    listing = Listing("*/ hero", "A table.")
    listing.constant("walk left", 1)
    with pytest.warns(vgaemu.VgaemuWarning, match="HERO_WALK_LEFT_2"):
        listing.constant("Walk-Left", 2)
    listing.array("x", [[-1, 5]])
    listing.array("times", [70000])
    assert b"short hero_x[2]" in listing.as_c() and b"unsigned long hero_times" in listing.as_c()
    assert b"dw -1,5" in listing.as_nasm() and b"HERO_WALK_LEFT_2 equ 2" in listing.as_nasm()


@pytest.mark.system
def test_every_macro_of_the_standard_headers_is_known():
    headers = ("limits", "stdint", "stdio", "stdlib", "float", "math", "time", "signal", "locale")
    source = "".join(f"#include <{header}.h>\n" for header in headers)
    macros = subprocess.check_output(["gcc", "-std=c2x", "-dM", "-E", "-"], input=source, text=True)
    names = re.findall(r"#define ([A-Z][A-Z0-9]*_[A-Z0-9_]+)\b", macros)
    assert "CHAR_WIDTH" in names
    assert [name for name in names if not re.fullmatch(reserved.C_NAME, name)] == []


@pytest.mark.system
@pytest.mark.parametrize("settings", ["bits=1", "bits=4,planar=yes", "rle=yes"])
@pytest.mark.parametrize(
    ("format", "command"), [("h", "gcc -std=c89 -pedantic-errors -xc -c"), ("asm", "nasm -f bin")]
)
def test_each_arrangement_compiles_to_the_raw_bytes(format, command, settings):
    frames = [vgaemu.Picture(noise(5, 12, seed=n, top=2), BLACK_AND_WHITE) for n in range(3)]
    written(frames, f"{format}:{settings}", "loop.src")
    subprocess.run([*command.split(), "loop.src", "-o", "out"], check=True)
    assert written(frames, f"raw:{settings}") in Path("out").read_bytes()
