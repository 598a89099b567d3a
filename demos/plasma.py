"""Plasma in mode 13h: sums of sines, through a palette that loops.

Indices wrap around at 256, and so do the palette's colours, so bytes can simply overflow. Two
tables slide over each other, as they did when a sine cost too much to compute for each pixel.
"""

import numpy as np

import vgaemu

y, x = np.mgrid[:400, :640]
rings = (64 + 63 * np.sin(np.hypot(x - 320, 1.2 * (y - 200)) / 24)).astype(np.uint8)
waves = (96 + 48 * np.sin(x / 43 + np.sin(y / 61)) + 47 * np.cos(y / 27 + x / 97)).astype(np.uint8)
angles = np.arange(256)[:, None] * 2 * np.pi / 256

card = vgaemu.VGA("13h")
for frame in vgaemu.Window(card, title="Plasma"):
    a, b, c, d = (
        int(side * (1 + np.sin(frame / pace + pace)))
        for side, pace in ((99, 71), (159, 97), (99, 113), (159, 59))
    )
    card.pixels[:] = rings[a : a + 200, b : b + 320] + waves[c : c + 200, d : d + 320]
    phases = np.array([0, 1.1, 2.3]) + frame / np.array([60, 75, 95])
    card.set_palette((128 + 127 * np.sin(angles + phases)).astype(int))
