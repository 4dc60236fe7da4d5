import ctypes
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import wasmtime

import kernel_build
from pyspa_wasm import SpaRuntimeError, init, position, spa
from pyspa_wasm._runtime import engine, pool, raw_call, wasmtime_kernel
from support import ROOT, assert_same_bits, run_python

WHEN = "2025-06-21T12:00Z"
EXPORTS = """(module
    (func (export "seven") (result i32) i32.const 7)
    (func (export "trap") (result i32) unreachable)
    (func (export "other") (param f64) (result i32) i32.const 7))"""


@pytest.fixture
def unstarted(monkeypatch):
    monkeypatch.setattr(wasmtime_kernel, "_compiled", {})
    pool.idle.clear()
    yield
    pool.idle.clear()


def change_internals(monkeypatch):
    entry = wasmtime._ffi.dll.wasmtime_func_call_unchecked
    monkeypatch.setattr(entry, "argtypes", [ctypes.c_int])


def test_imports_are_lazy():
    loaded = run_python("""
        import sys, pyspa_wasm
        print("wasmtime" in sys.modules, "numpy" in sys.modules)
        pyspa_wasm.spa_formatted("2025-06-21T12:00", 40, -74, timezone="America/New_York")
        print("wasmtime" in sys.modules, "numpy" in sys.modules)
    """)
    assert loaded.split() == ["False", "False", "True", "False"]


def test_a_failed_init_can_be_retried(unstarted, monkeypatch, tmp_path):
    monkeypatch.setattr(engine, "MODULE_PATH", tmp_path / "spa.wasm")
    with pytest.raises(SpaRuntimeError, match="Reinstall"):
        init()
    shutil.copy(kernel_build.MODULE, tmp_path)
    init()
    init()
    assert len(pool.idle) == 1


def test_threads_get_their_own_answers():
    latitudes = list(range(-90, 91)) * 20
    with ThreadPoolExecutor(8) as threads:
        zeniths = list(threads.map(lambda latitude: spa(WHEN, latitude, 0).zenith, latitudes))
    assert zeniths == position(WHEN, latitudes, 0).zenith.tolist()


def test_the_raw_route_is_taken(unstarted, monkeypatch):
    monkeypatch.delattr(wasmtime.Func, "__call__")
    assert spa(WHEN, 40, -74).zenith == position(WHEN, 40, -74).zenith


def test_the_public_route_gives_the_same_bits(monkeypatch, request):
    expected = spa(WHEN, 40, -74), position(WHEN, np.arange(90), 0)
    request.getfixturevalue("unstarted")
    change_internals(monkeypatch)
    assert pool.borrow().run_single.func is raw_call._public_route
    assert spa(WHEN, 40, -74) == expected[0]
    assert_same_bits(position(WHEN, np.arange(90), 0), expected[1])


@pytest.mark.parametrize("route", ["raw", "public"])
def test_traps_and_signatures_on_both_routes(route, monkeypatch):
    if route == "public":
        change_internals(monkeypatch)
    store = wasmtime.Store(wasmtime.Engine(engine.configuration(compact=False)))
    exports = wasmtime.Instance(store, wasmtime.Module(store.engine, EXPORTS), []).exports(store)
    with pytest.raises(SpaRuntimeError, match="unreachable"):
        raw_call.bind(store, exports["trap"], brief=False)()
    with pytest.raises(SpaRuntimeError, match="does not match"):
        raw_call.bind(store, exports["other"], brief=True)
    assert raw_call.bind(store, exports["seven"], brief=True)() == 7


def test_the_module_imports_nothing_and_cannot_grow():
    _, module = engine.compile_kernel(compact=False)
    limits = next(e.type.limits for e in module.exports if e.name == "memory")
    assert (module.imports, limits.min) == ([], limits.max)


def test_the_module_was_built_from_these_sources():
    stamp = kernel_build.MODULE.read_bytes()[-36:-4]
    assert stamp == kernel_build.source_digest(), "run python emsdk-build/kernel_build.py"


def test_a_changed_source_makes_the_module_stale(tmp_path):
    for folder in ("wasm", "emsdk-build"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    assert kernel_build.source_digest(tmp_path) == kernel_build.source_digest()
    with open(tmp_path / "wasm/arithmetic/trig.h", "a") as file:
        file.write(" ")
    assert kernel_build.source_digest(tmp_path) != kernel_build.source_digest()
