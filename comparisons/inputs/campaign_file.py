"""The campaign file. docs/campaigns.md lists its keys."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import Any

from comparisons.databank.format import FILE_NAME
from comparisons.errors import CampaignError
from comparisons.inputs.campaign import INTENSITIES, PUSHOVER_KEYS, Campaign
from comparisons.inputs.frame_files import CAMPAIGN_TABLES, entries_of_tables
from comparisons.inputs.given_results import RESULTS_KEYS, results_of_table
from comparisons.inputs.ida import Ida
from comparisons.inputs.record_tables import RECORD_KEYS, records_of_table
from comparisons.inputs.stored_campaign import stored_campaign
from comparisons.inputs.target import TARGET_KEYS, target_of_table
from comparisons.inputs.toml_files import read_toml, table_list
from frames.errors import nearest
from frames.files.left_out import set_apart
from records import RecordError

_SETTINGS = {
    "analysis": (
        *("kinds", *INTENSITIES, "engine", "audit"),
        *("seed", "collapse_drift", "time_limit_s", "refine"),
    ),
    "pushover": PUSHOVER_KEYS,
    "ida": tuple(field.name for field in fields(Ida)),
    "target": TARGET_KEYS,
    "results": RESULTS_KEYS,
}


def load_campaign(path: str | PathLike[str]) -> Campaign:
    """Read a campaign file, with its frames and records. Its paths are relative to it.

    Given a results folder, it rebuilds the campaign that was last run there.
    """
    path = Path(path)
    if path.name == FILE_NAME or (path / FILE_NAME).is_file():
        return stored_campaign(path)
    document = read_toml(path)
    with _within(str(path)):
        if "frames" not in document and document.keys() & {
            "columns",
            "generic",
            "sized",
            "designed",
            "catalog",
        }:
            raise CampaignError("a campaign needs the line [[frames]] above the keys of each frame")
        _check_keys(document, CAMPAIGN_TABLES)
    settings = {name: _settings(document, name, path) for name in _SETTINGS}
    with _within(f"{path}: [ida]"):
        ida = Ida(**settings["ida"]) if "ida" in document else None
    with _within(f"{path}: [target]"):
        target = target_of_table(settings["target"], path.parent) if "target" in document else None
    frames, left_out = set_apart(entries_of_tables(document.get("frames"), path))
    with _within(f"{path}: [results]"):
        results = (
            results_of_table(settings["results"], path.parent) if "results" in document else {}
        )
    records = []
    for number, table in enumerate(table_list(document.get("records"), "records", path), 1):
        with _within(f"{path}: [[records]] table {number}"):
            _check_keys(table, RECORD_KEYS)
            records += records_of_table(table, path.parent)
    with _within(str(path)):
        return Campaign(
            frames,
            records,
            ida=ida,
            target=target,
            pushover=settings["pushover"],
            name=path.stem,
            left_out=left_out,
            **results,
            **settings["analysis"],
        )


def _settings(document: dict[str, Any], name: str, path: Path) -> dict[str, Any]:
    table = document.get(name, {})
    with _within(f"{path}: [{name}]"):
        if not isinstance(table, dict):
            raise CampaignError(f"this is one table: put its keys under a single line [{name}]")
        _check_keys(table, _SETTINGS[name])
        for key in INTENSITIES:
            if table.get(key) == []:
                raise CampaignError(f"{key} is empty: give at least one value, or leave it out")
    return table


def _check_keys(table: dict[str, Any], known: Sequence[str]) -> None:
    for key in table:
        if key in known:
            continue
        homes = [name for name, keys in _SETTINGS.items() if key in keys]
        if homes:
            hint = f"It belongs under [{homes[0]}]"
        elif near := nearest(key, known):
            hint = f"Did you mean {near!r}?"
        else:
            hint = f"The keys are {', '.join(known)}"
        raise CampaignError(f"unknown key {key!r}. {hint}")


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except (CampaignError, RecordError) as error:
        raise type(error)(f"{place}: {error}") from None
