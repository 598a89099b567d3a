"""Banding: 64 levels a channel, against 256, with and without dither.

The VGA's DAC has 6 bits a channel, so a slow ramp shows steps however many entries are free.
Dither hides them. VBE cards could switch the DAC to 8 bits, which leaves little to hide.
"""

import numpy as np

import vgaemu

ENDS = [((16, 16, 16), (64, 64, 64)), ((8, 16, 64), (36, 64, 124)), ((132, 72, 48), (92, 36, 36))]
ramps = np.array([np.linspace(a, b, 640).round() for a, b in ENDS], np.uint8).repeat(70, 0)

cards = []
for bits in (6, 8):
    card = vgaemu.VGA()
    card.set_mode("640x480", dac_bits=bits)
    dithered = vgaemu.quantize(ramps, use="1-254", dac_bits=bits, dither="floyd-steinberg")
    plain = vgaemu.quantize(
        ramps, palette=dithered.palette, use=range(1, len(dithered.palette)), dither="none"
    )
    card.set_palette(dithered.palette)
    card.set_palette([(230, 230, 230)], first=255)
    for row, picture, label in ((0, plain, b"nearest entry"), (15, dithered, b"dithered")):
        card.draw(picture.indices, 0, 16 * row + 24)
        card.int10(0x1300, 255, len(label), row << 8 | 1, label)
    cards.append(card)

window = vgaemu.Window(*cards, title="Banding", help=__doc__)
window.captions = ["6-bit DAC", "8-bit DAC"]
for _ in window:
    pass
