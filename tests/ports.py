"""Reaching the card's registers as a program does."""

SEQUENCER, GRAPHICS, CRTC = 0x3C4, 0x3CE, 0x3D4
VIDEO, TEXT = 0xA0000, 0xB8000


def put(card, port, index, value):
    card.outw(port, value << 8 | index)


def get(card, port, index):
    card.outb(port, index)
    return card.inb(port + 1)


def put_attribute(card, index, value):
    card.inb(0x3DA)
    for byte in (index, value, 0x20):
        card.outb(0x3C0, byte)


def set_entry(card, index, *values):
    card.outb(0x3C8, index)
    for value in values:
        card.outb(0x3C9, value)


def write_plane(card, plane, data):
    """From a text mode and back, as font loaders do."""
    for port, index, value in (SEQUENCER, 2, 1 << plane), (SEQUENCER, 4, 6), (GRAPHICS, 6, 4):
        put(card, port, index, value)
    card.write(VIDEO, data)
    for port, index, value in (SEQUENCER, 2, 3), (SEQUENCER, 4, 2), (GRAPHICS, 6, 0x0E):
        put(card, port, index, value)
