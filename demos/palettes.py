"""Fixed against adaptive palettes, from 256 colours down to 2.

A fixed palette must cover every colour, so it spends most entries where this picture has none. An
adaptive one follows the picture, which is why the VGA's programmable DAC mattered. Each side has a
card of its own. Keys: left and right step, D dithers. Name a picture to use your own.
"""

import itertools
import sys

import vgaemu


def cube(*levels: int) -> vgaemu.Palette:
    axes = [[round(63 * step / (count - 1)) for step in range(count)] for count in levels]
    return vgaemu.Palette.from_dac(list(itertools.product(*axes)))


CGA = vgaemu.Palette([(0, 0, 0), (85, 255, 255), (255, 85, 255), (255, 255, 255)])
STEPS: list[tuple[int, str, vgaemu.Palette | str]] = [
    (256, "the VGA's own", "vga"),
    (128, "4 x 8 x 4 levels", cube(4, 8, 4)),
    (64, "the EGA's 64", cube(4, 4, 4)),
    (32, "4 x 4 x 2 levels", cube(4, 4, 2)),
    (16, "the EGA's 16", "ega"),
    (8, "the cube's corners", cube(2, 2, 2)),
    (4, "the CGA's", CGA),
    (2, "black and white", "gray"),
]

photo = vgaemu.load_rgba(sys.argv[1]) if sys.argv[1:] else vgaemu.sample_picture()
fixed, adaptive = vgaemu.VGA("640x480"), vgaemu.VGA("640x480")
window = vgaemu.Window(fixed, adaptive, title="Fixed against adaptive: arrows step, D dithers")
step, dithered, by_hand, shown = 0, False, False, None

for frame in window:
    by_hand |= bool(window.pressed)
    step += window.pressed.count("right") - window.pressed.count("left")
    step += not by_hand and frame % 240 == 239
    dithered ^= "d" in window.pressed
    if shown != (step, dithered):
        shown, dither = (step, dithered), "auto" if dithered else "none"
        colors, name, palette = STEPS[step % len(STEPS)]
        fixed.show(vgaemu.quantize(photo, colors, palette=palette, dither=dither, mode="640x480"))
        adaptive.show(vgaemu.quantize(photo, colors, dither=dither, mode="640x480"))
        window.captions = [f"{colors} fixed colours: {name}", f"{colors} colours chosen for it"]
