"""TOML files as people save them, and frames from a file or the catalog."""

import re
import tomllib
import warnings
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from comparisons.errors import CampaignError
from frames import Frame, FrameError, catalog, frames_from_table
from records import Record
from records.text import decode_typed

MAX_TOML_BYTES = 5 * 2**20
MAX_FRAMES = 20_000

Named = TypeVar("Named", Frame, Record)

_QUOTED_BACKSLASH = re.compile(r'"([^"\n]*\\[^"\n]*)"')
_ESCAPES = {"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r"}


def read_toml(path: Path) -> dict[str, Any]:
    """The file's tables, whatever its encoding and line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TOML_BYTES + 1)
    except FileNotFoundError:
        raise CampaignError(f"{path}: there is no such file") from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise CampaignError(f"{path}: cannot be read as a TOML file: {reason}") from None
    if len(data) > MAX_TOML_BYTES:
        raise CampaignError(f"{path}: a TOML file may hold at most {MAX_TOML_BYTES // 2**20} MB")
    text = decode_typed(data, path)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise CampaignError(f"{path}: {_explain(str(error), text)}") from None
    except RecursionError:
        raise CampaignError(f"{path}: not valid TOML: its lists are nested too deeply") from None


def _explain(error: str, text: str) -> str:
    place = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    message = f"not valid TOML: {error}: {line.strip()[:200]}"
    if quoted := _QUOTED_BACKSLASH.search(line):
        return f"{message}\n{_backslash_fix(quoted[1])}"
    if re.search("[“”„‘’]", line):
        return f'{message}\nType plain quotes (") in place of the curly ones'
    if re.search(r"=\s*-?\d+,\d+\s*(#|$)", line):
        return f"{message}\nWrite decimals with a point, as in 3.5, and lists in [brackets]"
    if re.search("[\u00a0\u202f\u200b]", line):
        return f"{message}\nThe line holds a no-break or invisible space: type a plain one"
    return message


def _backslash_fix(typed: str) -> str:
    forward = re.sub(r"\\\\?", "/", typed)
    return (
        "Between double quotes a backslash starts an escape. "
        f"Write \"{forward}\", or use single quotes: '{typed}'"
    )


def typed_path(text: str, folder: Path) -> Path:
    """A path from a file in `folder`, with either kind of slash."""
    if any(character in text for character in _ESCAPES):  # "motions\new" is valid TOML
        typed = text.translate(str.maketrans(_ESCAPES))
        raise CampaignError(f'the path "{typed}" cannot be meant as typed. {_backslash_fix(typed)}')
    if "\0" in text or not text.strip():
        raise CampaignError(f"{text!r} is not a path")
    path = Path(text.strip().replace("\\", "/"))
    return path.expanduser() if path.parts[:1] == ("~",) else folder / path


def load_frames(source: str | PathLike[str]) -> list[Frame]:
    """The frames of a frame file or a campaign file, or those that a catalog name or glob picks."""
    path = Path(source)
    if not (isinstance(source, PathLike) or path.suffix.lower() == ".toml" or path.is_file()):
        return catalog(str(source))
    document = read_toml(path)
    if "frames" in document:
        stray = set(document) - {"frames", "records", "analysis", "pushover", "ida"}
        if stray:
            raise CampaignError(f"{path}: move {min(stray)!r} into the [[frames]] table it is for")
        return distinct_frames(frames_of_tables(document["frames"], path))
    return _frames_of_frame_file(document, path)


def _frames_of_frame_file(document: dict[str, Any], path: Path) -> list[Frame]:
    if not document:
        raise CampaignError(f"{path}: the file describes no frame")
    if not document.keys() & {"name", "generic", "sized", "catalog"}:
        document["name"] = path.stem
    try:
        return distinct_frames(frames_from_table(document))
    except FrameError as error:
        raise FrameError(f"{path}: {error}") from None


def frames_of_tables(tables: object, path: Path) -> list[Frame]:
    frames: list[Frame] = []
    for number, table in enumerate(table_list(tables, "frames", path), 1):
        try:
            frames += _linked_frames(table, path) if "file" in table else frames_from_table(table)
        except (CampaignError, FrameError) as error:
            raise type(error)(f"{path}: [[frames]] table {number}: {error}") from None
        if len(frames) > MAX_FRAMES:
            raise CampaignError(f"{path}: more than {MAX_FRAMES:,} frames. Split the campaign")
    return frames


def _linked_frames(table: dict[str, Any], path: Path) -> list[Frame]:
    """The frames of the frame file that a table of the file at `path` names."""
    if len(table) > 1 or not isinstance(table["file"], str):
        raise CampaignError('give one path and no other key, as in file = "office.toml"')
    linked = typed_path(table["file"], path.parent)
    document = read_toml(linked)
    if "frames" in document:
        raise CampaignError(
            f"{linked} has [[frames]] tables of its own: copy them here, or name a frame file"
        )
    return _frames_of_frame_file(document, linked)


def table_list(tables: object, name: str, path: Path) -> list[dict[str, Any]]:
    """The [[name]] tables. A single [name] table means the same."""
    listed = [tables] if isinstance(tables, dict) else tables
    if not (listed and isinstance(listed, list) and all(isinstance(t, dict) for t in listed)):
        raise CampaignError(f"{path}: give at least one table of {name}, under a line [[{name}]]")
    return listed


def distinct_frames(frames: Iterable[Frame]) -> list[Frame]:
    return _distinct(frames, "frame", lambda frame: frame)


def distinct_records(records: Iterable[Record]) -> list[Record]:
    return _distinct(records, "record", lambda record: (record.digest, str(record.stated_pulse)))


def _distinct(
    items: Iterable[Named], noun: str, content: Callable[[Named], Hashable]
) -> list[Named]:
    """Number the items that share a name, and drop plain repeats, which would count twice."""
    listed = list(items)
    taken = {item.name for item in listed}
    seen: dict[str, set[Hashable]] = {}
    kept, repeated, renamed = [], [], []
    for item in listed:
        namesakes = seen.setdefault(item.name, set())
        if content(item) in namesakes:
            repeated.append(item.name)
            continue
        namesakes.add(content(item))
        if (number := len(namesakes)) > 1:
            while (name := f"{item.name} ({number})") in taken:
                number += 1
            taken.add(name)
            renamed.append(name)
            item = replace(item, name=name)
        kept.append(item)
    if repeated:
        warnings.warn(f"a {noun} listed twice is used once: {some(repeated)}", stacklevel=2)
    if renamed:
        warnings.warn(f"{noun}s that share a name are numbered: {some(renamed)}", stacklevel=2)
    return kept


def some(names: list[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
