from pathlib import Path

import numpy as np
import pytest
from helpers import LEVELS, noise, random_picture, rgb_of
from PIL import Image

import vgaemu


@pytest.fixture
def art(photo):
    """A folder with a background, a sprite and a note."""
    Path("art").mkdir()
    Image.fromarray(photo).save("art/back.bmp")
    Image.fromarray(noise(9, 9, 4)).save("art/héro 1.PNG", "PNG")
    Path("art/notes.txt").write_text("to do")


def test_an_indexed_file_stays_as_it_is_unless_asked(cli):
    source = random_picture(transparent=5)
    source.save("in.png")

    def converted(options):
        cli(f"convert in.png -o out.lbm {options}")
        return vgaemu.load_frames("out.lbm")[0]

    same, on_screen = converted("--dither bayer"), converted("--mode 13h")
    assert (same.palette, same.transparent, on_screen.size) == (source.palette, 5, (320, 200))
    assert np.array_equal(same.indices, source.indices)
    assert np.array_equal(on_screen.indices[89:110, 141:178], source.indices)
    assert on_screen.to_rgba()[0, 0].tolist() == [0, 0, 0, 255]
    assert converted("--size 20x20").palette == source.palette
    assert np.array_equal(converted("--dac-bits 6").palette.rgb, LEVELS[source.palette.dac])
    assert len(converted("--colors 8").palette) == 8
    assert converted("--mode 12h").indices.max() < 16


def test_a_key_colour_keeps_its_index(cli):
    source = random_picture(colors=8)
    source.save("in.pcx")
    cli(f"convert in.pcx --key-color {source.palette.rgb[3].tobytes().hex()} -o out.png")
    result = vgaemu.load_frames("out.png")[0]
    assert (result.transparent, result.indices.tolist()) == (3, source.indices.tolist())


def test_a_folder_with_one_palette(cli, art):
    said = cli("convert art --shared-palette --format gif --save-palette game.gpl -o out")
    assert "notes.txt" in said.err
    back, hero = (vgaemu.load_frames(f"out/{name}.gif")[0] for name in ("back", "héro 1"))
    assert back.palette == hero.palette == vgaemu.load_palette("game.gpl")
    assert hero.transparent == 0 not in back.indices


def test_patterns_are_expanded_and_a_bad_file_does_not_stop_the_rest(art):
    with pytest.raises(vgaemu.FileError, match=r"notes\.txt"):
        vgaemu.convert("art/*", "out", shared_palette=True)
    assert sorted(path.name for path in Path("out").iterdir()) == ["back.png", "héro 1.png"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("photo.png -o ./photo.png", "overwritten"),
        ("photo.png -o .", "overwritten"),
        ("photo.png --palette game.pal -o a.png --save-palette game.pal", "overwritten"),
        ("photo.png photo.bmp -o out", "both"),
        ("photo.png -o a.png --save-palette a.png", "both"),
        ("photo.png art/back.bmp -o out --save-palette a.pal", "shared_palette"),
        ("photo.png --shared-palette --palette vga -o out", "drop shared"),
        ("photo.png -o a.xyz", "xyz"),
        ("photo.png -o a.png --format pxc", "did you mean pcx"),
        ("photo.png -o a.png --colours 4", "--colors"),
        ("game.pal -o a.png", "is a palette"),
    ],
)
def test_refusals_come_before_any_work(cli, art, photo_file, line, words):
    random_picture().palette.save("game.pal")
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    said = cli(f"convert {line}", ok=False)
    assert words in said.err
    assert said.err.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_numbered_frames_become_an_animation_in_their_order(cli):
    names = sorted(f"f{number}.png" for number in (1, 2, 10))
    for name in names:
        Image.new("RGB", (8, 8), (4 * int(name[1:-4]), 0, 0)).save(name)
    cli(["convert", *names, "--fps", "25", "-o", "out.flc"])
    frames = vgaemu.load_frames("out.flc")
    assert [(frame.to_rgb()[0, 0, 0], frame.duration) for frame in frames] == [
        (4, 0.04),
        (8, 0.04),
        (40, 0.04),
    ]
    assert "first of 3" in cli("convert out.flc -o first.png").err
    cli("convert out.flc --frame 2 -o last.png")
    assert rgb_of("last.png")[0, 0, 0] == 40


def test_raw_indices_come_back_with_their_size_and_palette(cli, photo_file):
    cli("convert photo.png --mode 13h -o a.png")
    cli("convert a.png -o a.raw --save-palette a.vga")
    cli("convert a.raw --input-size 320x200 --input-palette a.vga -o b.png")
    cli("convert a.raw --mode 13h --palette a.vga --palette-bits 6 -o c.png")
    assert np.array_equal(rgb_of("a.png"), rgb_of("b.png"))
    assert np.array_equal(rgb_of("a.png"), rgb_of("c.png"))
    cli("convert a.png --format planar -o a.bin")
    planes = np.fromfile("a.bin", np.uint8).reshape(4, -1)
    assert planes.T.tobytes() == Path("a.raw").read_bytes()


def test_verbose_prints_the_true_error(cli, photo, photo_file):
    said = cli("convert photo.png -o a.png --verbose")
    assert str(vgaemu.measure_error(photo, "a.png")) in said.out


def test_palette_makes_converts_and_shows(cli, photo_file):
    cli("palette photo.png --colors 16 --sort brightness -o a.act")
    cli("palette a.act -o a.png")
    lines = cli("palette a.png").out.split()
    assert [list(bytes.fromhex(line)) for line in lines] == vgaemu.load_palette(
        "a.act"
    ).rgb.tolist()
    assert len(lines) == 16
    assert cli("palette ega").out.split()[6] == "aa5500"
    assert "already" in cli("palette a.act --colors 4", ok=False).err


def test_info(cli):
    random_picture(cycles=[vgaemu.Cycle(1, 9, 15)], transparent=2).save("a.lbm")
    said = cli("info a.lbm missing", ok=False)
    assert all(
        fact in said.out for fact in ("PBM", "37x21", "index 2", "1-9, 15 steps", "1 of them twins")
    )
    assert "missing" in said.err
    assert all(
        name in cli("info").out for name in ("360x480", "octree-magick", "fraction=0.85", "playpal")
    )
    assert "did you mean convert" in cli("convrt", ok=False).err


def test_light_keeps_hue_and_leaves_fullbrights_alone():
    reds = [(red, 0, 0) for red in (255, 170, 85)]
    greys = [(grey,) * 3 for grey in range(0, 256, 8)]
    palette = vgaemu.Palette([*reds, *greys, (128, 0, 0), (255, 0, 0)])
    table = vgaemu.light_table(palette, 8, fullbright="35")
    assert set(table[:7, 0].tolist()) == {0, 1, 2}
    assert table[0, :37].tolist() == list(range(37))
    assert np.array_equal(np.flatnonzero((table == 35).any(0)), [35])
    assert vgaemu.light_table(palette, use="3-34").min() == 3


def test_table_commands(cli):
    ega = np.array([list(bytes.fromhex(line)) for line in cli("palette ega").out.split()])

    def table(options):
        cli(f"table {options} --palette ega -o a.bin")
        return np.fromfile("a.bin", np.uint8).reshape(-1, 256)[:, :16]

    doom, blend = table("light --doom"), table("blend --opacity 0.67")
    assert (len(doom), doom[32, 0], doom[32, 15], doom[33].max()) == (34, 15, 0, 0)
    assert ega[table("fade --color ffff55 --levels 5")[-1]].tolist() == [[255, 255, 85]] * 16
    assert (blend[0, 15], blend[15, 0], blend.diagonal().tolist()) == (7, 8, list(range(16)))
    cli("table light --palette ega --levels 9 -o a.png")
    assert rgb_of("a.png").shape == (9, 256, 3)
    assert "--opacity" in cli("table light --palette ega --opacity 1 -o a.bin", ok=False).err


@pytest.mark.parametrize("own", [None, 2])
def test_a_colour_moves_out_of_the_way_of_the_transparent_index(cli, own):
    rgb = [(255, 0, 0), (0, 255, 0), (255, 255, 255)]
    source = vgaemu.Picture(np.array([[0, 1, 2]]), vgaemu.Palette(rgb), transparent=own)
    source.save("in.png")
    cli("convert in.png --transparent-index 0 -o out.png")
    result = vgaemu.load_frames("out.png")[0]
    assert (result.transparent, result.indices.tolist()) == (0, [[2, 1, 0] if own else [3, 1, 2]])
    assert np.array_equal(result.to_rgba(), source.to_rgba())


def test_a_full_palette_that_loses_a_colour_says_so(cli):
    vgaemu.Picture(np.arange(256)[None], vgaemu.Palette(noise(256, 3))).save("in.png")
    assert "no other is free" in cli("convert in.png --transparent-index 9 -o out.png").err


def test_all_frames_agree_on_what_is_clear(cli):
    palette = vgaemu.Palette([(255, 0, 0), (255, 0, 255)])
    vgaemu.save_frames([vgaemu.Picture(np.array([[0, n]]), palette) for n in (0, 1, 0)], "in.gif")
    cli("convert in.gif --key-color magenta -o keyed.gif")
    cli("convert keyed.gif --colors 4 --size 2x3 -o boxed.gif")
    for name, row in (("keyed", 0), ("boxed", 1)):
        alpha = np.array([frame.to_rgba()[..., 3] for frame in vgaemu.load_frames(f"{name}.gif")])
        assert alpha[:, row].tolist() == [[255, 255], [255, 0], [255, 255]]
    sprites = [np.full((1, 2, 4), (9, 9, 9, alpha), np.uint8) for alpha in (0, 255)]
    assert all(not f.to_rgba()[0, :, 3].any() for f in vgaemu.quantize_frames(sprites, size="2x3"))


def test_cycles_survive_where_their_entries_do(cli):
    cycle = vgaemu.Cycle(10, 20, 15)
    random_picture(cycles=[cycle]).save("in.lbm")
    assert not cli("convert in.lbm --base-palette in.lbm --free 60-63 -o a.lbm").err
    assert vgaemu.load_frames("a.lbm")[0].cycles == (cycle,)
    assert "cycling" in cli("convert in.lbm --colors 32 -o b.lbm").err


def test_equal_tiles_stay_equal_in_an_animation(photo):
    a, b = photo[:16, :16], np.vstack([photo[90:94, :16], photo[4:16, :16]])
    frames = [np.hstack([a, b]), np.hstack([a, a])]
    last = vgaemu.quantize_frames(frames, 4, tile=16, dither="floyd-steinberg")[1].indices
    assert np.array_equal(last[:, :16], last[:, 16:])


def test_surprises_in_a_batch_are_pointed_out(cli, art):
    Path("art/enemies").mkdir()
    Image.new("RGB", (4, 4)).save("art/hero-1.png")
    said = cli("convert art -o all.h").err
    assert all(words in said for words in ("skipped enemies", "of a folder", "same identifiers"))
    assert Path("all.h/back.h").is_file()
    cli("convert art/b*.bmp -o one.pcx")
    assert Path("one.pcx").is_file()


def test_a_speed_that_the_format_cannot_keep_is_pointed_out(cli):
    vgaemu.save_frames([random_picture()] * 30, "in.flc")
    assert "1 s will take 0.857 s" in cli("convert in.flc --fps 30 -o a.fli").err
    assert not cli("convert in.flc --fps 30 -o a.gif").err


def test_an_animated_pillow_image_gives_all_its_frames():
    vgaemu.save_frames([random_picture(seed=n, duration=0.05) for n in range(3)], "in.gif")
    with Image.open("in.gif") as image:
        assert [frame.duration for frame in vgaemu.quantize_frames(image)] == [0.05] * 3
        assert image.tell() == 0


def test_a_small_tile_is_no_swatch(cli):
    Image.fromarray(noise(16, 16, 1, top=3).repeat(3, 2)).save("tile.png")
    assert sorted(cli("palette tile.png").out.split()) == ["000000", "010101", "020202"]


@pytest.mark.parametrize("index", [2, 255])
def test_a_transparent_index_beyond_the_file_s_palette_leaves_a_black_border(cli, index):
    vgaemu.Picture(np.array([[0, 1]]), vgaemu.Palette([(255, 0, 0), (0, 255, 0)])).save("in.png")
    cli(f"convert in.png --transparent-index {index} --mode 13h -o out.png")
    result = vgaemu.load_frames("out.png")[0]
    assert (result.transparent, result.indices[99, 159:161].tolist()) == (index, [0, 1])
    assert result.to_rgba()[0, 0].tolist() == [0, 0, 0, 255]
