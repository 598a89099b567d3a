import shlex

import numpy as np
import pytest
from PIL import Image
from viewer_user import user as user

from vgaemu.dithers import DITHERS
from vgaemu.looks import LOOKS
from vgaemu.modes import modes_by_size
from vgaemu.named_palettes import NAMED_PALETTES
from vgaemu.viewer.choices import Choices


@pytest.mark.parametrize(
    ("key", "words"),
    [("m", "800x600"), ("q", "wu"), ("d", "Dither: none"), ("p", "vga,"), ("n", "128 colours")],
)
def test_a_choice_changes_the_picture_and_shift_steps_back(user, photo_file, key, words):
    before = user.open(photo_file)
    assert (user.press(key) != before).any(2).mean() > 0.03
    assert words in user.details
    assert np.array_equal(user.press(key, shift=True), before)


def test_every_mode_works_with_a_fixed_palette_even_if_it_has_too_few_entries(user, photo_file):
    user.open(photo_file, "--palette", "web")
    modes = set()
    for _ in modes_by_size():
        user.press("m")
        modes.add(user.viewer.settings.mode.name)
        assert not user.viewer.problem
    assert len(modes) == len(modes_by_size())
    assert "web" in user.details


@pytest.mark.parametrize(
    ("key", "words", "choice_count"),
    [("t", "strength=0.75", 4), ("i", "Fit: cover", 3), ("a", "Sort: brightness", 3)],
)
def test_strength_fit_and_order_have_keys(user, photo, key, words, choice_count):
    Image.fromarray(photo[:, :100]).save("tall.png")
    user.open("tall.png", "--colors", "16")
    before = user.viewer.player.card.indices()
    user.press(key)
    assert words in user.details
    assert not np.array_equal(user.viewer.player.card.indices(), before)
    for _ in range(choice_count - 1):
        user.press(key)
    assert np.array_equal(user.viewer.player.card.indices(), before)


@pytest.mark.parametrize(
    ("flags", "key", "choice_count"),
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
def test_each_key_cycles_back_to_the_command_line_s_value_and_r_resets(
    user, files, flags, key, choice_count
):
    Image.open("photo.png").resize((64, 48)).save("small.png")
    first = user.open("small.png", *shlex.split(flags))
    same = [np.array_equal(user.press(key), first) for _ in range(choice_count)]
    assert same == [False] * (choice_count - 1) + [True]
    for other in "nqdmb":
        user.press(other)
    assert np.array_equal(user.press("r"), first)


def test_the_strength_shown_follows_the_look_and_the_dither():
    choices = Choices({}).with_look("1993")
    assert choices.strength_in_force == 0.85
    assert choices.with_strength(1).given["dither"] == "floyd-steinberg"
    assert Choices({"look": "1993"}).with_dither("jarvis").strength_in_force == 1
