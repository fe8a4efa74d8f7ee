"""The `storydrift` command: its subcommands, and how failures become exit codes."""

import atexit
import gc
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

import storydrift
from storydrift.plain_values import PlainCommand, PlainGroup
from storydrift.terminal.console import err

COMMANDS = (
    "run",
    "report",
    "estimate",
    "inventory",
    "history",
    "pushover",
    "collapse",
    "record",
    "spectrum",
    "validate",
    "fit",
    "reproduce",
    "methods",
    "frames",
    "export",
    "doctor",
)
BAD_INPUT, FAILURE = 2, 1
OUT_OF_MEMORY = "memory ran out. Try shorter records, a smaller --refine or fewer --jobs"


def _print_version(wanted: bool) -> None:
    if wanted:
        print(storydrift.__version__)
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Find out how far a quick story drift formula can be trusted."""


def _app_of(commands: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        cls=PlainGroup,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for name in commands:
        module = importlib.import_module(f"storydrift.commands.{name}")
        app.command(name, cls=PlainCommand)(module.command)
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command. `main` loads only the one that is asked for."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _app_of(COMMANDS)


def _exit_code(error: Exception) -> int | None:
    """The exit code of a foreseen failure, or None for a defect, which keeps its traceback."""
    from analyses import EngineError
    from comparisons.errors import CampaignError, RunError
    from frames import FrameError
    from records.errors import RecordError

    if isinstance(error, CampaignError | FrameError | RecordError):
        return BAD_INPUT
    if isinstance(error, EngineError | RunError | OSError | MemoryError):
        return FAILURE
    return None


def _mute_farewell() -> None:
    # OpenSees prints "Process 0 Terminating" as it is unloaded, after Python's last line.
    if "openseespy" in sys.modules:
        sys.stderr.flush()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def _usual_garbage_threshold(*_: object) -> None:
    gc.set_threshold(50_000, 2, 5)


def main() -> None:
    atexit.register(_mute_farewell)
    # Imports make many objects and no garbage, so a short command ends before the first search.
    gc.set_threshold(400_000)
    if _usual_garbage_threshold not in gc.callbacks:
        gc.callbacks.append(_usual_garbage_threshold)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):  # a console that lacks ρ must not stop a command
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    warnings.showwarning = lambda message, *_, **__: err.print(f"warning: {message}")
    try:
        asked = [word for word in sys.argv[1:2] if word in COMMANDS]
        _app_of(asked or COMMANDS)(prog_name="storydrift")
    except Exception as error:
        code = _exit_code(error)
        if code is None:
            raise
        err.print(f"error: {OUT_OF_MEMORY if isinstance(error, MemoryError) else error}")
        sys.exit(code)
