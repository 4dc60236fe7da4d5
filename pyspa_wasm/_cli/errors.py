"""How the command line ends when something is wrong: one line, and no traceback."""

from __future__ import annotations

import errno
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from pyspa_wasm._files.stops import LacksFlag
from pyspa_wasm.errors import SpaRuntimeError


class _OneLine(click.ClickException):
    def __init__(self, message: str, exit_code: int = 1) -> None:
        super().__init__(" ".join(message.split()))
        self.exit_code = exit_code  # type: ignore[misc]


def note(text: object, *_: object) -> None:
    """A remark for the user, kept out of the results."""
    click.echo(str(text), err=True)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = note  # type: ignore[assignment]
            yield
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        raise _OneLine(error.format_message(), error.exit_code) from None
    except LacksFlag as error:
        raise _OneLine(str(error), click.UsageError.exit_code) from None
    except OSError as error:
        is_windows_pipe = sys.platform == "win32" and error.errno == errno.EINVAL
        if isinstance(error, BrokenPipeError) or (is_windows_pipe and not error.filename):
            # The reader has what it wanted. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(0)
        place = f"{error.filename}: " if error.filename else ""
        raise _OneLine(f"{place}{error.strerror or error}") from None
    except (ValueError, ImportError, MemoryError, SpaRuntimeError) as error:
        raise _OneLine(str(error) or "Out of memory.") from None


class PlainErrorGroup(click.Group):
    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with _plain_errors():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with _plain_errors():
            return super().invoke(ctx)
