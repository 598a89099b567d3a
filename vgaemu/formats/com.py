"""A DOS program that shows the picture: the code of `roms/show.asm`, a palette and a screen."""

from collections.abc import Sequence

from ..palette import padded
from ..picture import Picture, centered, with_black
from ..resources import folder
from .base import PictureFormat, check_fits

CODE_BYTES = 256


def viewer_code() -> bytes:
    return bytes.fromhex((folder("roms") / "show.hex").read_text("ascii"))


def write(frames: Sequence[Picture], name: str) -> bytes:
    picture, border = frames[0], 0
    check_fits(picture, 320, 200)
    if picture.size != (320, 200):
        picture, border = with_black(picture, 256)
    screen = centered(picture.indices, (320, 200), border)
    code = viewer_code().ljust(CODE_BYTES, b"\0")
    return code + padded(picture.palette.dac).tobytes() + screen.tobytes()


COM = PictureFormat("com", (".com",), "DOS program that shows it", write, ("6-bit palette",))
