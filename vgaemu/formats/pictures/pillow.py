"""Everything that Pillow reads, made upright, sRGB and 8 bits a channel."""

import contextlib
import io
import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ...arrays import Bytes, strips
from ...checks import MAX_PIXELS
from ...errors import FileError, OptionError
from ...picture import Frame, TrueColor
from ..base import Contents, Hints, Refusal, check_size, indexed

_ORIENTATION = 0x112


class Unrecognised(Refusal):
    pass


class _OurLimit:
    """Pillow's size limit is global and lower than ours, so it is raised only while we read."""

    lock: ClassVar = threading.Lock()
    readers = 0
    theirs: int | None = None

    @classmethod
    def change(cls, readers: int) -> None:
        with cls.lock:
            if not cls.readers:
                cls.theirs = Image.MAX_IMAGE_PIXELS
            cls.readers += readers
            # Pillow warns above its figure, and refuses above twice that.
            Image.MAX_IMAGE_PIXELS = MAX_PIXELS if cls.readers else cls.theirs


@contextlib.contextmanager
def opened(data: bytes, kind: str | None = None) -> Iterator[Image.Image]:
    """The image, with whatever Pillow raises in the block turned into a `Refusal`."""
    _OurLimit.change(+1)
    try:
        image = Image.open(io.BytesIO(data), formats=[kind] if kind else None)
        check_size(*image.size)
        yield image
    except UnidentifiedImageError:
        if kind:
            raise Refusal(f"its {kind} header is cut off or damaged") from None
        raise Unrecognised from None
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise Refusal(f"it is over the limit of {MAX_PIXELS // 10**6} megapixels") from None
    except (Refusal, MemoryError):
        raise
    except Exception as error:  # Pillow's decoders raise nearly every kind
        raise Refusal(f"it is cut off, damaged or of an unsupported kind: {error}") from error
    finally:
        _OurLimit.change(-1)


def read(data: bytes, hints: Hints) -> Contents:
    with opened(data) as image:
        return read_image(image, hints)


def read_image(image: Image.Image, hints: Hints) -> Contents:
    contents = Contents(image.format or "picture")
    # A camera's further frames are previews, and Photoshop's are layers.
    is_still = hints.frames_wanted == 1 or image.format in ("MPO", "PSD")
    count = 1 if is_still else getattr(image, "n_frames", 1)
    check_size(*image.size, count)
    for number in range(count):
        if count > 1:
            image.seek(number)
            check_size(*image.size, count)
        frame = _decoded(image, contents.notes)
        milliseconds = image.info.get("duration") if count > 1 else None
        contents.frames.append(
            replace(frame, duration=milliseconds / 1000) if milliseconds else frame
        )
    return contents


@contextlib.contextmanager
def _decoding(image: Image.Image) -> Iterator[None]:
    """For an image that a caller opened."""
    if not image.width or not image.height:
        raise OptionError(f"the image is empty ({image.width}x{image.height})")
    try:
        yield
    except (OSError, EOFError, ValueError, SyntaxError, Refusal) as error:
        name = getattr(image, "filename", "") or "the image"
        raise FileError(f"{name}: it cannot be decoded: {error}") from error


def frame_from_image(image: Image.Image) -> Frame:
    with _decoding(image):
        return _decoded(image, [])


def frames_from_image(image: Image.Image) -> list[Frame]:
    with _decoding(image):
        position, frames = image.tell(), read_image(image, Hints()).frames
        image.seek(position)
        return frames


def _decoded(image: Image.Image, notes: list[str]) -> Frame:
    image.load()
    if image.getexif().get(_ORIENTATION, 1) != 1:
        image = ImageOps.exif_transpose(image)
    if image.mode == "P":
        return _indexed(image)
    key, profile = image.info.get("transparency"), image.info.get("icc_profile")
    alpha = None
    if image.mode[0] in "IF":
        alpha = None if key is None else (np.asarray(image) != key) * np.uint8(255)
        image = Image.fromarray(_narrowed(image))
    elif image.has_transparency_data:
        straight = {"La": "LA"}.get(image.mode, "RGBA")
        alpha = np.asarray(image.convert(straight).getchannel("A"))
    if profile or image.mode == "LAB":
        image = _in_srgb(image, profile, notes)
    if image.mode != "RGB":
        image = image.convert("LA") if image.mode == "La" else image
        image = image.convert("RGBA" if alpha is not None else "RGB")
    if alpha is None:
        return TrueColor(np.asarray(image))
    image = image.convert("RGBA")
    image.putalpha(Image.fromarray(alpha))
    return TrueColor(np.asarray(image))


def _indexed(image: Image.Image) -> Frame:
    indices, key = np.array(image), image.info.get("transparency")
    entries = np.array(image.getpalette("RGBA") or [0, 0, 0, 255], np.uint8).reshape(-1, 4)[:256]
    opacity = np.full(256, 255, np.uint8)
    if image.palette and image.palette.mode == "RGBA" and entries[:, 3].any():
        opacity[: len(entries)] = entries[:, 3]
    if isinstance(key, bytes):
        opacity[: len(key)] = list(key[:256])
    elif isinstance(key, int) and key < 256:
        opacity[key] = 0
    clear = np.flatnonzero(opacity == 0)
    details: dict[str, Any] = {"transparent": int(clear[0]) if len(clear) else None}
    if np.count_nonzero(opacity < 255) > min(len(clear), 1):
        details["alpha"] = opacity[indices]
    return indexed(indices, entries[:, :3], **details)


def _narrowed(image: Image.Image) -> Bytes:
    """Deep greys in 8 bits. Pillow would clip them instead of scaling."""
    values = np.asarray(image)
    top = 65535.0
    if image.mode in "IF":  # these have no fixed range
        peak = float(np.nanmax(values, initial=0))
        usual = (1, 255, 65535) if image.mode == "F" else (65535,) if image.format else (255, 65535)
        top = next((limit for limit in usual if peak <= limit), min(peak, 3e38))
    narrow = np.empty(values.shape, np.uint8)
    for rows in strips(*values.shape):
        narrow[rows] = np.rint(np.nan_to_num(values[rows]).clip(0, top) * (255 / top))
    return narrow


def _in_srgb(image: Image.Image, profile: bytes | None, notes: list[str]) -> Image.Image:
    from PIL import ImageCms  # few pictures need it, and some builds of Pillow lack it

    try:
        source: Any = ImageCms.createProfile("LAB")
        if profile:
            source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
            name = ImageCms.getProfileDescription(source).strip()
            if name in ("sRGB", "sRGB IEC61966-2.1", "sRGB built-in", "GIMP built-in sRGB"):
                return image
        plain = {"RGBA": "RGB", "LA": "L", "1": "L", "YCbCr": "RGB"}.get(image.mode, image.mode)
        opaque = image if plain == image.mode else image.convert(plain)
        srgb = ImageCms.createProfile("sRGB")
        return ImageCms.profileToProfile(opaque, source, srgb, outputMode="RGB") or image
    except (ImageCms.PyCMSError, OSError, ValueError):
        notes.append("its colour profile is unusable, so its colours are taken as sRGB")
        return image


def encode(image: Image.Image, kind: str, **settings: Any) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, kind, **settings)
    return buffer.getvalue()
