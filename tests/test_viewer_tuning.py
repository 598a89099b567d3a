"""The viewer's choices, and taking their result away as a file or a command."""

import os
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from aseprite_files import cel, layer, sprite
from helpers import LEVELS, colors_of, noise, random_picture, rgb_of
from PIL import Image
from viewer_user import names_in
from viewer_user import user as user

import vgaemu
from vgaemu.dithers import DITHERS
from vgaemu.looks import LOOKS
from vgaemu.named_palettes import NAMED_PALETTES


@pytest.fixture
def files(photo, photo_file):
    Image.fromarray(noise(20, 30, 4) | np.uint8([0, 0, 0, 127])).save("sprite.png")
    Image.fromarray(photo).resize((320, 200)).save("screen.png")
    random_picture(transparent=0).save("art.png")
    random_picture(640, 350, 16).save("ega.pcx")
    frames = [replace(random_picture(seed=n), palette=random_picture().palette) for n in range(2)]
    vgaemu.save_frames([replace(frame, duration=600) for frame in frames], "film.gif")
    vgaemu.Palette(LEVELS[noise(40, 3, top=64)]).save("my colours.gpl")
    vgaemu.Palette(LEVELS[noise(256, 3, top=64)]).save("dac.vga")
    Image.fromarray(photo).resize((2560, 1920)).save("large.jpg")
    Path("screen.raw").write_bytes(noise(480, 640).tobytes())
    Path("frame.raw").write_bytes(noise(20, 30).tobytes())


def printed_line(user, capsys):
    assert not user.viewer.problem
    user.press("x")
    line = capsys.readouterr().out.removesuffix("\n")
    assert user.viewer.monitor.notice == line
    return line


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("photo.png", ""),
        ("photo.png", "m q d d t n a i b"),
        ("photo.png --look ega", "t 1"),
        ("photo.png --mode 12h --method mmcq:bits=6 --use 2-9", "1 l"),
        ("photo.png --palette 'my colours.gpl' --dither bayer:size=2", "t t"),
        ("photo.png --palette dac.vga --palette-bits 8 --dac-bits 8", "d"),
        ("photo.png", "e e"),
        ("screen.png", "p"),
        ("sprite.png --transparent-index 7", "n"),
        ("sprite.png", "e e e e"),
        ("sprite.png", "1"),
        ("art.png", ""),
        ("art.png", "i"),
        ("art.png --mode x", "b"),
        ("ega.pcx", ""),
        ("ega.pcx", "q"),
        ("film.gif", "n n"),
        ("frame.raw --input-size 30x20 --input-palette web", ""),
        ("frame.raw --input-size 30x20 --palette 'my colours.gpl'", "p p p"),
        ("screen.raw --input-palette web", ""),
        ("large.jpg", ""),
        ("large.jpg", "e"),
        ("sprite.png --background teal", ""),
    ],
)
def test_the_printed_command_gives_the_picture_shown(user, cli, capsys, files, line, keys):
    user.open(*shlex.split(line))
    for key in keys.split():
        user.press(key)
    words = shlex.split(printed_line(user, capsys))
    assert words[:2] == ["vgaemu", "convert"]
    cli(words[1:])
    assert np.array_equal(vgaemu.load_rgba(words[-1])[..., :3], user.frame)


def test_a_wad_s_pictures_are_stepped_through_and_its_command_converts_them(user, cli, capsys):
    Path("art/sprites").mkdir(parents=True)
    for seed, name in enumerate(("trooa1", "troob1")):
        random_picture(seed=seed).save(f"art/sprites/{name}.png")
    cli("convert art -r --palette vga -o mod.wad")
    user.open("mod.wad", "--input-palette", "vga")
    user.press("right")
    assert "mod.wad/sprites/troob1 (2/2)" in user.title
    cli(shlex.split(printed_line(user, capsys))[1:])
    assert np.array_equal(rgb_of("mod/sprites/troob1.png"), user.frame)


def test_a_layer_is_shown_alone_and_is_in_the_command(user, capsys):
    red, blue = (np.uint8([[color]]) for color in ((255, 0, 0, 255), (0, 0, 255, 255)))
    chunks = [layer("low one"), layer("high"), cel(0, red), cel(1, blue)]
    Path("a.aseprite").write_bytes(sprite(chunks, bits=32))
    user.open("a.aseprite", "--layer", "low one")
    assert colors_of(user.frame) == {(255, 0, 0)}
    assert "--layer 'low one'" in printed_line(user, capsys)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize(
    "name",
    ["it's $HOME `x` !.png", "-n.png", "[a]*.png", "two\nlines.png", "é 猫.png", "\udcff.png"],
    ids=ascii,
)
def test_the_command_survives_a_shell_whatever_the_name(user, cli, capsys, photo, name):
    Image.fromarray(photo).save(name)
    user.open("--", name)
    script = "vgaemu() { printf '%s\\0' \"$@\"; }; " + printed_line(user, capsys)
    output = subprocess.run(["bash", "-c", script], capture_output=True, check=True).stdout
    words = [os.fsdecode(word) for word in output.split(b"\0")[:-1]]
    cli(words)
    assert np.array_equal(rgb_of(words[-1]), user.frame)


@pytest.mark.parametrize(
    ("key", "title", "ring"),
    [("t", "strength=0.75", 4), ("i", "fit cover", 3), ("a", "sort brightness", 3)],
)
def test_strength_fit_and_order_have_keys(user, photo, key, title, ring):
    Image.fromarray(photo[:, :100]).save("tall.png")
    user.open("tall.png", "--colors", "16")
    before = user.viewer.player.card.indices()
    user.press(key)
    assert title in user.title
    assert not np.array_equal(user.viewer.player.card.indices(), before)
    for _ in range(ring - 1):
        user.press(key)
    assert np.array_equal(user.viewer.player.card.indices(), before)


@pytest.mark.parametrize(
    ("flags", "key", "ring"),
    [
        ("--palette 'my colours.gpl' --use 3-30", "p", len(NAMED_PALETTES) + 2),
        ("--colors 24", "n", 9),
        ("--method popularity:bits=3", "q", 13),
        ("--dither bayer:size=2,strength=0.6", "t", 5),
        ("--dither bayer:size=2", "d", len(list(DITHERS)) + 1),
        ("--palette 'my colours.gpl' --dither none", "e", len(LOOKS) + 1),
        ("--look cga", "e", len(LOOKS)),
    ],
)
def test_the_command_line_stays_in_each_ring_and_r_returns_to_it(user, files, flags, key, ring):
    Image.open("photo.png").resize((64, 48)).save("small.png")
    first = user.open("small.png", *shlex.split(flags))
    same = [np.array_equal(user.press(key), first) for _ in range(ring)]
    assert same == [False] * (ring - 1) + [True]
    for other in "nqdmb":
        user.press(other)
    assert np.array_equal(user.press("r"), first)


def test_a_palette_file_reloads_when_it_is_saved(user, photo_file):
    for colors in ([(0, 0, 0), (255, 0, 0)], [(0, 0, 0), (0, 0, 255), (255, 255, 255)]):
        vgaemu.Palette(colors).save("mine.gpl")
        user.settle() if user.viewer else user.open(photo_file, "--palette", "mine.gpl")
        assert colors_of(user.frame) == set(colors)


def test_the_light_table_darkens_within_the_palette(user):
    source = vgaemu.quantize(vgaemu.sample_picture()[::8, ::8])
    source.save("a.png")
    user.open("a.png")
    for _ in range(4):
        user.press("l")
    shaded = vgaemu.light_table(source.palette)[16][source.indices]
    assert np.array_equal(user.frame, source.palette.rgb[shaded])


def test_saving_waits_for_the_work_before_it_and_quitting_for_the_saving(user, photo_file):
    user.open(photo_file)
    for key in ("p", "p", "s", "p", "escape"):
        user.type(key)
    user.settle()
    assert not user.running
    assert vgaemu.load_palette("photo-101h.png") == vgaemu.load_palette("ega")


def test_nothing_stale_is_saved_after_a_failure(user, photo_file):
    user.open(photo_file)
    Path(photo_file).write_bytes(b"half")
    user.settle()
    user.press("s")
    assert names_in(".") == [photo_file]


def test_a_sprite_is_saved_at_its_own_size(user, files):
    user.open("sprite.png")
    user.press("s")
    alphas = (vgaemu.load_rgba(name)[..., 3] > 127 for name in ("sprite.png", "sprite-30x20.png"))
    assert np.array_equal(*alphas)
