"""Which encoding a text file is in."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from pyspa_wasm._inputs.text import marked_encoding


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
