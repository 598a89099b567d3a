import struct
import subprocess
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import LEVELS, noise, random_picture, rgb_of, seeds
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import vgaemu
from vgaemu.formats.source.code import identifier
from vgaemu.formats.table import PALETTE_FORMATS

READABLE = ["png", "gif", "bmp", "pcx", "tga", "lbm", "iff", "flc"]
CYCLES = (vgaemu.Cycle(3, 9, 15), vgaemu.Cycle(20, 30, 60, reverse=True, active=False))


def again(picture, suffix):
    """Under a name that says nothing, since only the content may count."""
    picture.save("picture.dat", suffix)
    return vgaemu.load_frames("picture.dat")[0]


def animation(width=37, count=4, seed=0):
    frames = [random_picture(width, 9, seed=seed, duration=0.1)]
    for number in range(1, count):
        changed = noise(9, width, seed=seed + number) < (0, 3, 90)[number % 3]
        indices = np.where(changed, np.uint8(number), frames[-1].indices)
        frames.append(replace(frames[0], indices=indices, duration=0.1 * number))
    return frames


@pytest.mark.parametrize("suffix", READABLE)
@given(
    seed=seeds,
    width=st.sampled_from([1, 2, 7, 16, 33, 300]),
    colors=st.sampled_from([1, 2, 3, 16, 200, 256]),
)
def test_indices_and_entries_keep_their_places(suffix, seed, width, colors):
    picture = random_picture(width, 5, colors, seed)
    read = again(picture, suffix)
    assert np.array_equal(read.indices, picture.indices)
    assert np.array_equal(read.palette.rgb[:colors], picture.palette.rgb)


@pytest.mark.parametrize("suffix", READABLE)
@pytest.mark.parametrize("greys", [[0, 255], range(16), range(256)])
def test_a_grey_palette_stays_a_palette(suffix, greys):
    picture = replace(
        random_picture(colors=len(greys)), palette=vgaemu.Palette([[g] * 3 for g in greys])
    )
    assert np.array_equal(again(picture, suffix).indices, picture.indices)


@pytest.mark.parametrize("suffix", ["png", "gif", "bmp", "pcx", "tga"])
def test_pillow_reads_what_we_write(suffix):
    random_picture().save(f"a.{suffix}")
    assert np.array_equal(rgb_of(f"a.{suffix}"), random_picture().to_rgb())


@pytest.mark.parametrize("suffix", ["png", "gif", "tga", "lbm", "iff"])
@pytest.mark.parametrize("index", [0, 1, 255])
def test_the_transparent_index_survives(suffix, index):
    assert again(random_picture(transparent=index), suffix).transparent == index


def test_cycles_masks_offsets_and_entry_alpha_survive():
    mask = noise(21, 37, seed=5, top=2) * 255
    read = again(random_picture(cycles=CYCLES, alpha=mask, offset=(-3, 40)), "lbm")
    assert (read.cycles, read.offset, read.alpha.tolist()) == (CYCLES, (-3, 40), mask.tolist())
    soft = random_picture(alpha=random_picture().indices, offset=(-3, 40))
    assert again(soft, "png").offset == (-3, 40)
    assert np.array_equal(again(soft, "png").to_rgba(), soft.to_rgba())


@pytest.mark.parametrize(
    ("details", "suffix", "words"),
    [
        ({"transparent": 0}, "pcx", "transparency"),
        ({"cycles": CYCLES}, "png", "cycling"),
        ({}, "h", "6 bits"),
    ],
)
def test_what_a_format_drops_is_said(details, suffix, words):
    with pytest.warns(vgaemu.VgaemuWarning, match=words):
        random_picture(**details).save(f"a.{suffix}")


@pytest.mark.parametrize(
    ("name", "words"), [("a.com", "320x200"), ("a.pln", "4 divides"), ("a.jpg", "jpg")]
)
def test_a_format_that_cannot_hold_it_leaves_the_old_file(name, words):
    Path(name).write_bytes(b"old")
    with pytest.raises(vgaemu.VgaemuError, match=words):
        random_picture(321, 2).save(name)
    assert Path(name).read_bytes() == b"old"


@pytest.mark.parametrize("suffix", ["gif", "flc"])
@given(seed=seeds, width=st.sampled_from([1, 37, 700, 2600]))
def test_animations_keep_frames_times_and_palette_changes(suffix, seed, width):
    frames = animation(width, 5, seed)
    frames[4] = replace(frames[4], palette=random_picture(seed=seed + 9).palette)
    vgaemu.save_frames(frames, "a.dat", suffix)
    for read, frame in zip(vgaemu.load_frames("a.dat"), frames, strict=True):
        assert np.array_equal(read.indices, frame.indices)
        assert (read.palette, read.duration) == (frame.palette, pytest.approx(frame.duration))


def test_fli_has_six_bits_and_repeats_long_frames():
    frames = [replace(f, palette=vgaemu.Palette.from_dac(f.palette.dac)) for f in animation()]
    vgaemu.save_frames(frames, "a.fli")
    read = vgaemu.load_frames("a.fli")
    assert (len(read), read[0].palette) == (7, frames[0].palette)


@pytest.mark.parametrize("disposal", [1, 2, 3])
def test_gif_frames_compose_as_in_pillow(disposal):
    frames = [noise(12, 12, 4, top=3) * np.uint8(100) | np.uint8([0, 0, 0, 255])]
    for number in range(1, 4):
        frames.append(frames[-1].copy())
        frames[-1][number : number + 4, 2:6, :3] = 40 * number
    images = [Image.fromarray(frame[..., :3]) for frame in frames]
    images[0].save("a.gif", save_all=True, append_images=images[1:], disposal=disposal)
    with Image.open("a.gif") as theirs:
        for number, ours in enumerate(vgaemu.load_frames("a.gif")):
            theirs.seek(number)
            if disposal < 3 or number == 0:  # Pillow does not restore before a first frame
                assert np.array_equal(ours.to_rgb(), np.array(theirs.convert("RGB")))


def test_a_word_delta_flc_frame():
    lines = struct.pack("<HhHH", 1, -1, 0x8007, 2) + bytes([0, 1, 1, 2, 0, 255, 3, 4])
    frame = struct.pack("<HH6xIH", 1, 0, 6 + len(lines), 7) + lines
    header = struct.pack("<IHHHHHHI", 0, 0xAF12, 1, 5, 2, 8, 3, 70).ljust(128, b"\0")
    Path("a").write_bytes(header + struct.pack("<IH", 6 + len(frame), 0xF1FA) + frame)
    assert vgaemu.load_frames("a")[0].indices.tolist() == [[0] * 5, [1, 2, 3, 4, 7]]


@pytest.mark.parametrize(
    ("bits", "planes", "body", "indices"),
    [
        (2, 1, b"\x1b\0\0", [0, 1, 2, 3]),
        (1, 2, b"\x50\0\0\x30\0\0", [0, 1, 2, 3]),
        (4, 1, b"\x01\xc1\xf3\0", [0, 1, 15, 3]),
    ],
)
def test_small_pcx_layouts_with_odd_padding(bits, planes, body, indices):
    header = struct.pack(
        "<4B6H48sxBHH58x", 10, 5, 1, bits, 0, 0, 3, 0, 0, 0, bytes(range(48)), planes, 3, 1
    )
    Path("a").write_bytes(header + body)
    assert vgaemu.load_rgba("a")[0, :, 0].tolist() == [3 * index for index in indices]


@pytest.mark.parametrize("size", [(320, 200), (7, 3)])
def test_bsave_and_raw(size):
    picture = random_picture(*size)
    picture.save("a.bsv")
    picture.save("a.raw")
    sprite = b"\xfd\0\0\0\0\x1a\0\x38\0\3\0"
    assert (
        Path("a.bsv").read_bytes().startswith(sprite if size[0] == 7 else b"\xfd\0\xa0\0\0\0\xfa")
    )
    for name, details in (("a.bsv", {}), ("a.raw", {"size": size})):
        assert np.array_equal(
            vgaemu.load_frames(name, palette=picture.palette, **details)[0].to_rgb(),
            picture.to_rgb(),
        )


def test_photos_come_out_upright_scaled_and_in_rgb(photo):
    exif = Image.Exif()
    exif[0x112] = 6
    Image.fromarray(np.rot90(photo)).save("turned.png", exif=exif)
    assert np.array_equal(vgaemu.load_rgba("turned.png")[..., :3], photo)
    Image.fromarray(np.uint16([[0, 32896, 65535]])).save("deep.png", transparency=32896)
    assert vgaemu.load_rgba("deep.png")[0, :, 2:].tolist() == [[0, 255], [128, 0], [255, 255]]
    Image.new("CMYK", (1, 1), (255, 0, 0, 0)).save("ink.tif")
    assert vgaemu.load_rgba("ink.tif").tolist() == [[[0, 255, 255, 255]]]


def test_a_colour_profile_is_applied():
    from PIL import ImageCms

    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = profile.replace(b"rXYZ", b"tXYZ").replace(b"bXYZ", b"rXYZ").replace(b"tXYZ", b"bXYZ")
    Image.new("RGB", (1, 1), "red").save(
        "a.png", icc_profile=swapped.replace(b"s\0R\0G\0B", b"s\0B\0G\0R")
    )
    assert vgaemu.load_rgba("a.png").tolist() == [[[0, 0, 255, 255]]]


@pytest.mark.parametrize("suffix", [*READABLE, "bsv", "pal", "gpl", "hex", "riff", "col", "act"])
@given(seed=seeds)
def test_damage_is_refused_by_name_or_read(suffix, seed):
    random, path = np.random.default_rng(seed), Path(f"damaged.{suffix}")
    if suffix in ("gif", "flc"):
        vgaemu.save_frames(animation(), path)
    else:
        picture = random_picture(colors=16, cycles=CYCLES[:1] * (suffix == "lbm"))
        (picture if suffix in (*READABLE, "bsv") else picture.palette).save(path)
    data = np.frombuffer(path.read_bytes(), np.uint8).copy()
    places = (random.random(3) ** 3 * len(data)).astype(int)
    data[places] = random.choice([0, 1, 127, 128, 255, seed % 256], 3)
    path.write_bytes(data[: None if seed % 3 else random.integers(len(data))].tobytes())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            assert len(vgaemu.load_palette(path)) <= 256
            assert suffix not in READABLE or vgaemu.load_frames(path)[-1].indices.ndim == 2
        except vgaemu.FileError as error:
            assert path.name in str(error)


@pytest.mark.parametrize("suffix", READABLE)
def test_a_cut_off_file_is_refused(suffix):
    path = Path(f"cut.{suffix}")
    random_picture(64, 64).save(path)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(vgaemu.FileError, match="cut off"):
        vgaemu.load_rgba(path)


@pytest.mark.parametrize(
    "header",
    [
        struct.pack("<IHHHHHHI", 0, 0xAF12, 60000, 2000, 2000, 8, 3, 70),
        struct.pack("<4B4H116x", 10, 5, 1, 8, 0, 0, 60000, 60000),
        b"\x89PNG\r\n\x1a\n" + struct.pack(">I4sIIBB7x", 13, b"IHDR", 20000, 20000, 8, 3),
        b"P5 20000 20000 255 ",
    ],
)
def test_a_huge_picture_is_refused_from_its_header(header):
    Path("huge").write_bytes(header)
    with warnings.catch_warnings(), pytest.raises(vgaemu.FileError, match="limit"):
        warnings.simplefilter("ignore")
        vgaemu.load_rgba("huge")


@pytest.mark.filterwarnings("ignore:.*Paint.NET reads only")
@pytest.mark.parametrize("form", list(PALETTE_FORMATS), ids=lambda form: form.name)
@pytest.mark.parametrize("count", [5, 256])
def test_palettes_keep_every_entry(form, count):
    palette = vgaemu.Palette(LEVELS[random_picture(colors=count).palette.dac])
    palette.save("palette", form.name)
    read = vgaemu.load_palette("palette", bits=6 if form.name == "raw6" else None)
    assert np.array_equal(read.rgb[:count], palette.rgb)
    assert len(read) == (256 if form.name in ("raw6", "raw8", "playpal", "col") else count)


def test_raw_palettes_say_when_they_are_taken_as_six_bit():
    Path("a").write_bytes(bytes([10, 5, 1, 8, 63, 0]) * 128)  # it begins like a PCX
    with pytest.warns(vgaemu.VgaemuWarning, match="6-bit"):
        assert vgaemu.load_palette("a").rgb[1].tolist() == [32, 255, 0]
    assert vgaemu.load_palette("a", bits=8).rgb[1].tolist() == [8, 63, 0]


def test_playpal_has_fourteen():
    vgaemu.Palette([(0, 90, 90)]).save("PLAYPAL", "playpal")
    assert vgaemu.load_palette("PLAYPAL", number=8).rgb[0].tolist() == [226, 10, 10]
    with pytest.raises(vgaemu.OptionError, match="0 to 13"):
        vgaemu.load_palette("PLAYPAL", number=14)


def test_a_true_colour_swatch_keeps_its_twins():
    colors = np.uint8([[(9, 9, 9), (9, 9, 9), (1, 2, 3)]])
    Image.fromarray(colors.repeat(8, 0).repeat(8, 1)).save("swatch.png")
    assert np.array_equal(vgaemu.load_palette("swatch.png").rgb, colors[0])


@pytest.mark.parametrize(
    "text",
    [
        "JASC-PAL\n0100\n2\n255 0 1\n16 32 48",
        "Café\njasc-pal\n0100\n\n2\n# red\n255\t0\t1\n16 32 48 255\n\x1a",
        "GIMP Palette\nName: Café\nColumns: 2\n#\n255   0   1\trouge vif\n 16  32  48",
        "Café colours\n\n#FF0001 ; red\n# a comment\n102030 facade",
        "ff0001, 0x102030",
        "ff000180\n10203080",
        "; paint.net\nFFFF0001\n80102030",
        "FFFF0001\nFF102030",
    ],
)
@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_text_palettes_as_people_save_them(text, encoding, newline):
    Path("A.PAL").write_bytes(text.replace("\n", newline).encode(encoding))
    assert vgaemu.load_palette("A.PAL").rgb.tolist() == [[255, 0, 1], [16, 32, 48]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("JASC-PAL\n0100\n3\n1 2 3", "line 3: it promises 3"),
        ("GIMP Palette\n1 2 300", "line 2"),
        ("ff0001\n\n#12345\n", "line 3"),
        ("ff001\n102030", "line 1"),
        ("11223344\n55667788", "first or last"),
        ("000000\n" * 257, "257 colours"),
    ],
)
def test_a_bad_line_is_named(text, words):
    Path("a.pal").write_text(text)
    with pytest.raises(vgaemu.FileError, match=words):
        vgaemu.load_palette("a.pal")


@given(st.text())
def test_any_name_becomes_an_identifier(name):
    assert identifier(name).isascii()
    assert identifier(name).isidentifier()


@pytest.mark.system
@pytest.mark.parametrize("command", ["gcc -std=c89 -pedantic-errors -xc -c", "nasm -f bin"])
def test_source_code_compiles_to_the_same_bytes(command, photo):
    picture, name = vgaemu.quantize(photo), "./3 été*.asm" if "nasm" in command else "./3 été*.h"
    picture.save(name)
    subprocess.run([*command.split(), name, "-o", "out"], check=True)
    assert picture.indices.tobytes() in Path("out").read_bytes()
    assert picture.palette.dac.tobytes() in Path("out").read_bytes()


@pytest.mark.system
@pytest.mark.parametrize("suffix", ["flc", "gif", "iff", "lbm"])
@pytest.mark.parametrize("width", [37, 700])
def test_ffmpeg_reads_what_we_write(suffix, width):
    frames = animation(width, 5 if suffix in ("flc", "gif") else 1)
    vgaemu.save_frames(frames, f"a.{suffix}")
    command = f"ffmpeg -v error -i a.{suffix} -vsync 0 -frames:v {len(frames)}"
    command += " -f rawvideo -pix_fmt rgb24 -"
    assert subprocess.check_output(command.split()) == b"".join(
        f.to_rgb().tobytes() for f in frames
    )
