"""Runs pytest within Pyodide, for .ci/pyodide.sh, against the installed wheel."""

import os
import sys

import pytest

os.environ["PYSPA_FORBID_SKIPS"] = "1"
sys.path[:] = filter(None, sys.path)  # or the checkout would stand in for the wheel
options = ["-p", "no:cacheprovider", "-p", "no:faulthandler", "--capture=sys", "-m", "not native"]
sys.exit(pytest.main([*options, *sys.argv[1:]]))
