"""Fades and a cross-fade, in the DAC's 64 steps.

To fade, scale the palette and leave the pixels alone. To cross-fade, give each picture 16 colours
and one half of every index: entry 16a + b is then a mix of the first picture's colour a and the
second's colour b. Name two pictures to use your own.
"""

import sys

import numpy as np

import vgaemu

sunset = vgaemu.sample_picture()
photos = [*map(vgaemu.load_rgba, sys.argv[1:3]), sunset, sunset[110:350, 80:400, ::-1]][:2]
first, second = (vgaemu.quantize(p[..., :3], 16, mode="640x480", fit="cover") for p in photos)

card = vgaemu.VGA("640x480")
card.pixels[:] = 16 * first.indices + second.indices
high = first.palette.dac.take(np.arange(256) // 16, axis=0, mode="clip").astype(int)
low = second.palette.dac.take(np.arange(256) % 16, axis=0, mode="clip").astype(int)
black, white = 0 * high, 0 * high + 63
STOPS = [black, high, high, low, low, white, high, high, black]

for frame in vgaemu.Window(card, title="Fades", help=__doc__):
    stage, step = divmod(frame % (64 * (len(STOPS) - 1)), 64)
    values = (STOPS[stage] * (63 - step) + STOPS[stage + 1] * step) // 63
    card.outb(0x3C8, 0)
    for value in values.ravel().tolist():
        card.outb(0x3C9, value)
