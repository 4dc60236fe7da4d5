"""The examples of the README and docs/. Blocks marked sh set up or check a machine: .ci/run."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

import pyspa_wasm
from support import ROOT, SOLAR_SPA, needs_node, needs_nrel

SITE_INDEX = ROOT / "docs" / "index.md"  # it holds only Sphinx's directives
MANUAL = sorted(set((ROOT / "docs").glob("*.md")) - {SITE_INDEX})
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


def examples(language):
    """For each page that has any, its blocks in that language as one text."""
    for page in PAGES:
        if text := "\n".join(code for kind, code in blocks(page) if kind == language):
            yield pytest.param(text, id=page.name, marks=[needs_nrel] * ("node_modules" in text))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if SOLAR_SPA.is_dir():
        shutil.copytree(SOLAR_SPA, tmp_path / "node_modules" / "solar-spa")


@pytest.mark.parametrize("text", list(examples("pycon")))
def test_python_examples(text):
    matplotlib.use("Agg")
    example = doctest.DocTestParser().get_doctest(text, {}, "page", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(example)
    assert failed == 0 < attempted


@pytest.mark.posix
@pytest.mark.parametrize("text", list(examples("console")))
def test_command_line_examples(text):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:[^$\n].*\n)*)", text, re.M):
        printed = subprocess.check_output(
            command, shell=True, stderr=subprocess.STDOUT, env=os.environ | {"PATH": path}
        ).decode()
        assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


@needs_node
@pytest.mark.parametrize("text", list(examples("js")))
def test_javascript_examples(text):
    for name in ("spa.mjs", "spa.wasm"):
        shutil.copy(ROOT / "pyspa_wasm" / name, name)
    Path("example.mjs").write_text(text, encoding="utf-8")
    printed = subprocess.check_output(["node", "example.mjs"], text=True)
    assert printed.splitlines() == re.findall(r"console\.log.*// (.*)", text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_block_is_of_a_kind_that_runs_and_every_link_leads_somewhere(page):
    of_spark = {"python"} if page.name == "tables.md" else set()  # .ci/spark.py runs it
    assert {kind for kind, _ in blocks(page)} <= {"pycon", "console", "js", "sh", *of_spark}
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page_and_the_manual_shows_every_example():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in MANUAL if f"(docs/{page.name})" not in readme] == []
    shown = (ROOT / "docs" / "examples.md").read_text(encoding="utf-8")
    scripts = {script.stem for script in (ROOT / "examples").glob("*.py")}
    assert set(re.findall(r"\(\.\./examples/(\w+)\.py\)", shown)) == scripts
    assert set(re.findall(r"\(images/(\w+)\.png\)", shown)) == scripts


def test_the_reference_has_every_public_function_and_class():
    reference = (ROOT / "docs" / "reference.rst").read_text(encoding="utf-8")
    names = {name for name in pyspa_wasm.__all__ if callable(getattr(pyspa_wasm, name))}
    assert set(re.findall(r"auto(?:function|class|exception):: (\w+)", reference)) == names
