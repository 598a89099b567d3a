"""Fire in mode 13h: the index is the heat.

Each pixel becomes the mean of a few below it, less a little. The palette turns heat into black,
red, yellow and white, so the program never thinks about colour. Hold the mouse button to add fuel.
"""

import numpy as np

import vgaemu

card = vgaemu.VGA("13h")
stops = [0, 40, 95, 150, 205, 255]
channels = ([0, 50, 200, 255, 255, 255], [0, 0, 24, 128, 228, 255], [0, 16, 0, 0, 72, 255])
card.set_palette(np.stack([np.interp(range(256), stops, c) for c in channels], 1).astype(int))

random = np.random.default_rng(0)
heat = np.zeros((204, 320), np.float32)
cooling = random.random((200, 320), np.float32) ** 3
for shift in (1, 2, 3, 4):  # cool patches that rise with the flames tear them into tongues
    cooling += np.roll(cooling, 2 * shift, 0)
    cooling += np.roll(cooling, shift, 1)
cooling = (1.6 + 2.2 * (cooling - cooling.mean()) / cooling.std()).clip(0.5)
window = vgaemu.Window(card, title="Fire", help=__doc__)

for frame in window:
    heat[200:] = 190 + 65 * random.random(40).repeat(8)
    if window.mouse and window.buttons:
        x, y = window.mouse
        heat[y : y + 6, max(0, x - 5) : x + 5] = 255
    sway = (
        np.sin(np.arange(200)[:, None] / 13 + np.arange(320) / 21 + frame / 5, dtype=np.float32) / 4
    )
    for rise in range(2):
        below = heat[2:202]
        sides = np.roll(below, 1, 1) * (0.3 + sway) + np.roll(below, -1, 1) * (0.3 - sway)
        heat[:200] = (
            sides + 0.4 * heat[3:203] - 1.6 * np.roll(cooling, -4 * frame - 2 * rise, 0)
        ).clip(0)
    card.pixels[:] = heat[:200]
