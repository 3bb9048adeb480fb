"""Text files, however they were saved."""

import codecs
import re

from .. import limits
from ..errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_lines(path: str) -> list[str]:
    with open(path, "rb") as file:
        raw = file.read(limits.TEXT_BYTES + 1)
    if len(raw) > limits.TEXT_BYTES:
        raise InputError(f"{path} is over the limit of {limits.TEXT_BYTES:,} bytes for a text file")
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeError:
        text = raw.decode("latin-1")
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    return re.split(r"\r*\n|\r", text.replace("\ufeff", ""))


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte in each of its first two characters.
    if raw[1:4:2] == b"\0\0":
        return "utf-16-le"
    if raw[0:4:2] == b"\0\0":
        return "utf-16-be"
    return "utf-8"
