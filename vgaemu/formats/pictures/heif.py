"""HEIC, as phones save it, through the optional package pillow-heif."""

import io
import re

from ..base import Certainty, Contents, Hints, Reader, Refusal, check_size
from .pillow import read_image, refusing

_START = re.compile(rb"....ftyp(?:he[iv][cxms]|m[is]f1)", re.DOTALL)


def certainty(data: bytes, hints: Hints) -> Certainty:
    return Certainty.SIGNATURE if _START.match(data) else Certainty.NO


def read(data: bytes, hints: Hints) -> Contents:
    try:
        import pillow_heif  # it is optional, and slow to load
    except ImportError:
        raise Refusal(
            "it is a HEIC photo, which needs the extra `heic`; `pip install pillow-heif` adds it"
        ) from None
    with refusing("HEIC"):
        photo = pillow_heif.open_heif(io.BytesIO(data))
        check_size(*photo.size)
        contents = read_image(photo.to_pillow(), hints)  # the primary picture, already upright
    contents.kind = "HEIC"
    return contents


READER = Reader(certainty, read)
