"""The records that one [[records]] table names."""

import glob
import unicodedata
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import islice
from pathlib import Path
from typing import Any

from comparisons.errors import CampaignError
from comparisons.inputs.names import some
from comparisons.inputs.toml_files import typed_path
from comparisons.inputs.values import check_choice, positive
from frames.checks import variables
from frames.errors import FrameError, nearest
from records import Pulse, Record, read_manifest, read_records, suite
from records.earthquakes import with_typed_earthquake
from records.files.search_report import warn_of_reports_beside
from records.limits import MAX_FILES

SOURCES = ("suite", "files", "manifest")
RECORD_KEYS = (
    *(*SOURCES, "select", "exclude", "components"),
    *("dt_s", "units", "layout", "earthquake", "tp_s", "vp_m_s", "tags"),
)
_COMPONENTS = {"horizontal": (False,), "vertical": (True,), "all": (False, True)}


def records_of_table(table: dict[str, Any], folder: Path) -> list[Record]:
    records = _pick(_read(table, folder), table)
    if "earthquake" in table:
        records = [with_typed_earthquake(r, _text(table, "earthquake")) for r in records]
    if "tp_s" in table or "vp_m_s" in table:
        records = [_with_pulse(records, table)]
    if "tags" in table:
        try:
            tags = dict(variables(table["tags"]))
        except FrameError as error:
            raise CampaignError(f"tags: {error}") from None
        records = [replace(record, tags=tags) for record in records]
    return records


def _read(table: dict[str, Any], folder: Path) -> list[Record]:
    sources = [key for key in SOURCES if key in table]
    if len(sources) != 1:
        raise CampaignError("give one of suite, files and manifest, and only one in a table")
    source = sources[0]
    entries = _texts(table, source)
    if source == "files":
        dt = positive("dt_s", table["dt_s"], 10) if "dt_s" in table else None
        units = _text(table, "units") if "units" in table else None
        paths = dict.fromkeys(path for entry in entries for path in _matches(entry, folder))
        layout = _text(table, "layout") if "layout" in table else None
        warn_of_reports_beside(paths)
        return [r for path in paths for r in read_records(path, dt=dt, units=units, layout=layout)]
    if stray := table.keys() & {"dt_s", "units", "layout"}:
        raise CampaignError(f"{min(stray)} goes with files: a {source} gives its own")
    if source == "suite":
        return [record for name in entries for record in suite(name)]
    return [record for entry in entries for record in read_manifest(typed_path(entry, folder))]


def _matches(pattern: str, folder: Path) -> list[Path]:
    path = typed_path(pattern, folder)
    # macOS and Windows spell an accented letter in different ways.
    spellings = [pattern, *(unicodedata.normalize(form, pattern) for form in ("NFC", "NFD"))]
    for spelling in dict.fromkeys(spellings):
        try:
            if (exact := typed_path(spelling, folder)).exists():
                return [exact]
        except OSError as error:
            raise CampaignError(f"files = {pattern!r:.200}: {error.strerror}") from None
        # The folder's own name may hold brackets, so it is kept out of the pattern.
        relative = str(typed_path(spelling, Path()))
        found = glob.iglob(relative, root_dir=folder, recursive=True)  # noqa: PTH207
        paths = sorted(folder / name for name in islice(found, MAX_FILES + 1))
        if len(paths) > MAX_FILES:
            raise CampaignError(f"files = {pattern!r} matches more than {MAX_FILES:,} files")
        if paths:
            # Beside files, folders are not what "*" or "**" is after.
            return [match for match in paths if match.is_file()] or paths
    raise CampaignError(f"files = {pattern!r}: there is no {path.absolute()}. {_hint(path)}")


def _hint(path: Path) -> str:
    names = [entry.name for entry in islice(path.parent.glob("*"), MAX_FILES)]
    alike = [name for name in names if fnmatchcase(name.lower(), path.name.lower())]
    if alike:
        return f"Capitals count: the folder holds {alike[0]!r}"
    if near := nearest(path.name, names, cutoff=0.8):
        return f"Did you mean {near!r}?"
    return "Paths are relative to the campaign file"


def _pick(records: list[Record], table: dict[str, Any]) -> list[Record]:
    components = table.get("components", "horizontal")
    check_choice("components", components, tuple(_COMPONENTS))
    records = [record for record in records if record.vertical in _COMPONENTS[components]]
    if not records:
        raise CampaignError(f'it holds no {components} component. Set components = "all"')
    chosen = _named(records, table, "select") if "select" in table else set(records)
    if "exclude" in table:
        chosen -= _named(records, table, "exclude")
    if not chosen:
        raise CampaignError("exclude leaves no record")
    return [record for record in records if record in chosen]


def _named(records: list[Record], table: dict[str, Any], key: str) -> set[Record]:
    found = set()
    for pattern in _texts(table, key):
        matches = [
            record
            for record in records
            if record.name == pattern or fnmatchcase(record.name.lower(), pattern.lower())
        ]
        if not matches:
            names = [record.name for record in records]
            near = nearest(pattern, names)
            hint = f"Did you mean {near!r}?" if near else f"The names are {some(names)}"
            raise CampaignError(f"{key} = {pattern!r} matches no record. {hint}")
        found.update(matches)
    return found


def _with_pulse(records: list[Record], table: dict[str, Any]) -> Record:
    if not {"tp_s", "vp_m_s"} <= table.keys():
        raise CampaignError("a pulse given by hand needs both tp_s and vp_m_s")
    if len(records) > 1:
        raise CampaignError(
            f"tp_s and vp_m_s describe one record, but this table has {len(records)}: "
            f"{some([record.name for record in records])}. Pick one with select, or use a manifest"
        )
    pulse = Pulse(positive("tp_s", table["tp_s"], 100), positive("vp_m_s", table["vp_m_s"], 20))
    return records[0].with_pulse(pulse)


def _text(table: dict[str, Any], key: str) -> str:
    if not isinstance(table[key], str):
        raise CampaignError(f"{key} must be text in quotes, not {table[key]!r}")
    return str(table[key]).strip()


def _texts(table: dict[str, Any], key: str) -> list[str]:
    values = table[key] if isinstance(table[key], list) else [table[key]]
    if not values or not all(isinstance(value, str) for value in values):
        raise CampaignError(f"{key} must be text in quotes, or a list of such, not {table[key]!r}")
    return values
