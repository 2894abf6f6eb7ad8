"""What commands print, and how they end."""

from __future__ import annotations

import contextlib
import io
import json
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from shopwright.tables.faults import InputError

if TYPE_CHECKING:
    from rich.console import Console

BROKEN_RULES, BAD_INPUT, INTERRUPTED = 1, 2, 130
EXIT_CODES = {"optimal": 0, "feasible": 0, "error": BAD_INPUT, "infeasible": 3, "no_plan": 4}


def console(stderr: bool = False) -> Console:
    from rich.console import Console

    made = Console(stderr=stderr, highlight=False, markup=False, emoji=False)
    if not made.is_terminal:  # a pipe or a log has no edge at which to fold a name
        made.width = 400
    return made


def tell(text: object, style: str = "") -> None:
    """A remark on standard error, where it cannot disturb `--json`."""
    from shopwright.report.terminal import say

    say(console(stderr=True), text, style)


def tell_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        tell(f"Notice: {notice}", "yellow")


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, default=str))


@contextlib.contextmanager
def command(as_json: bool = False) -> Iterator[None]:
    """Turns what a user can put right into a message and an exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        tell("Stopped.")
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        _refuse(
            InputError(f"{error.filename or 'A file'} cannot be used: {error.strerror or error}."), as_json
        )
    except InputError as error:
        _refuse(error, as_json)


def write_or_keep(write: Callable[[Path], None], path: Path) -> bool:
    """Write to `path`, or failing that to a temporary folder, so that no solve is lost. True if to `path`."""
    try:
        write(path)
    except (OSError, InputError) as error:
        tell(f"Could not write {path}: {getattr(error, 'strerror', None) or error}", "bold red")
    else:
        tell(f"Wrote {path}")
        return True
    for folder in (None, Path.home()):
        with contextlib.suppress(OSError, InputError):
            kept = Path(tempfile.mkdtemp(prefix="shopwright-", dir=folder)) / path.name
            write(kept)
            tell(f"Kept it as {kept}", "bold")
            break
    return False


def _refuse(error: InputError, as_json: bool) -> None:
    if as_json:
        print_json(
            {"format": 1, "errors": [vars(fault) for fault in error.faults], "more_errors": error.more}
        )
    for line in str(error).splitlines():
        tell(line, "red")
    raise typer.Exit(BAD_INPUT)
