"""Mode X: page flipping, smooth scrolling and a split screen.

With chain-4 off, all 256 KB are in reach. The start address and pel panning choose which part is
on screen, so scrolling copies nothing. Sprites are drawn on the hidden one of two pages. At the
line compare the CRTC jumps back to address 0, which holds a status bar that stays put.
"""

import numpy as np

import vgaemu

WIDTH, VIEW, BAR = 560, 208, 32
card = vgaemu.VGA("x")
card.set_virtual_width(WIDTH)

world = vgaemu.quantize(vgaemu.sample_picture()[60:], 224, size=(WIDTH, VIEW + 4), fit="cover")
card.set_palette(world.palette)
card.set_palette(
    [(min(255, 36 + 9 * n), 10 + n**2 // 4, 24 + n**4 // 5000) for n in range(32)], first=224
)
card.draw(np.full((BAR, WIDTH), 224))
card.draw(np.full((2, WIDTH), 244))
label = b"Mode X: this bar is at address 0"
card.int10(0x1300, 255, len(label), 2 << 8 | 4, label)
card.pixels[16:24][card.pixels[16:24] == 0] = 224  # the BIOS writes on a ground of 0

split = 2 * VIEW - 1  # in scan lines: bits 0-7 go to register 18h, 8 to 07h, and 9 to 09h
card.outw(0x3D4, (split & 255) << 8 | 0x18)
for index, bit, value in ((0x07, 4, split >> 8 & 1), (0x09, 6, split >> 9)):
    card.outb(0x3D4, index)
    card.outb(0x3D5, card.inb(0x3D5) & ~(1 << bit) | value << bit)
card.inb(0x3DA)  # so that the attribute controller expects an index
card.outb(0x3C0, 0x20 | 0x10)
card.outb(0x3C0, 0x61)  # bit 5: do not pan below the split

y, x = np.mgrid[-12:13, -12:13]
is_ball = np.hypot(x, y) < 12.4
ball = (255 - 1.6 * np.hypot(x - 4, y + 5)).astype(np.uint8)

for frame in vgaemu.Window(card, title="Mode X", help=__doc__):
    left = round(120 - 120 * np.cos(frame / 90))
    page = world.indices.copy()
    for number in range(5):
        across = left + 148 + round(130 * np.sin(frame / 70 + number * 0.55))
        down = 176 - round(130 * abs(np.sin(frame / 26 + number * 0.5)))
        page[down : down + 25, across : across + 25][is_ball] = ball[is_ball]
    top = BAR + frame % 2 * len(page)
    card.draw(page, 0, top)
    card.scroll(left, top)
