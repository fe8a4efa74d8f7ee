"""The one place that writes outputs: a set whole or not at all, and never over an input."""

import errno
import os
import re
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from comparisons.errors import CampaignError, RunError
from records.files.ledger import was_read

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_ONCE = 10_000
_DRAFT = re.compile(r"\..+\.\d+\.tmp")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
# The open set: each path with the draft that will take its place, or None if it is to go.
_pending: ContextVar[dict[Path, Path | None] | None] = ContextVar("pending", default=None)


def check_outputs(folder: Path, names: Iterable[str] = ()) -> None:
    """Refuse, before any work, a folder that cannot be made or names that would replace inputs.

    Every write is checked again, so a name that is left out here costs time, but never a file.
    """
    for name in names:
        _refuse_input(folder / name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from None


@contextmanager
def together() -> Iterator[dict[Path, Path | None]]:
    """What is written or removed inside takes effect at the end, or not at all. Sets may nest."""
    if (changes := _pending.get()) is not None:
        yield changes
        return
    changes = {}
    token = _pending.set(changes)
    try:
        yield changes
        _exchange(changes)
    finally:
        _pending.reset(token)
        _discard(changes.values())


def remove_output(path: Path) -> None:
    """Delete an earlier run's file, which would pass for this one's.

    An input is left alone, and so is a file that the open set writes.
    """
    if path.is_file() and not was_read(path):
        with together() as changes:
            changes.setdefault(path, None)


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace `path` with `content` in one step, making its folder if need be."""
    with _replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def expect(path: Path) -> None:
    """Count a file among the open set's before it is written or adopted."""
    with together() as changes:
        changes[path] = hidden(path, "new")


def adopt(draft: Path, path: Path) -> None:
    """Let a finished file on the same disk take the place of `path`."""
    _refuse_input(path)
    with together() as changes:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            changes[path] = draft.replace(hidden(path, "new"))
        except OSError as error:
            raise unwritable(path, error) from None


def write_csv(
    table: "pd.DataFrame | Iterable[pd.DataFrame]", path: Path, rounded: Collection[str] = ()
) -> None:
    """Write a table, or its parts in turn, without the index. Missing values are empty cells.

    Numbers keep every digit, except that the `rounded` columns keep eight. Text that a spreadsheet
    would run as a formula gets a leading apostrophe.
    """
    parts: Iterable[Any] = [table] if hasattr(table, "columns") else table
    with _replacing(path) as file:
        for number, part in enumerate(parts):
            if number == 0:
                file.write((",".join(map(_cell, part.columns)) + "\n").encode())
            for start in range(0, len(part), _ROWS_AT_ONCE):
                rows = part.iloc[start : start + _ROWS_AT_ONCE]
                columns = [
                    (_rounded if name in rounded else _cells)(column)
                    for name, column in rows.items()
                ]
                lines = map(",".join, zip(*columns, strict=True))
                file.write(("\n".join(lines) + "\n").encode(errors="replace"))


def write_parquet(parts: "Iterable[pd.DataFrame]", path: Path) -> None:
    """Write the parts of a table, of which there is at least one. Nothing is rounded."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    tables = (pa.Table.from_pandas(part, preserve_index=False) for part in parts)
    first = next(tables)
    with _replacing(path) as file, pq.ParquetWriter(file, first.schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table.cast(first.schema))


def _cells(column: "pd.Series") -> list[str]:
    # Each distinct value is formatted once, which is several times quicker than DataFrame.to_csv.
    codes, values = column.factorize()
    texts = [*map(repr if values.dtype.kind in "fiub" else _cell, values.tolist()), ""]
    return np.array(texts, dtype=object)[codes].tolist()


def _rounded(column: "pd.Series") -> list[str]:
    return ("%.8g," * len(column) % tuple(column.tolist())).replace("nan", "").split(",")[:-1]


def _cell(value: object) -> str:
    text = str(value)
    if isinstance(value, str) and _FORMULA.match(text):
        text = f"'{text}"
    # A semicolon splits cells too, in spreadsheets set to a decimal comma.
    return '"' + text.replace('"', '""') + '"' if re.search('[",;\t\r\n]', text) else text


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    _refuse_input(path)
    with together() as changes:
        draft = changes[path] = hidden(path, "new")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                yield file
        except BaseException as error:
            _discard([changes.pop(path)])
            if isinstance(error, OSError):
                raise unwritable(path, error) from None
            raise


def _refuse_input(path: Path) -> None:
    if was_read(path):
        raise CampaignError(
            f"{path} is one of the inputs, and an output of the same name would replace it. "
            "Give --out another folder, or rename the file"
        )


def _exchange(changes: dict[Path, Path | None]) -> None:
    """Every old file steps aside before a new one comes, so that even a kill never mixes them."""
    aside = {path: hidden(path, "old") for path in changes if path.is_file()}
    moves = [(path, path, old) for path, old in aside.items()]
    moves += [(path, draft, path) for path, draft in changes.items() if draft]
    done: list[tuple[Path, Path]] = []
    try:
        for path, source, target in moves:
            done.append((source, target))
            try:
                source.replace(target)
            except OSError as error:
                done.pop()
                raise RunError(
                    f"{path} cannot be replaced ({error.strerror}), so no file was. If a "
                    "spreadsheet or another program has it open, close it there and run the "
                    "same command again"
                ) from None
    except BaseException:
        for source, target in reversed(done):
            with suppress(OSError):
                target.replace(source)
        raise
    _discard(aside.values())


def hidden(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{role}.{os.getpid()}.tmp")


def _discard(paths: Iterable[Path | None]) -> None:
    for path in filter(None, paths):
        with suppress(OSError):
            path.unlink()


def unwritable(path: Path, error: OSError) -> RunError:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    fix = (
        "The disk is full: free some space and run the same command again"
        if full
        else "Choose a folder that you may write to"
    )
    return RunError(f"{path} cannot be written ({error.strerror}). {fix}")


def remove_drafts(folder: Path) -> None:
    """Delete the half-written files that a killed run left."""
    found = [*folder.glob(".*.tmp"), *folder.glob("figures/.*.tmp")]
    for path in (path for path in found if _DRAFT.fullmatch(path.name)):
        shutil.rmtree(path, ignore_errors=True)  # a worker's drafts lie in a folder
        _discard([path])


def file_stem(name: str, taken: set[str]) -> str:
    """A frame's name as a file's, unlike those in `taken`, to which it is added."""
    stem = plain = re.sub(r"[^\w.-]+", "_", name).strip("._")[:100] or "frame"
    number = 1
    while stem.casefold() in taken:
        number += 1
        stem = f"{plain}_{number}"
    taken.add(stem.casefold())
    return stem
