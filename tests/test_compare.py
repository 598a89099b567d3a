import json
import os
import shutil
from pathlib import Path

import pytest
from helpers import mse, rgb_of

import vgaemu


def test_the_figures_are_those_of_the_screen(cli, photo, photo_file):
    vgaemu.Palette([(1, 1, 1), (254, 254, 254)]).save("two.hex")
    line = "compare photo.png --palette web,two.hex --method mmcq:bits=4,fraction=0.5,wu --json"
    rows = {(row["name"], row["dither"]): row for row in json.loads(cli(line).out)}
    assert {name for name, _ in rows} == {"web", "two.hex", "mmcq:bits=4,fraction=0.5", "wu"}
    assert rows["wu", "auto"]["mse"] == pytest.approx(
        mse(vgaemu.quantize(photo, method="wu").to_rgb(), photo)
    )
    rounded = vgaemu.quantize(photo, palette="two.hex", dither="none").indices[..., None] * 255.0
    assert rows["two.hex", "none"]["mse"] == pytest.approx(mse(photo, rounded))
    assert rows["two.hex", "none"]["entries"] == 2


def test_the_table_and_the_sheet(cli, photo_file):
    lines = cli("compare photo.png --dither none --mode 13h -o sheet.png").out.splitlines()
    assert [line.split()[0] for line in lines[:6]] == [
        "palette",
        "vga",
        "web",
        "windows",
        "rgb332",
        "kmeans",
    ]
    assert min(rgb_of("sheet.png").shape[:2]) > 1500
    assert "overwritten" in cli("compare photo.png -o photo.png", ok=False).err


@pytest.fixture
def page(cli, photo_file):
    name = "$name & 'é'.png" if os.name == "nt" else "<script>$name & é.png"
    Path(photo_file).rename(name)
    cli(["compare", name, "--palette", "ega", "--method", "kmeans,watershed", "-o", "page.html"])
    return Path("page.html").resolve(), name


def test_the_page_stands_alone_and_names_stay_text(page):
    text = page[0].read_text("utf-8")
    assert "$name &amp;" in text
    assert text.count("<script>") == 1
    assert text.count(' src="') == text.count(' src="data:')


@pytest.mark.system
def test_the_page_in_chromium(page):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        problems = []
        tab.on("pageerror", problems.append)
        tab.on(
            "request", lambda request: request.url.startswith("http") and problems.append(request)
        )
        tab.goto(page[0].as_uri())
        assert tab.inner_text("#name") == page[1]
        views = [tab.locator("#port").screenshot()]
        for control, key in (
            ("left", "ArrowDown"),
            ("right", "End"),
            ("wipe", "PageUp"),
            ("zoom", "End"),
            ("errors", "Space"),
        ):
            tab.press(f"#{control}", key)
            views.append(tab.locator("#port").screenshot())
        assert len(set(views)) == len(views)
        box = tab.locator("#port").bounding_box()
        tab.mouse.move(box["x"] + box["width"] / 2, box["y"] + 50)
        tab.mouse.down()
        tab.mouse.move(box["x"] + box["width"] / 4, box["y"] + 50)
        assert float(tab.input_value("#wipe")) == pytest.approx(25, abs=2)
        tab.mouse.up()
        tab.press("th:nth-child(6) button", "Enter")
        errors = [float(text) for text in tab.locator("td:nth-child(6)").all_inner_texts()]
        assert errors == sorted(errors)
        assert not problems
