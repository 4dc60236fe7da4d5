"""Which encoding a text file is in."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:2000:2].count(0), head[1:2000:2].count(0)
    if max(even, odd) > max(len(head[:2000]) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def likely_encoding(sample: bytes, *, is_whole: bool) -> str:
    """UTF-8 if the sample is that. Otherwise a guess at a Windows code page."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample, is_whole)
    except UnicodeDecodeError:
        text = sample.decode(errors="replace")
        if len(re.findall(r"[^\0-\x7f\ufffd]", text)) > text.count("\ufffd"):
            return "utf-8"  # with a stray byte, which will be reported
        in_foreign_words = sum(map(len, re.findall(rb"[\xc0-\xff]{4,}", sample)))
        if 2 * in_foreign_words > len(re.findall(rb"[\xc0-\xff]", sample)):
            return "cp1251"
        # Polish, Czech and Slovak letters, which in cp1252 would be signs within a word.
        central = rb"[\x8d\x8f\x9d]|[\xa3\xa5\xaf\xb3\xb9\xbe][a-z\xf3]|[a-z]\xbf"
        return "cp1250" if re.search(central, sample) else "cp1252"
    return "utf-8"


def read_text(path: Path) -> str:
    """For small files in which only numbers matter, so that a stray byte in a name does no harm."""
    content = path.read_bytes()
    return content.decode(marked_encoding(content) or "utf-8", errors="replace")
