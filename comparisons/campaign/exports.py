"""The tables of a campaign. They hold no times, so equal results give equal files."""

import warnings
from collections.abc import Callable, Collection, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from comparisons.campaign.demands import remove_old_demands, write_demands
from comparisons.databank.output_files import (
    expect,
    remove_output,
    together,
    write_csv,
    write_parquet,
)
from comparisons.databank.results import Results
from comparisons.databank.stored_rows import STORY_PEAKS
from comparisons.errors import CampaignError
from comparisons.inputs.values import check_choice
from comparisons.verdicts.target_check import target_checks
from records import G
from records.files.ledger import was_read

TABLES = (
    *("responses", "profiles", "story_peaks", "estimates", "records", "summary"),
    *("audit", "drift_check", "left_out", "demands"),
)
PARQUET = ("estimates.parquet", "profiles.parquet", "story_peaks.parquet")  # only on request
CASE = ["frame", "record", "scale", "analysis"]
_ROUNDED = {"estimates": ("estimate", "ratio"), "story_peaks": STORY_PEAKS}
_CASES_AT_ONCE = 2_000


def chosen_tables(tables: bool | Collection[str]) -> Collection[str]:
    if isinstance(tables, bool):
        return TABLES if tables else ()
    names = [tables] if isinstance(tables, str) else tables
    for name in names:
        check_choice("each of the tables", name, TABLES + PARQUET)
        if name in PARQUET and not find_spec("pyarrow"):
            raise CampaignError(f'{name} needs PyArrow: pip install "storydrift[parquet]"')
    return names


def write_tables(
    results: Results,
    folder: Path,
    names: Collection[str],
    summary: pd.DataFrame | None,
    later: Collection[str] = (),
) -> None:
    """Those that will join the open set of outputs `later` are only announced."""
    absent = {"audit": results.audit.empty, "drift_check": not results.provenance.get("target")}
    absent["left_out"] = results.left_out.empty
    for name in TABLES + PARQUET:
        path = _place(folder, name)
        sign = path / "index.csv" if name == "demands" else path
        if absent.get(name):
            remove_output(path)
        elif name in names and name not in later:
            write_table(results, folder, name, summary)
        elif name in names and path.suffix == ".csv":
            expect(path)  # the report links to it
        elif name not in names and sign.exists() and not was_read(sign):
            warnings.warn(f"{path} is left from an earlier run", stacklevel=3)


@together()
def write_table(
    results: Results, folder: Path, name: str, summary: pd.DataFrame | None = None
) -> None:
    makers: dict[str, Callable[[], Any]] = {
        "responses": lambda: results.responses.drop(columns="seconds"),
        "profiles": lambda: _profiles(results),
        "story_peaks": lambda: _by_case(results, results.story_peaks),
        "estimates": lambda: _by_case(
            results, lambda cases: results.estimates_between(cases.start, cases.stop)
        ),
        "records": lambda: _records(results),
        "summary": lambda: summary,
        "audit": lambda: results.audit,
        "drift_check": lambda: target_checks(results),
        "left_out": lambda: results.left_out,
    }
    path = _place(folder, name)
    if name == "demands":
        write_demands(results, path)
        remove_old_demands(path)
    elif name in PARQUET:
        write_parquet(makers[path.stem](), path)
    else:
        write_csv(makers[name](), path, _ROUNDED.get(name, ()))


def _place(folder: Path, name: str) -> Path:
    return folder / (name if name in ("demands", *PARQUET) else f"{name}.csv")


def _records(results: Results) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "record": record.name,
            "source": record.source,
            "earthquake": record.earthquake,
            "record_scale": record.scale,
            "dt_s": record.dt,
            "npts": record.npts,
            "pga_g": record.pga / G,
            "pgv_m_s": record.pgv,
            "tp_s": record.pulse.tp if record.pulse else np.nan,
            "vp_m_s": record.pulse.vp if record.pulse else np.nan,
            "digest": record.digest,
        }
        for record in results.records.values()
    )


def _profiles(results: Results) -> Iterator[pd.DataFrame]:
    names = results.responses[CASE].astype("category")
    for start in range(0, max(len(names), 1), _CASES_AT_ONCE):
        profiles = results.profiles(names.index[start : start + _CASES_AT_ONCE], [None])[None]
        stories = [len(profile) for profile in profiles.values()]
        yield names.loc[np.repeat(list(profiles), stories).astype(int)].assign(
            story=[story for count in stories for story in range(1, count + 1)],
            drift=np.concatenate([[], *profiles.values()]),
        )


def _by_case(results: Results, rows_of: Callable[[range], pd.DataFrame]) -> Iterator[pd.DataFrame]:
    names = results.responses[CASE].astype("category")
    for start in range(0, max(len(names), 1), _CASES_AT_ONCE):
        part = rows_of(range(start, min(start + _CASES_AT_ONCE, len(names))))
        cases = names.loc[part["case"]].set_index(part.index)
        yield pd.concat([cases, part.drop(columns="case")], axis=1)
