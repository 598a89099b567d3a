"""Runs each page's examples in order: Python blocks, and the `vgaemu` lines of shell blocks."""

import re
import shlex
import warnings
from pathlib import Path

import pytest
from helpers import ROOT, noise, random_picture
from PIL import Image

import vgaemu
from vgaemu.assets.settings import ConvertOptions
from vgaemu.dithers import DITHERS
from vgaemu.modes import all_modes
from vgaemu.quantizers import METHODS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"^```(python|sh)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.fixture
def a_reader_s_files(photo):
    Image.fromarray(photo).save("photo.jpg")
    for folder in ("sprites", "frames"):
        Path(folder).mkdir()
        for number in range(3):
            Image.fromarray(noise(32, 32, 4 if folder == "sprites" else 3, seed=number)).save(
                f"{folder}/{number}.png"
            )
    random_picture().palette.save("PLAYPAL.lmp", "playpal")
    random_picture(cycles=[vgaemu.Cycle(8, 15, 20)]).save("falls.lbm")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if EXAMPLE.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, cli, a_reader_s_files, monkeypatch):
    monkeypatch.setenv("VGAEMU_FRAMES", "3")
    monkeypatch.setattr("vgaemu.monitor.viewer.app.Viewer.run", show_once)
    names = {}
    for language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            with warnings.catch_warnings():
                warnings.simplefilter("error", vgaemu.VgaemuWarning)
                exec(compile(code, page.name, "exec"), names)
        for line in code.replace("\\\n", "").splitlines() if language == "sh" else ():
            if line.split()[:1] == ["vgaemu"]:
                cli(shlex.split(line, comments=True)[1:])


def show_once(viewer):
    while viewer.worker.busy:
        viewer.step(viewer.display.events(0.01))
    viewer.worker.stop()
    assert viewer.player


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_every_name_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    names = [*vgaemu.__all__, *METHODS, *DITHERS, *ConvertOptions.__annotations__, *all_modes()]
    assert [name for name in names if f"`{name}" not in manual] == []
