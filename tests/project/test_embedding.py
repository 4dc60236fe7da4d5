"""docs/embedding.md, held to wasm/spa.h by a C compiler."""

import re
import shutil
import subprocess

import pytest

from support import ROOT, kernel_exports

PAGE = (ROOT / "docs" / "embedding.md").read_text(encoding="utf-8")
HEADER = re.sub(r"/\*.*?\*/", "", (ROOT / "wasm" / "spa.h").read_text(encoding="utf-8"), flags=re.S)
C_TYPES = {"f64": "double", "i64": "int64_t", "u32": "uint32_t", "column": "SpaColumn"}
NOT_FOR_HOSTS = {"spare", "spare_words", "reserved", "padding"}


def members():
    """The block, offset, type, count and name of each. Names in one row follow each other."""
    for block, section in re.findall(r"^### [^\n]*\(`(Spa\w+)`\)\n(.*?)(?=^##)", PAGE, re.M | re.S):
        rows = re.findall(r"^\| ([\d,]+) \| (?:([\d,]+) \S )?(\w+) \| (`.*?) \|", section, re.M)
        for at, count, kind, names in rows:
            at, count = (int(number.replace(",", "") or 1) for number in (at, count))
            for place, name in enumerate(re.findall(r"`(.*?)`", names)):
                yield block, at + place * (4 if kind == "u32" else 8), kind, count, name


def constants():
    return re.findall(r"^\| (\d+) \| `(SPA_\w+)`", PAGE, re.M)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_each_offset_type_and_number_is_the_headers():
    claims = [f"{name} == {value}" for value, name in constants()]
    for block, at, kind, count, name in members():
        member = f"(({block} *)0)->{name}"
        claims.append(f"offsetof({block}, {name}) == {at}")
        if kind in C_TYPES:
            first = member + "[0]" * (count > 1)
            claims.append(f"_Generic({first}, {C_TYPES[kind]}: 1, default: 0)")
        if count > 1:
            claims.append(f"sizeof {member} / sizeof *{member} == {count}")
    column_bytes = re.search(r"column is ([\d,]+) bytes", PAGE)[1].replace(",", "")
    claims.append(f"sizeof(SpaColumn) == {column_bytes}")
    checks = (f'_Static_assert({claim}, "{claim}");' for claim in claims)
    source = "\n".join(["#include <stddef.h>", '#include "spa.h"', *checks])
    command = ["cc", "-std=c11", "-fsyntax-only", "-w", f"-I{ROOT / 'wasm'}", "-xc", "-"]
    done = subprocess.run(command, input=source, text=True, capture_output=True)
    assert len(claims) > 200 and (done.returncode, done.stderr) == (0, "")


def test_no_member_slot_status_or_export_is_left_out():
    listed = {(block, word) for block, *_, name in members() for word in re.findall(r"\w+", name)}
    for body, block in re.findall(r"typedef struct \{(.*?)\} (Spa\w+);", HEADER, re.S):
        names = set(re.findall(r"(\w+)(?:\[\w+\])?[,;]", body)) - NOT_FOR_HOSTS - {"real", "whole"}
        assert {name for name in names if (block, name) not in listed} == set(), block
    numbered = set(re.findall(r"SPA_(?:IN|OUT|EVENT|LIGHT|BAD|FLAG)_\w+(?<!OUTPUTS)\b", HEADER))
    assert numbered - {name for _, name in constants()} == set()
    assert [name for name in kernel_exports() if f"`{name.split()[1]}`" not in PAGE] == []


def test_the_memory_is_as_stated():
    stated = re.search(r"([\d,]+) bytes, or", PAGE)[1].replace(",", "")
    assert f"INITIAL_MEMORY={stated}" in (ROOT / "emsdk-build" / "kernel_build.py").read_text(
        "utf-8"
    )
