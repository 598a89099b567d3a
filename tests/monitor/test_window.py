import numpy as np
import pytest
from helpers import rgb_of

import vgaemu
from vgaemu.monitor import window as window_module
from vgaemu.monitor.display import Event, _start_pygame
from vgaemu.viewer.welcome import run_with_invitation


@pytest.fixture
def script_events(monkeypatch):
    """Puts a `Window` on SDL's dummy screen. Each poll for events gets the script's next step."""

    def install(*script):
        steps = iter(script)

        def events(display, wait=0):
            display.mouse = display.size[0] // 2, display.size[1] // 4
            screens.append(display._pygame.surfarray.array3d(display._pygame.display.get_surface()))
            step = next(steps, "escape")
            return [Event("down", step), Event("up", step)] if isinstance(step, str) else step

        screens = []
        monkeypatch.setattr(window_module, "has_screen", lambda: True)
        monkeypatch.setattr(window_module.Display, "events", events)
        # While a kernel compiles, the window peeks at the events, which would use up the script.
        monkeypatch.setattr(window_module.Display, "peek", lambda display: [])
        return screens

    return install


def test_a_program_s_loop_keeps_emulated_time_with_no_screen():
    card = vgaemu.VGA()
    times = [card.time for _ in vgaemu.Window(card, frames=5)]
    assert np.diff(times) == pytest.approx(1 / 70.086, rel=1e-4)
    with pytest.warns(vgaemu.VgaemuWarning, match="no screen"):
        assert len(list(vgaemu.Window(card))) == 140


def test_a_program_reads_keys_and_the_mouse(script_events):
    script_events([Event("down", "a"), Event("press", "left")], [Event("up", "a")])
    window = vgaemu.Window(vgaemu.VGA())
    seen = [(set(window.keys), window.pressed, set(window.buttons), window.mouse) for _ in window]
    assert seen == [
        (set(), [], set(), None),
        ({"a"}, ["a"], {"left"}, (160, 50)),
        (set(), [], {"left"}, (160, 50)),
    ]


def test_a_click_within_one_frame_is_seen(script_events):
    script_events([Event("press", "left"), Event("release", "left")], [])
    window = vgaemu.Window(vgaemu.VGA())
    assert [set(window.buttons) for _ in window] == [set(), {"left"}, set()]


@pytest.mark.parametrize(
    ("event", "first"),
    [(Event("drop", "a.png"), ("drop", "a.png")), (Event("press", "left"), ("down", "o"))],
)
def test_the_first_window_hands_over_to_the_viewer(script_events, monkeypatch, event, first):
    handed, frames = [], []
    monkeypatch.setattr("vgaemu.viewer.app.open_viewer", lambda *given: handed.extend(given[-1]))
    script_events([], [event], [], [])
    run_with_invitation(lambda: frames.extend(vgaemu.Window(vgaemu.VGA())))
    assert (frames, handed[0][:2]) == ([0, 1], first)


def test_a_program_gets_ordinary_keys_and_the_monitor_ignores_them(script_events, photo):
    keys = ["h", "tab", "c", "z", "space", "g", "f", "+", "k"]
    screens = script_events(*keys, [Event("down", "q", ctrl=True), Event("wheel", "up")], [])
    card = vgaemu.VGA()
    card.show(vgaemu.quantize(photo, mode="13h"))
    window = vgaemu.Window(card)
    assert [key for _ in window for key in window.pressed] == [*keys, "q"]
    assert len({screen.tobytes() for screen in screens}) == 1


@pytest.mark.parametrize("key", ["f1", "f2", "f3", "f4", "f7", "f11"])
def test_a_function_key_changes_a_program_s_window(script_events, photo, key):
    screens = script_events(key, [])
    card = vgaemu.VGA()
    card.show(vgaemu.quantize(photo, mode="13h"))
    window = vgaemu.Window(card, card, frames=2)
    list(window)
    assert not np.array_equal(*screens)
    assert window.crt == (key == "f3")


def test_function_keys_pause_step_and_save_a_screenshot(script_events):
    screens = script_events("f5", [], "f12", "f6", [], "f5", [])
    polls_before = [len(screens) for _ in vgaemu.Window(vgaemu.VGA(), title="My game!")]
    assert polls_before == [0, 4, 6, 7]
    assert rgb_of("my-game-screen.png").shape == (1200, 1600, 3)


def test_the_help_overlay_shows_the_program_s_text(script_events):
    shown = []
    for text in ("One lesson.", "Two lesson."):
        screens = script_events("f1", [])
        list(vgaemu.Window(vgaemu.VGA(), frames=2, help=text))
        shown.append(screens[1])
    assert not np.array_equal(*shown)


def test_a_caller_s_own_pygame_window_is_given_back(script_events):
    script_events("a")
    pygame = _start_pygame()
    screen = pygame.display.set_mode((200, 100))
    pygame.display.set_caption("mine")
    try:
        assert len(list(vgaemu.Window(vgaemu.VGA()))) == 2
        assert (screen.get_size(), pygame.display.get_caption()[0]) == ((200, 100), "mine")
    finally:
        pygame.display.quit()
