"""Copper bars: more than 256 colours, by changing one DAC entry between scan lines.

The whole background is index 0. In the few microseconds of horizontal blanking, the program gives
that entry a new colour, so each of the 400 lines has its own. The name is from the Amiga's
coprocessor, which did this by itself.
"""

import numpy as np

import vgaemu

card = vgaemu.VGA("13h")
card.int10(0x1300, 15, 6, 0, b"COPPER")  # let the BIOS draw the letters, then enlarge them
letters = card.pixels[:8, :48].repeat(6, 0).repeat(6, 1) > 0
card.pixels[:] = 0
card.draw(letters * 16, 24, 81)
card.pixels[78:126, 21:309][letters] = np.nonzero(letters)[0] + 32
card.set_palette([(255 - 2 * row, 255 - 3 * row, 255 - 4 * row) for row in range(48)], first=32)

lines = np.arange(400)[:, None]
sky = (2, 0, 8) + lines / 400 * (24, 10, 22)
HUES = 32 + 31 * np.cos(np.arange(9)[:, None] * 0.7 - (0, 2.1, 4.2))

for frame in vgaemu.Window(card, title="Copper bars", help=__doc__):
    colors, angles = sky, frame / 45 + np.arange(len(HUES)) * 0.42
    for bar in np.argsort(np.cos(angles)):  # from the back to the front
        across = (lines - 200 - 168 * np.sin(angles[bar])) / (21 + 6 * np.cos(angles[bar]))
        tube = HUES[bar] * (1 - across**2) + 44 * np.exp(-24 * (across + 0.25) ** 2)
        colors = np.where(np.abs(across) < 1, tube * (0.78 + 0.22 * np.cos(angles[bar])), colors)
    for line, color in enumerate(colors.clip(0, 63).astype(int).tolist()):
        card.wait_line(line)
        card.outb(0x3C8, 0)
        for value in color:
            card.outb(0x3C9, value)
