"""A pytest plugin that records each run of the command line on a file, as a release makes it."""

import os
import pickle
from pathlib import Path
from typing import Any

from click.testing import CliRunner

_FLAGS_OF_FILES = ("--input", "-i", "--skyline")
_invoke: Any = CliRunner.invoke


def _recording(runner: Any, program: Any, arguments: Any, stdin: Any = None, **how: Any) -> Any:
    places = [place + 1 for place, flag in enumerate(arguments[:-1]) if flag in _FLAGS_OF_FILES]
    files = {p: Path(arguments[p]).read_bytes() for p in places if Path(arguments[p]).is_file()}
    result = _invoke(runner, program, arguments, stdin, **how)
    is_printed = not {"-o", "--output"} & set(arguments)
    if places and is_printed and result.exit_code == 0:
        test = os.environ["PYTEST_CURRENT_TEST"].removesuffix(" (call)").rpartition("/")[2]
        with Path(os.environ["RECORDS"], str(os.getpid())).open("ab") as records:
            pickle.dump((test, arguments, files, stdin, result.stdout_bytes), records)
    return result


CliRunner.invoke = _recording  # type: ignore[assignment, method-assign]
