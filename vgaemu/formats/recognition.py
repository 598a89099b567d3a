"""Recognises bytes by their content."""

from .base import Contents, Hints, Refusal
from .palettes import binary as palettes_binary
from .palettes import text as palettes_text
from .pictures import bsave, flic, pcx, pillow, raw, tga
from .table import READERS

_SHORT_SIGNATURES = (pcx.READER, tga.READER, bsave.READER, flic.READER)


def parse(data: bytes, hints: Hints) -> Contents:
    if not data:
        raise Refusal("it is empty")
    if hints.size:
        return raw.read(data, hints.size, hints)
    likely = hints.likely_size
    raw_size = likely if likely and len(data) == likely[0] * likely[1] else None
    if raw_size and hints.suffix in raw.RAW.suffixes:
        return raw.read(data, raw_size, hints)
    reader = next((known for known in READERS if known.certainty(data, hints)), pillow)
    try:
        return reader.read(data, hints)
    except Refusal as refusal:
        # Pillow takes much for a TGA, which has no signature.
        is_unknown = isinstance(refusal, pillow.Unrecognised)
        if not (is_unknown or reader in _SHORT_SIGNATURES or (reader is pillow and data[0] < 64)):
            raise
        if raw_size:
            return raw.read(data, raw_size, hints)
        if palettes_binary.has_raw_length(data) and not palettes_text.is_text(data):
            return palettes_binary.read_raw(data, hints)
        if bsave.is_bare_sprite(data):
            return bsave.read_sprite(data, hints)
        if not is_unknown:
            raise
    if data.startswith(b"\xff\xd8\xff"):
        raise Refusal("it is a JPEG whose header is cut off or damaged")
    if palettes_text.is_text(data):
        raise Refusal("it is text, but no palette that vgaemu knows; `vgaemu info` lists formats")
    raise Refusal("it is no picture or palette that vgaemu knows; raw indices need their size")
