"""Lists of records: choosing among them, pairing them and keeping their names apart."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from records.errors import RecordError
from records.record import Record


def select_component(records: list[Record], wanted: str) -> list[Record]:
    """The records whose name or component is `wanted`."""
    key = wanted.casefold()
    chosen = [r for r in records if key in (r.name.casefold(), r.component.casefold())]
    if not chosen:
        raise RecordError(f"there is no component {wanted!r}; choose from {_names(records)}")
    return chosen


def horizontal_pairs(records: list[Record]) -> list[tuple[Record, Record]]:
    """The two horizontal components of each earthquake and station."""
    sites = defaultdict(list)
    for record in records:
        if not record.vertical:
            sites[record.earthquake, record.station].append(record)
    for group in list(sites.values()) or [[]]:
        if len(group) != 2:
            raise RecordError(
                f"rotation needs the two horizontal components of a station, not {len(group)} "
                f"({_names(group or records)}); give both files, or list the two in a manifest"
            )
    return [(first, second) for first, second in sites.values()]


def with_distinct_names(records: list[Record]) -> list[Record]:
    """Later records of one name become NAME~2, NAME~3. Case does not count, as on Windows."""
    taken = {record.name.casefold() for record in records}
    seen: Counter[str] = Counter()
    distinct = []
    for record in records:
        key = record.name.casefold()
        seen[key] += 1
        if seen[key] > 1:
            while f"{key}~{seen[key]}" in taken:
                seen[key] += 1
            record = replace(record, name=f"{record.name}~{seen[key]}")
        distinct.append(record)
    return distinct


def plain_names(records: list[Record]) -> list[str]:
    """Distinct names that are safe as file names and as cells of a CSV."""
    plain = (re.sub(r"[^\w.~-]+", "_", record.name).strip(".-~")[:150] for record in records)
    renamed = [replace(r, name=name or "record") for r, name in zip(records, plain, strict=True)]
    return [record.name for record in with_distinct_names(renamed)]


def _names(records: list[Record]) -> str:
    return ", ".join(record.name for record in records[:50]) + (", ..." if records[50:] else "")
