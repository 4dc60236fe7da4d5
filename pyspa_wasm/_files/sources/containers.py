"""Every kind of input as lines of delimited text, so that one reader serves them all."""

from __future__ import annotations

import csv
import gzip
import io
import re
import shutil
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from typing import Any, BinaryIO, NamedTuple

from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources import records, typed
from pyspa_wasm._files.sources.encodings import marked_encoding
from pyspa_wasm._files.sources.text_stream import whole_lines

_PIECE_ROWS = 2048
_scratch = tempfile.TemporaryFile


class Text(NamedTuple):
    pieces: Iterator[str]
    delimiter: str | None = None  # where it is ours
    header_line: int | None = None  # 0 where we made the header, so that row 1 is on line 1


class _Rejoined(io.RawIOBase):
    """A stream, with the bytes that were read to recognise it put back."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head, self._rest = head, rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._head[: len(buffer)] or self._rest.read(len(buffer))
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"The gzip file is cut short or damaged: {error}.") from None
        self._head, buffer[: len(data)] = self._head[len(data) :], data
        return len(data)


def _as_csv(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    rows = iter(rows)
    while some := list(islice(rows, _PIECE_ROWS)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(some)
        yield text.getvalue().replace("\r\n", "\n").replace("\r", "\n")


def open_text(
    source: BinaryIO,
    hints: Hints,
    note: Callable[[str], None],
    stack: ExitStack,
    rank: Callable[[list[str]], Any],
) -> Text:
    """Goes by the content, not the name. `rank` says how like a header a row is."""
    head = source.read(512)
    stream: Any = io.BufferedReader(_Rejoined(head, source))
    if head.startswith(b"\x1f\x8b"):
        unpacked: Any = io.BufferedReader(_Rejoined(b"", gzip.GzipFile(fileobj=stream)))
        head = unpacked.read(512)
        source, stream = unpacked, io.BufferedReader(_Rejoined(head, unpacked))
    if head.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise ValueError("The input is an old workbook, or packed twice. Save it as .xlsx or CSV.")

    def seekable() -> Any:
        if source.seekable():
            source.seek(0)
            return source
        copy = stack.enter_context(_scratch())
        shutil.copyfileobj(stream, copy)
        copy.seek(0)
        return copy

    if head.startswith(b"PK\x03\x04"):
        return Text(_as_csv(typed.workbook_rows(seekable(), hints.sheet, note, rank)), ",")
    if head.startswith(b"PAR1"):
        return Text(_as_csv(typed.parquet_rows(seekable())), ",", 0)
    start = head.decode(marked_encoding(head) or "utf-8", "ignore").lstrip()
    if re.match(r"<(\?xml|gpx|!)", start):
        return Text(_as_csv(records.track_rows(stream)), ",", 0)
    pieces = whole_lines(stream, hints.encoding, note)
    if re.match(r"\[\s*[{\]]", start):
        return Text(_as_csv(records.json_rows("".join(pieces))), ",", 0)
    if re.search(r'\A\{\s*["}]|\n\{"\w+":', start):
        spool = stack.enter_context(_scratch("w+", encoding="utf-8", errors="replace"))
        return Text(_as_csv(records.json_line_rows(pieces, spool)), ",", 0)
    return Text(pieces)
