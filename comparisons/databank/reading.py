"""From a databank to `Results`."""

import json
import sqlite3
import sys
import warnings
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from comparisons.databank.audit import read_audit
from comparisons.databank.estimates_table import Estimates
from comparisons.databank.frame_data import frame_from_data
from comparisons.databank.keys import case_id
from comparisons.databank.results import Results, own_variables
from comparisons.databank.snapshot import (
    databank_in,
    read_provenance,
    read_records,
    snapshot,
)
from comparisons.databank.stored_frame import StoredFrame
from comparisons.databank.stored_rows import StoredRows
from records import G, Record

_ROWS_AT_ONCE = 5_000

_RESPONSES = """
    SELECT frame, record, scale, analysis, engine, status, roof AS roof_m, ground_drift, max_drift,
        residual_drift, base_shear / 1000 AS base_shear_kn, yielded, message, seconds,
        role = 'ida' AS ida, floor_acceleration AS max_floor_acceleration_g, response, estimates
    FROM cases JOIN responses ON key = response WHERE role IN ('grid', 'ida')
    ORDER BY frame, record, scale, id"""

_OWN = "SELECT frame, record, scale, analysis, response FROM cases WHERE role = 'own'"

_FLOATS = (
    *("scale", "roof_m", "ground_drift", "max_drift"),
    *("residual_drift", "base_shear_kn", "seconds", "max_floor_acceleration_g"),
)
_TYPES = {"frame": int, "record": int, "yielded": bool, "ida": bool} | dict.fromkeys(_FLOATS, float)


def load_results(folder: str | PathLike[str]) -> Results:
    """Read the latest campaign in `folder`, and change nothing there.

    Estimates that are missing, or were made by other method code, are worked out again in memory.
    An interrupted campaign loads with a warning that counts its missing cases.
    """
    results = read_results(folder)
    missing, done = results.provenance["missing_cases"], len(results.responses)
    if missing or not results.provenance["finished"]:
        warnings.warn(
            f"the campaign in {results.folder} did not finish: {missing:,} of the "
            f"{missing + done:,} cases planned so far are missing. Run the same command again to "
            "finish it",
            stacklevel=2,
        )
    return results


def read_results(folder: str | PathLike[str], frames: list[StoredFrame] | None = None) -> Results:
    """Of a campaign that may still be running. Its frames are slow to read, and may be given."""
    path = databank_in(folder)
    with snapshot(path) as connection:
        provenance = read_provenance(connection, path)
        frames, records = frames or _frames(connection), read_records(connection, path)
        cases = _cases(connection)
        own = {row[:4]: row[4] for row in connection.execute(_OWN)}
        names = [stored.frame.name for stored in frames], [record.name for record in records]
        audit = read_audit(connection, *names, provenance)
        planned = connection.execute(
            "SELECT count(*) FROM cases WHERE role IN ('grid', 'ida')"
        ).fetchone()
    provenance["missing_cases"] = planned[0] - len(cases)
    keys = cases[["frame", "record", "scale", "analysis", "roof_m", "response", "estimates"]]
    source = StoredRows(path.absolute(), keys, frames, records, own)
    estimates = Estimates(cases, source.estimates, source.own_histories if own else None)
    for method, faults in source.faults.items():
        warnings.warn(
            f"the built-in method {method} failed in {len(faults):,} of {len(cases):,} cases, "
            f"and the next run tries them again. The first is {faults[0]}",
            stacklevel=3,
        )
    return Results(
        responses=_described(cases, frames, records, estimates.sa),
        estimates=estimates,
        frames={stored.frame.name: stored for stored in frames},
        records={record.name: record for record in records},
        audit=audit,
        provenance=provenance,
        read_profiles=source,
        folder=path.parent,
        own_histories=source.own_methods,
    )


def add_audit(results: Results, folder: Path) -> None:
    """Complete results that were read while their audit ran. It changes none of the rest."""
    path = databank_in(folder)
    with snapshot(path) as connection:
        results.provenance.update(read_provenance(connection, path))
        names = list(results.frames), list(results.records)
        object.__setattr__(results, "audit", read_audit(connection, *names, results.provenance))


def _cases(connection: sqlite3.Connection) -> pd.DataFrame:
    cursor = connection.execute(_RESPONSES)
    columns = [column[0] for column in cursor.description]
    parts: list[pd.DataFrame] = []
    while (rows := cursor.fetchmany(_ROWS_AT_ONCE)) or not parts:
        # One copy of each word, not one a case.
        shared = [[sys.intern(cell) if type(cell) is str else cell for cell in row] for row in rows]
        parts.append(pd.DataFrame(shared, columns=columns).astype(_TYPES))
    cases = pd.concat(parts, ignore_index=True).rename_axis("case")
    cases["max_floor_acceleration_g"] /= G
    return cases


def _frames(connection: sqlite3.Connection) -> list[StoredFrame]:
    rows = connection.execute(
        "SELECT description, data FROM frames LEFT JOIN properties ON key = properties ORDER BY id"
    )
    return [
        StoredFrame.from_properties(frame_from_data(json.loads(description)), json.loads(data))
        for description, data in rows
    ]


def _described(
    cases: pd.DataFrame, frames: list[StoredFrame], records: list[Record], sa: np.ndarray
) -> pd.DataFrame:
    """The responses, with what is known of each one's frame and record."""
    of_frame = pd.DataFrame(
        {
            "frame": stored.frame.name,
            "period_s": stored.summary.period,
            "family": stored.frame.family or stored.frame.name,
            "stories": stored.summary.stories,
            "rho": stored.summary.rho if stored.summary.has("rho") else np.nan,
            "uy": stored.summary.uy if stored.summary.yield_point else np.nan,
        }
        for stored in frames
    )
    of_record = pd.DataFrame(
        {
            "record": record.name,
            "earthquake": record.earthquake,
            "tp_s": record.pulse.tp if record.pulse else np.nan,
            "pulse": record.pulse is not None,
        }
        for record in records
    )
    table = cases.drop(columns=["response", "estimates"])
    for name, facts in (("frame", of_frame), ("record", of_record)):
        table[facts.columns] = facts.iloc[cases[name]].set_index(table.index)
    table.insert(6, "period_s", table.pop("period_s"))
    ductility = table["roof_m"] / table.pop("uy")
    acceleration = table.pop("max_floor_acceleration_g")  # new columns go last
    table = table.assign(
        ductility=ductility,
        sa_g=sa / G,
        max_floor_acceleration_g=acceleration,
        case_id=[case_id(key) for key in cases["response"]],
    )
    own = own_variables(table, frames, records)
    return table.join(own.drop(columns=table.columns, errors="ignore"))  # as `stories` may be
