"""Builds the manual as a site: sphinx-build --fail-on-warning docs build/manual"""

import re
from typing import Any

import pyspa_wasm

project = "pyspa-wasm"
release = pyspa_wasm.__version__
author = "The pyspa-wasm contributors"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3
smartquotes = False  # quoted values must be safe to copy
default_role = "code"  # docstrings mark code with single backticks, as Markdown does

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the hints name private aliases, and each argument is described anyway
autodoc_inherit_docstrings = False
napoleon_use_ivar = True

# A line that holds only a link to an example, such as [examples/house.py](../examples/house.py).
LINK_TO_A_SCRIPT = re.compile(r"^\[.*\]\((\.\./examples/\w+\.py)\)$", re.MULTILINE)


def show_scripts(app: Any, page: str, source: list[str]) -> None:
    """The site shows each script below its link. Plain Markdown has no way to include a file."""
    source[0] = LINK_TO_A_SCRIPT.sub(r"\g<0>\n\n```{literalinclude} \1\n```", source[0])


def setup(app: Any) -> None:
    app.connect("source-read", show_scripts)
