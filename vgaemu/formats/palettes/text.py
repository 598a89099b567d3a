"""Palettes as text: JASC, GIMP, hex lists and Paint.NET, however an editor saved them."""

import codecs
import re
import unicodedata
from collections.abc import Iterable

from ...palette import Palette
from ..base import Certainty, Contents, Hints, PaletteFormat, Reader, Refusal

Line = tuple[int, str]
_MAX_BYTES = 1 << 20
_GLANCE = 64  # bytes, which give most binary files away
_CONTROL = re.compile("[\0-\x08\x0e-\x1f]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GAP = r"(?:\s*[,;]\s*|\s+)"
_NUMBERS = re.compile(rf"(\d{{1,9}}){_GAP}(\d{{1,9}}){_GAP}(\d{{1,9}})(?:[\s,;#].*)?")
_HEX = r"(?:#|0x|\$)?([0-9a-f]{6}(?:[0-9a-f]{2})?)"
_HEX_WORD = re.compile(rf"[\"']?{_HEX}[\"']?(?:[\s,]+|$|(?=;|//))", re.IGNORECASE)
_NEARLY_HEX = re.compile(r"#?(?=\w*\d)[0-9a-z]{3,9}|#?[0-9a-f]{5,9}", re.IGNORECASE)
_COREL = re.compile(r'".*"(\s+\d+){4}')


def _decoded(data: bytes) -> str:
    """Only names and comments are ever outside ASCII, so a legacy code page needs no guess."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:64].count(0) > min(len(data), 64) // 3:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, "replace")
    return re.sub("[\ufeff\u200b\x1a]", "", unicodedata.normalize("NFKC", text))


def _lines(data: bytes) -> list[Line]:
    """The lines that hold anything, with their numbers; none if this is no text."""
    if len(data) > _MAX_BYTES or _CONTROL.search(_decoded(data[:_GLANCE])):
        return []
    if _CONTROL.search(text := _decoded(data)):
        return []
    stripped = (line.strip() for line in re.split("\r*\n|\r", text))
    return [(number, line) for number, line in enumerate(stripped, 1) if line]


def is_text(data: bytes) -> bool:
    """Short lines with words, mostly in ASCII. A light raw palette has no control codes either."""
    lines = [line for _, line in _lines(data)[:50]]
    text = " ".join(lines)
    is_readable = len(text.encode("ascii", "ignore")) > 0.8 * len(text)
    return is_readable and min(map(len, lines)) < 200 and bool(re.search("[a-zA-Z]", text))


def _signature(lines: list[Line]) -> tuple[str, int] | None:
    for position, (_, line) in enumerate(lines[:20]):
        if (words := " ".join(line.upper().split())) in ("JASC-PAL", "GIMP PALETTE"):
            return words, position + 1
    return None


def certainty(data: bytes, hints: Hints) -> Certainty:
    lines = _lines(data)
    rows = [line for _, line in lines if not _is_comment(line)][:3]
    is_list = any(_hex_words(row) or _COREL.fullmatch(row) for row in rows)
    return Certainty.HEADER if is_list or _signature(lines) else Certainty.NO


def _is_comment(line: str) -> bool:
    if line.startswith("#"):
        return not (_hex_words(line) or _NEARLY_HEX.fullmatch(line))
    return line.startswith((";", "//"))


def _bad(line: Line, cause: str) -> Refusal:
    return Refusal(f"line {line[0]}: {cause}, but found {line[1][:40]!r}")


def _decimal_colors(lines: Iterable[Line]) -> list[list[int]]:
    colors = []
    for line in lines:
        match = _NUMBERS.fullmatch(line[1])
        if not match or max(color := [int(value) for value in match.groups()]) > 255:
            raise _bad(line, "expected red, green and blue from 0 to 255")
        colors.append(color)
    return colors


def _jasc(lines: list[Line]) -> list[list[int]]:
    if len(lines) < 2:
        raise Refusal("it is cut off: the JASC header ends early")
    if not re.fullmatch(r"\d{1,9}", lines[1][1]):
        raise _bad(lines[1], "expected the number of colours")
    colors = _decimal_colors(lines[2:])
    if len(colors) != int(lines[1][1]):
        raise Refusal(
            f"line {lines[1][0]}: it promises {lines[1][1]} colours, but has {len(colors)}"
        )
    return colors


def _hex_words(line: str) -> list[str]:
    """The colours that start a line. A name or comment may follow them."""
    words: list[str] = []
    at = 0
    while match := _HEX_WORD.match(line, at):
        if words and match[0].strip().isalpha() and len(set(match[1])) > 3:  # a name like "facade"
            break
        words.append(match[1])
        at = match.end()
    return words


def _hex_list(lines: list[Line], suffix: str) -> tuple[str, list[list[int]]]:
    rows = [line for line in lines if not _is_comment(line[1])]
    if not _hex_words(rows[0][1]) and not _NEARLY_HEX.fullmatch(rows[0][1]):
        del rows[0]  # a title
    words: list[bytes] = []
    for row in rows:
        if not (found := _hex_words(row[1])):
            raise _bad(row, "expected a colour of 6 or 8 hex digits")
        words += map(bytes.fromhex, found)
    long = [word for word in words if len(word) == 4]
    # Alpha hardly varies, which tells where it is when no comment does.
    heads, tails = len({word[0] for word in long}), len({word[3] for word in long})
    if any("paint.net" in line.lower() for _, line in lines) or not long:
        alpha_first = bool(long)
    elif min(heads, tails) == 1 and heads != tails and suffix != ".hex":
        alpha_first = heads < tails
    elif suffix in (".txt", ".hex"):
        alpha_first = suffix == ".txt"
    else:
        raise Refusal("alpha could be first or last; name it .txt for Paint.NET, or .hex for last")
    colors = [list(word[-3:] if alpha_first else word[:3]) for word in words]
    return "Paint.NET palette" if alpha_first else "hex list", colors


def read(data: bytes, hints: Hints) -> Contents:
    lines = _lines(data)
    if signature := _signature(lines):
        rows = [line for line in lines[signature[1] :] if not line[1].startswith(("#", ";", "//"))]
        if signature[0] == "JASC-PAL":
            kind, colors = "JASC palette", _jasc(rows)
        else:
            fields = re.compile(r"(name|columns|channels)\s*:", re.IGNORECASE)
            kind = "GIMP palette"
            colors = _decimal_colors(r for r in rows if not fields.match(r[1]))
    elif any(_COREL.fullmatch(line) for _, line in lines[:3]):
        raise Refusal("it is a CorelDRAW palette of CMYK inks; export it as RGB, in GIMP's format")
    else:
        kind, colors = _hex_list(lines, hints.suffix)
    if not 1 <= len(colors) <= 256:
        raise Refusal(f"it has {len(colors)} colours, but a palette holds 1 to 256")
    return Contents(kind, palettes=[Palette(colors)])


def _text(palette: Palette, header: list[str], row: str, newline: str = "\r\n") -> bytes:
    rows = (row.format(*color, index=index) for index, color in enumerate(palette.rgb.tolist()))
    return newline.join([*header, *rows, ""]).encode("ascii")


JASC = PaletteFormat(
    "jasc",
    (".pal",),
    "Paint Shop Pro",
    lambda palette: _text(palette, ["JASC-PAL", "0100", str(len(palette))], "{} {} {}"),
)
GIMP = PaletteFormat(
    "gpl",
    (".gpl",),
    "GIMP, Aseprite, Krita",
    lambda palette: _text(
        palette, ["GIMP Palette", "Name: vgaemu", "#"], "{:3} {:3} {:3}\tIndex {index}", "\n"
    ),
)
HEX = PaletteFormat(
    "hex", (".hex",), "RRGGBB, one a line", lambda p: _text(p, [], "{:02x}{:02x}{:02x}", "\n")
)
PAINT_NET = PaletteFormat(
    "paint.net",
    (".txt",),
    "Paint.NET",
    lambda palette: _text(palette, ["; paint.net Palette File"], "FF{:02X}{:02X}{:02X}"),
)
READER = Reader(certainty, read)
