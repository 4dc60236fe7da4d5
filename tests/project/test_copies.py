"""A field is declared in _inputs/fields.py. These tests name each other place that lacks it."""

import inspect
import re
import shutil
import subprocess

import pytest

import pyspa_wasm
from pyspa_wasm._run import exports
from pyspa_wasm._runtime import abi
from support import ROOT

# For each export: its name in calls.h, and where else its fields are spelt out.
PLACES = {
    "POSITION": ("SPA_OUT_", "FIELDS", "Field", "api.md", pyspa_wasm.position),
    "SUNLIGHT": (
        "SPA_LIGHT_",
        "LIGHT_FIELDS",
        "SunlightField",
        "intervals.md",
        pyspa_wasm.sunlight,
    ),
    "DAYS": ("SPA_EVENT_", "EVENT_FIELDS", "EventField", "sunrise.md", pyspa_wasm.sun_events_array),
    "AROUND": (
        "SPA_AROUND_",
        "AROUND_FIELDS",
        "AroundField",
        "sunrise.md",
        pyspa_wasm.events_around,
    ),
}


def text_of(path):
    return (ROOT / path).read_text(encoding="utf-8")


def names_in_c(prefix):
    """The enums of spa.h, by their values."""
    names, header = {}, re.sub(r"/\*.*?\*/", "", text_of("wasm/spa.h"), flags=re.S)
    for enum in re.findall(r"enum \{(.*?)\}", header, re.S):
        value = -1
        for name, stated in re.findall(r"(\w+)(?: = (\d+))?", enum):
            value = int(stated or value + 1)
            if name.startswith(prefix) and not name.endswith("OUTPUTS"):
                names[value] = name
    return names


def places_that_lack(call, name, column):
    prefix, js_list, ts_type, page, function = PLACES[call]
    in_c = names_in_c(prefix).get(column, "no name")
    table = re.search(rf"Call {call} = .*?;", text_of("wasm/interface/calls.h"), re.S)[0]
    in_js = re.search(rf"const {js_list} = \[(.*?)\]", text_of("pyspa_wasm/spa.mjs"), re.S)[1]
    types = text_of("pyspa_wasm/spa.d.mts")
    in_types = re.search(rf"type {ts_type} =.*?;", types, re.S)[0]
    docstring = inspect.getdoc(function)
    if call == "DAYS":
        in_types += re.search(r"interface SunEvents \{.*?\}", types, re.S)[0]
        docstring += inspect.getdoc(pyspa_wasm.SunEvents)
    has = {
        "wasm/spa.h": in_c != "no name",
        "wasm/interface/calls.h": f"BIT({in_c})" in table,
        "values.py": name in pyspa_wasm.Fields.__mro__[1].__annotations__,
        "spa.mjs": re.findall(r'"(\w+)"', in_js)[column : column + 1] == [name],
        "spa.d.mts": re.search(rf'"{name}"|\b{name}:', in_types),
        f"the docstring of {function.__name__}": re.search(rf"\b{name}\b", docstring),
        f"docs/{page}": f"`{name}`" in text_of(f"docs/{page}"),
    }
    return [place for place, found in has.items() if not found]


@pytest.mark.parametrize("call", PLACES)
def test_every_copy_has_every_field(call):
    fields = getattr(exports, call).fields
    lacking = {name: places_that_lack(call, name, field.column) for name, field in fields.items()}
    assert {name: places for name, places in lacking.items() if places} == {}


def test_a_field_that_is_only_declared_is_missed_in_every_copy():
    assert len(places_that_lack("SUNLIGHT", "moonlight", 15)) == 7


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize("call", [*PLACES, "ALMANAC"])
def test_python_and_the_kernel_agree_on_what_a_call_reads_and_writes(call, tmp_path):
    export = getattr(exports, call)
    slots = [abi.INPUTS.index(name) for name in ("ticks", "shift_ns", *export.numbers)]
    assert slots == sorted(slots)
    reals = [f.column for f in export.fields.values() if f.dtype == "f8"]
    wholes = [f.column for f in export.fields.values() if f.dtype != "f8"]
    source = f"""
        #include <stdio.h>
        #include "interface/calls.h"
        int main(void) {{ printf("%u %u %u", {call}.inputs, {call}.reals, {call}.wholes); }}
    """
    command = ["cc", "-w", f"-I{ROOT / 'wasm'}", "-xc", "-", "-o", tmp_path / "masks"]
    subprocess.run(command, input=source, text=True, check=True)
    masks = map(int, subprocess.check_output([tmp_path / "masks"]).split())
    assert list(masks) == [sum(1 << bit for bit in bits) for bits in (slots, reals, wholes)]
