"""Plasma in mode 13h: sums of sines, through a palette that loops.

Indices wrap around at 256, and so do the palette's colours, so bytes can simply overflow. Two
tables slide over each other, as they did when a sine cost too much to compute for each pixel.
"""

import numpy as np

import vgaemu

y, x = np.mgrid[:400, :640]
rings = (128 + 127 * np.sin(np.hypot(x - 320, 1.2 * (y - 200)) / 26)).astype(np.uint8)
waves = (128 + 64 * np.sin(x / 23 + np.sin(y / 31)) + 63 * np.cos(y / 17 + x / 57)).astype(np.uint8)
angles = np.arange(256)[:, None] * 2 * np.pi / 256

card = vgaemu.VGA("13h")
for frame in vgaemu.Window(card, title="Plasma", help=__doc__):
    a, b, c, d = (
        int(side * (1 + np.sin(frame / pace + pace)))
        for side, pace in ((99, 71), (159, 97), (99, 113), (159, 59))
    )
    card.pixels[:] = rings[a : a + 200, b : b + 320] + waves[c : c + 200, d : d + 320]
    phases = np.array([0, 1.1, 2.3]) + frame / np.array([60, 75, 95])
    card.set_palette((128 + 127 * np.sin(angles + phases)).astype(int))
