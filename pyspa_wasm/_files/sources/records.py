"""JSON, JSON lines and GPX, as a header and rows of text."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, Any
from xml.parsers import expat

from pyspa_wasm._files.sources.delimited import check_width
from pyspa_wasm._files.sources.text_stream import LONGEST_LINE, long_line_error

_POINTS = ("trkpt", "rtept", "wpt")
_TRACK_COLUMNS = ("time", "lat", "lon", "ele", "name")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("a key is given twice")
    return record


# Numbers stay as they were written.
_decode = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique
).decode


def cell_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, ensure_ascii=False)


def flat(record: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    if not isinstance(record, dict):
        raise ValueError("it is not an object")
    for key, value in record.items():
        if isinstance(value, dict):
            yield from flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, cell_text(value)


def _names(records: Iterable[dict[str, str]]) -> list[str]:
    names: dict[str, str] = {}
    for record in records:
        names |= record
        check_width(len(names))
    return list(names)


def record_rows(objects: Iterable[Any]) -> Iterator[list[str]]:
    records = [dict(flat(record)) for record in objects]
    names = _names(records)
    return chain([names], ([record.get(name, "") for name in names] for record in records))


def json_rows(text: str) -> Iterator[list[str]]:
    try:
        return record_rows(_decode(text))
    except (ValueError, RecursionError) as error:
        way = 'Each row needs its names, as pandas writes them with orient="records".'
        raise ValueError(f"The input is not a JSON list of objects: {error}. {way}") from None


def sole_object(spool: IO[str]) -> dict[str, Any] | None:
    """None unless the whole text is one object."""
    first = next(filter(str.strip, spool), "")
    try:
        document = _decode(first)
        if any(map(str.strip, spool)):
            return None
    except (ValueError, RecursionError):
        try:
            document = _decode(first + spool.read())
        except (ValueError, RecursionError):
            return None
    return document if isinstance(document, dict) else None


def _line_records(lines: Iterable[str]) -> Iterator[dict[str, str]]:
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise long_line_error(number)
        try:
            yield dict(flat(_decode(line))) if line.strip() else {}
        except (ValueError, RecursionError) as error:
            fault = getattr(error, "msg", error)
            raise ValueError(
                f"line {number} is not one JSON object ({fault}): {line!r:.60}"
            ) from None


def json_line_rows(spool: IO[str]) -> Iterator[list[str]]:
    """Read twice, since any line may bring a new key."""
    spool.seek(0)
    yield (names := _names(_line_records(spool)))
    spool.seek(0)
    yield from ([record.get(name, "") for name in names] for record in _line_records(spool))


def safe_xml_parser() -> Any:
    def refuse(*_: object) -> None:
        raise ValueError("The input's XML declares entities, which can swell without limit.")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.EntityDeclHandler = refuse
    return parser


def track_rows(stream: IO[bytes]) -> Iterator[list[str]]:
    """Every point of a GPX file, whose times are UTC unless they say otherwise."""
    parser, path = safe_xml_parser(), list[str]()
    point: dict[str, str] = {}
    done: list[dict[str, str]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        path.append(tag.rpartition(" ")[2])
        if path[0] != "gpx":
            raise ValueError(f"The input is XML of the kind {path[0]!r:.40}. Only GPX is read.")
        if path[-1] in _POINTS:
            point.clear()
            point.update(attributes)

    def text(content: str) -> None:
        if len(path) > 1 and path[-2] in _POINTS:
            point[path[-1]] = point.get(path[-1], "") + content

    def end(_: str) -> None:
        if path.pop() in _POINTS:
            done.append(point.copy())

    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.EndElementHandler = end
    yield ["time_utc", *_TRACK_COLUMNS[1:]]
    data = b"?"
    while data:
        try:
            parser.Parse(data := stream.read(1 << 16), not data)
        except expat.ExpatError as error:
            raise ValueError(f"The input is not well-formed XML: {error}.") from None
        yield from ([found.get(name, "").strip() for name in _TRACK_COLUMNS] for found in done)
        done.clear()
