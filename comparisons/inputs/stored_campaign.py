"""The campaign that a results folder holds, rebuilt from its databank alone."""

import json
import sqlite3
from pathlib import Path

from comparisons.databank.frame_data import frame_from_data
from comparisons.databank.rows import GIVEN, ResponseRow
from comparisons.databank.snapshot import databank_in, read_provenance, read_records, snapshot
from comparisons.inputs.campaign import INTENSITIES, Campaign
from comparisons.inputs.given_results import GivenResults, GivenRun
from comparisons.inputs.ida import Ida
from comparisons.inputs.target import stored_target
from frames.files.left_out import LeftOut


def stored_campaign(folder: Path) -> Campaign:
    path = databank_in(folder)
    with snapshot(path) as connection:
        provenance, records = read_provenance(connection, path), read_records(connection, path)
        rows = connection.execute("SELECT description FROM frames ORDER BY id")
        frames = [frame_from_data(json.loads(description)) for (description,) in rows]
        met = connection.execute("SELECT DISTINCT frame, record FROM cases").fetchall()
        settings = dict(provenance["settings"])
        if not settings["kinds"]:  # an IDA alone, which chooses its own intensities
            settings = {key: value for key, value in settings.items() if key not in INTENSITIES}
        if source := settings.get("results"):
            names = [frame.name for frame in frames], [record.name for record in records]
            settings["results"] = GivenResults(source, _given_runs(connection, *names, source), {})
        elif 0 < len(met) < len(frames) * len(records):
            settings["pairs"] = [(frames[f].name, records[r].name) for f, r in met]
        if provenance.get("target"):
            settings["target"], settings["selections"] = stored_target(provenance["target"])
        settings["left_out"] = [LeftOut(*each) for each in provenance.get("left_out") or ()]
        ida = Ida(**provenance["ida"]) if provenance.get("ida") else None
        return Campaign(frames, records, ida=ida, name=provenance["name"], **settings)


def _given_runs(
    connection: sqlite3.Connection, frames: list[str], records: list[str], source: str
) -> tuple[GivenRun, ...]:
    query = f"""SELECT frame, record, scale, analysis, {", ".join(ResponseRow._fields)}
        FROM cases JOIN responses ON key = response WHERE engine = ? ORDER BY id"""
    runs = []
    for frame, record, scale, analysis, *peaks in connection.execute(query, [GIVEN]):
        row = ResponseRow(*peaks)
        case = frames[frame], records[record], scale, analysis
        runs.append(GivenRun(*case, row, bool(row.yielded), source))
    return tuple(runs)
