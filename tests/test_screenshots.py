"""What `view` shows with no flags, and the screenshots and clips that it and `demo` save."""

import subprocess
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import colors_of, mse, noise, random_picture, rgb_of
from PIL import Image, ImageSequence
from viewer_user import names_in

import vgaemu
from vgaemu.monitor import clips


@pytest.fixture
def screen(cli):
    def shot(line):
        cli(f"view {line} --screenshot shot.png")
        return rgb_of("shot.png")

    return shot


@pytest.fixture
def cycling():
    random_picture(320, 200, 8, cycles=[vgaemu.Cycle(2, 5, 8)]).save("a.lbm")


def frames_of(path):
    with Image.open(path) as image:
        frames = ImageSequence.Iterator(image)
        return [(np.array(frame.convert("RGB")), frame.info["duration"]) for frame in frames]


@pytest.mark.parametrize(
    ("size", "colors", "mode"),
    [
        ((320, 200), 256, "13h"),
        ((320, 240), 9, "x"),
        ((640, 350), 16, "10h"),
        ((800, 600), 9, "103h"),
    ],
)
def test_a_picture_of_a_mode_s_size_fills_that_mode(screen, size, colors, mode):
    source = random_picture(*size, colors)
    source.save("indexed.png")
    Image.fromarray(source.palette.dac[source.indices] * 4).save("true.png")
    filled = screen(f"indexed.png --mode {mode}")
    assert np.array_equal(screen("indexed.png"), filled)
    assert mse(screen("true.png"), filled) < 50


def test_no_mode_is_chosen_that_would_cost_colours(screen):
    random_picture(640, 350).save("a.png")
    assert np.array_equal(screen("a.png"), screen("a.png --mode 640x480"))


def test_a_photo_the_raw_frame_and_a_gif_stay_at_640x480(cli, screen, photo_file, cycling):
    assert np.array_equal(screen(photo_file), screen(f"{photo_file} --mode 640x480"))
    assert screen("a.lbm --raw").shape == (480, 640, 3)
    cli("view a.lbm --record a.gif")
    assert Image.open("a.gif").size == (640, 480)


@pytest.mark.parametrize("side", [7, 150])
def test_small_art_is_enlarged_by_a_whole_number(screen, side):
    art = noise(side, side, 3, top=2) * 170 + 85
    Image.fromarray(art).save("a.png")
    shot, zoom = screen("a.png"), 960 // side
    lit = shot[shot.any((1, 2))][:, shot.any((0, 2))]
    assert np.array_equal(lit, art.repeat(zoom, 0).repeat(zoom, 1))


def test_a_palette_file_is_shown_as_a_swatch(cli, screen, photo_file):
    palette = random_picture().palette
    palette.save("a.gpl")
    palette.save("a.playpal")
    assert colors_of(screen("a.gpl --dac-bits 8")[::8, ::8]) == colors_of(palette.rgb) | {(0, 0, 0)}
    assert (
        screen("a.playpal --palette-number 8")[..., 1].mean() < screen("a.gpl")[..., 1].mean() / 2
    )
    assert "palette file" in cli("view photo.png --palette-number 1 --screenshot b.png", False).err


def test_a_file_in_place_of_a_command_is_viewed(cli, screen, photo_file):
    cli("photo.png --screenshot bare.png")
    assert np.array_equal(rgb_of("bare.png"), screen(photo_file))
    assert "cannot read" in cli("missing.png", ok=False).err
    assert "did you mean view" in cli("veiw", ok=False).err


def test_a_screenshot_is_what_its_suffix_says(cli, screen, photo_file):
    for name, kind, error in (("a.webp", "WEBP", 0), ("a.JPG", "JPEG", 20)):
        cli(f"view photo.png --screenshot {name}")
        assert Image.open(name).format == kind
        assert mse(rgb_of(name), screen(photo_file)) <= error
    assert ".webp" in cli("view photo.png --screenshot a.tif", ok=False).err


def test_many_screenshots_go_into_a_folder_and_a_bad_file_stops_none(cli, screen, photo_file):
    Path("bad.png").write_bytes(b"no")
    random_picture().save("art.pcx")
    assert "2 of 3" in cli("view photo.png bad.png art.pcx --screenshot shots", ok=False).err
    assert names_in("shots") == ["art.png", "photo.png"]
    assert np.array_equal(rgb_of("shots/art.png"), screen("art.pcx"))
    assert "folder" in cli("view photo.png art.pcx --screenshot one.png", ok=False).err
    assert "overwritten" in cli("view photo.png art.pcx --screenshot .", ok=False).err


@pytest.mark.parametrize(("name", "flags"), [("a.webp", ""), ("a.png", "--crt")])
def test_a_clip_is_one_loop_of_the_screen(cli, screen, name, flags):
    source = vgaemu.quantize(vgaemu.sample_picture()[::8, ::8], 8, mode="13h", dither="none")
    replace(source, cycles=[vgaemu.Cycle(2, 4, 6)]).save("a.lbm")
    cli(f"view a.lbm {flags} --record {name}")
    frames, times = zip(*frames_of(name), strict=True)
    assert len({frame.tobytes() for frame in frames}) == len(frames) == 3
    assert sum(times) == pytest.approx(500, abs=15)
    assert np.array_equal(frames[0], screen(f"a.lbm {flags}"))


@pytest.mark.parametrize("name", ["a.webp", "a.png", "a.gif"])
def test_a_clip_keeps_every_frame_and_its_time(name):
    frames = [noise(21, 33, 3, top=4) * 85]
    for y, x in ((5, 7), (20, 32), (0, 0)):
        frames.append(frames[-1].copy())
        frames[-1][y, x] = 1
    with clips.recording(name, 10) as add:
        for number in (0, 1, 1, 1, 2, 3, 3):
            add(frames[number])
    shown, times = zip(*frames_of(name), strict=True)
    assert np.array_equal(shown, frames)
    assert times == (100, 300, 100, 200)


@pytest.mark.parametrize("name", ["a.webp", "a.png"])
def test_a_clip_s_frames_are_not_kept_in_memory(name):
    tracemalloc.start()
    with clips.recording(name, 30) as add:
        for seed in range(100):
            add(noise(150, 200, 3, seed=seed))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < Path(name).stat().st_size / 2


def test_a_clip_that_fails_leaves_the_earlier_file():
    Path("a.webp").write_bytes(b"earlier")
    with pytest.raises(KeyboardInterrupt), clips.recording("a.webp", 30) as add:
        add(noise(9, 9, 3))
        raise KeyboardInterrupt
    assert (names_in("."), Path("a.webp").read_bytes()) == (["a.webp"], b"earlier")


def test_an_mp4_without_ffmpeg_is_explained(cli, cycling, monkeypatch):
    monkeypatch.setenv("PATH", "")
    for line in ("view a.lbm", "demo plasma"):
        assert "needs ffmpeg" in cli(f"{line} --record a.mp4", ok=False).err


@pytest.mark.system
def test_an_mp4_plays_the_screen(cli, screen):
    cli("demo plasma --frames 8 --record a.mp4")
    cli("demo plasma --frames 1 --screenshot first.png")
    subprocess.run(["ffmpeg", "-loglevel", "error", "-i", "a.mp4", "%d.png"], check=True)
    assert len(list(Path().glob("?.png"))) == 4
    assert mse(rgb_of("1.png"), rgb_of("first.png")) < 100


def test_a_demo_is_recorded_with_or_without_the_crt(cli):
    cli("demo plasma --frames 5 --crt --record a.webp --screenshot last.png")
    cli("demo plasma --frames 5 --record a.gif --screenshot plain.png")
    assert (
        mse(frames_of("a.webp")[2][0], rgb_of("last.png"))
        < mse(rgb_of("plain.png"), rgb_of("last.png")) / 2
    )
    assert Path("a.webp").stat().st_size < 2_000_000
    assert np.array_equal(frames_of("a.gif")[2][0], rgb_of("plain.png")[::6, ::5])
    assert mse(rgb_of("last.png"), rgb_of("plain.png")) > 100
