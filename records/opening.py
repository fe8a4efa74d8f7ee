"""Whatever a user may name as ground motion: a suite, a manifest, a file, a folder or a zip."""

import os
from pathlib import Path

from records.errors import RecordError
from records.manifest import is_manifest, read_manifest
from records.reading import read_records
from records.record import Record
from records.selection import select_component, with_distinct_names
from records.suites import suite


def open_records(
    names: list[str],
    *,
    dt: float | None = None,
    units: str | None = None,
    layout: str | None = None,
    component: str | None = None,
) -> list[Record]:
    records = []
    for name in names:
        is_suite = name.startswith("p695") and "." not in name and not os.path.lexists(name)
        if not is_suite and not is_manifest(Path(name)):
            records += read_records(name, dt=dt, units=units, layout=layout)
        elif (dt, units, layout) != (None, None, None):
            raise RecordError(f"{name} gives its own time steps and units; leave out the options")
        else:
            records += suite(name) if is_suite else read_manifest(name)
    records = with_distinct_names(records)
    return records if component is None else select_component(records, component)
