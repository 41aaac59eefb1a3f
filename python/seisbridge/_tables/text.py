"""Decoding text files in the encodings that editors and spreadsheets write."""

import codecs
import re
from pathlib import Path

from .._errors import InputError
from .._files import PathLike

MAXIMUM_TEXT_BYTES = 500_000_000

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def read_bytes(path: PathLike) -> bytes:
    """The content of a table or other small file, or an InputError that names it."""
    try:
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder. Give a file.")
        with open(path, "rb") as file:
            too_large = Path(path).stat().st_size > MAXIMUM_TEXT_BYTES
            content = b"" if too_large else file.read()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if too_large:
        raise InputError(f"{path} is over the limit of 500 MB for a text file.")
    return content


def read_lines(path: PathLike) -> list[str]:
    """The lines of a text file, whatever its encoding and line ends."""
    return lines_of(read_bytes(path), str(path))


def lines_of(content: bytes, name: str) -> list[str]:
    text = decode(content)
    if text is None:
        raise InputError(f"{name} is not a text file, or is damaged.")
    if not text.strip():
        raise InputError(f"{name} is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def decode(content: bytes) -> str | None:
    """The text in `content`, or None if it is binary."""
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding).rstrip("\0")
        except UnicodeDecodeError:
            continue
        return None if _CONTROL.search(text) else text.translate(_INVISIBLE)
    return None


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return [encoding]
    start = content[:400]
    for first, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high, low = start[first::2], start[1 - first :: 2]
        if high.count(0) > 0.7 * len(high) and 0 not in low:
            return [encoding]
    return ["utf-8", "cp1252", "latin-1"]
