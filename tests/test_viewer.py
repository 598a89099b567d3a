"""Drives the viewer through pygame's own events, on SDL's dummy screen."""

import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import noise, random_picture, rgb_of
from PIL import Image

import vgaemu
from vgaemu.formats.base import Hints
from vgaemu.monitor.display import Display
from vgaemu.monitor.viewer import overlays
from vgaemu.monitor.viewer.app import Viewer
from vgaemu.monitor.viewer.choices import Choices
from vgaemu.monitor.viewer.reel import Loader
from vgaemu.monitor.wipe import Wipe


class User:
    def __init__(self, display):
        self.display, self.pygame, self.viewer = display, display._pygame, None

    def open(self, *names, **options):
        choices = Choices({"mode": "640x480", **options})
        self.viewer = Viewer(
            self.display, list(map(Path, names)), choices, Loader(Hints()), crt=False
        )
        return self.settle()

    def post(self, kind, **details):
        self.pygame.event.post(self.pygame.event.Event(getattr(self.pygame, kind), details))

    def settle(self):
        """The window's pixels once nothing is pending, less the line of notices."""
        self.running = self.viewer.step(self.display.events())
        while self.viewer.worker.busy:
            self.viewer.step(self.display.events(0.002))
        return self.screen()[:-60]

    def screen(self):
        return self.pygame.surfarray.array3d(self.pygame.display.get_surface()).swapaxes(0, 1)

    def press(self, key, shift=False, kinds=("KEYDOWN", "KEYUP")):
        for kind in kinds:
            self.post(kind, key=self.pygame.key.key_code(key), mod=self.pygame.KMOD_SHIFT * shift)
        return self.settle() if self.viewer else None

    def point(self, x, y):
        self.post("MOUSEMOTION", pos=(x, y))
        return self.settle()

    @property
    def title(self):
        return self.pygame.display.get_caption()[0]


@pytest.fixture
def user():
    with Display("test", (640, 480)) as display:
        user = User(display)
        yield user
        if user.viewer:
            user.viewer.worker.stop()


@pytest.mark.parametrize(
    ("key", "title"),
    [("m", "800x600"), ("q", "wu"), ("d", "dither none"), ("p", "vga,"), ("n", "128 colours")],
)
def test_a_choice_changes_the_picture_and_shift_steps_back(user, photo_file, key, title):
    before = user.open(photo_file)
    assert (user.press(key) != before).any(2).mean() > 0.03
    assert title in user.title
    assert np.array_equal(user.press(key, shift=True), before)


@pytest.mark.parametrize("key", ["b", "c", "tab", "z", "h", "f1", "1"])
def test_a_switch_shows_and_goes_back(user, photo_file, key):
    before = user.open(photo_file)
    assert not np.array_equal(user.press(key), before)
    assert np.array_equal(user.press(key), before)


def test_every_mode_works_with_a_fixed_palette_and_reset_drops_it(user, photo_file):
    user.open(photo_file, palette="web")
    titles = set()
    for _ in range(17):
        user.press("m")
        titles.add(user.title.split(",")[0])
        assert not user.viewer.problem
    assert len(titles) == 17
    user.press("p")
    user.press("r")
    assert "kmeans" in user.title


def test_the_original_shows_while_its_key_is_held(user):
    Image.fromarray(pixels := noise(480, 640, 3)).save("a.png")
    before = user.open("a.png")
    assert np.array_equal(user.press("o", kinds=["KEYDOWN"]), pixels[:-60])
    assert np.array_equal(user.press("o", kinds=["KEYUP"]), before)


def test_files_bad_files_drops_and_reloading(user, photo_file):
    Path("half.png").write_bytes(Path(photo_file).read_bytes()[:999])
    first = user.open(photo_file, "half.png")
    assert user.press("right").any()
    assert "half.png" in user.viewer.problem
    random_picture().save("half.png")
    user.settle()
    assert "its own palette" in user.title
    assert np.array_equal(user.press("page up"), first)
    random_picture().save("dropped.pcx")
    user.post("DROPFILE", file="dropped.pcx")
    user.settle()
    assert "dropped.pcx (3/3)" in user.title


@pytest.mark.parametrize("mode", ["13h", "x", "12h", "640x480"])
def test_a_large_picture_pans_at_actual_size(user, mode):
    source = random_picture(900, 700, 16)
    source.save("large.png")
    user.open("large.png", mode=mode)
    user.press("1")
    player = user.viewer.player
    (width, height), start = player.card.size, player.corner
    for key in ["right"] * 3 + ["up"] * 12:
        user.press(key)
        x, y = player.corner
        assert np.array_equal(player.card.indices(), source.indices[y : y + height, x : x + width])
    user.post("MOUSEBUTTONDOWN", pos=(300, 300), button=1)
    user.point(300 + 10 * 640 // width, 300)
    assert player.corner == (start[0] + 62, 0)


def test_pointing_at_an_entry_lights_its_pixels(user):
    source = random_picture(640, 480)
    source.save("a.png")
    user.open("a.png")
    user.press("tab")
    lit = user.point(overlays.dac_corner((640, 480), 1)[0] + 4 + 35, 4 + 25)[:, :400].min(2) == 255
    assert np.array_equal(lit, source.indices[:-60, :400] == 35)
    index = int(source.indices[301, 20])
    readout = overlays.readout(index, source.palette, 6, "at 20, 301", 1)
    assert np.array_equal(
        user.point(20, 301)[168 : 168 + len(readout), -readout.shape[1] :], readout
    )


def test_saving_never_overwrites(user, photo_file):
    user.open(photo_file)
    for shift in (False, False, True):
        user.press("s", shift)
    assert np.array_equal(rgb_of("photo-101h.png"), rgb_of("photo-101h-2.png"))
    assert np.array_equal(rgb_of("photo-screen.png")[::2, ::2], rgb_of("photo-101h.png"))


def test_an_animation_follows_the_clock_and_pauses(user, monkeypatch):
    frames = [
        replace(random_picture(seed=n), palette=random_picture().palette, duration=0.5)
        for n in range(3)
    ]
    vgaemu.save_frames(frames, "a.gif")
    now = [time.monotonic()]
    monkeypatch.setattr(
        "vgaemu.monitor.viewer.app.time", type("Clock", (), {"monotonic": lambda: now[0]})
    )
    user.open("a.gif")
    shown = []
    for key in ("x", "x", "space", "x", "space", "x"):
        now[0] += 0.3
        user.press(key)
        shown.append(user.viewer.player.picture_number)
    assert shown == [0, 1, 1, 1, 1, 2]


def test_full_screen_and_the_ways_out(user, photo_file):
    user.open(photo_file)
    assert user.press("f").shape != user.press("f11").shape == (420, 640, 3)
    user.press("escape")
    assert not user.running
    user.post("QUIT")
    assert not user.viewer.step(user.display.events())


def test_the_window_answers_while_slow_work_runs(user, photo_file):
    before, release = user.open(photo_file), threading.Event()
    user.viewer.worker.request(release.wait)
    user.post("KEYDOWN", key=user.pygame.K_h, mod=0)
    user.viewer.step(user.display.events())
    assert user.viewer.worker.busy
    assert not np.array_equal(user.screen()[:-60], before)
    release.set()


def test_the_wipe_drags_and_changes_sides(user):
    colors = [(255, 0, 0), (0, 255, 0), (0, 0, 255)]
    pictures = [
        ("", vgaemu.Picture(np.zeros((30, 40), np.uint8), vgaemu.Palette([c]))) for c in colors
    ]
    wipe = Wipe(pictures, 4 / 3, (0, 1))
    user.post("MOUSEBUTTONDOWN", pos=(160, 200), button=1)
    user.press("2")
    assert wipe.step(user.display, user.display.events())
    assert user.screen()[240, [150, 170]].tolist() == [[255, 0, 0], [0, 0, 255]]


def test_the_title_gives_the_error_on_the_screen(user):
    vgaemu.Picture(np.zeros((9, 9), np.uint8), vgaemu.Palette([(5, 5, 5)])).save("a.png")
    user.open("a.png")
    assert "MSE 3.0" in user.title
    user.press("b")
    assert "MSE 0.0" in user.title


def test_a_border_at_actual_size_is_black(user):
    Image.fromarray(noise(50, 900, 3) | 128).save("wide.png")
    user.open("wide.png", mode="12h")
    assert not user.press("1")[:100].any()
