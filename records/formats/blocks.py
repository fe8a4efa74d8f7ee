"""Formats made of text, integer, real and data blocks: SMC, COSMOS, CSMIP V2 and GeoNet V2A."""

import re

from records.formats.series import read_run, read_series
from records.formats.source import NotARecord, Source, Trace
from records.labels import earthquake_name

_YEAR = r"\b((?:19|20)\d\d)\b"
_DIRECTION = r"\s*(\d+(?:\.\d+)?(?=\s*deg)|\w+)"
_SMC_UNDEFINED = 1e30


def read_smc(source: Source) -> list[Trace] | None:
    """USGS SMC: 48 integers and 50 reals, comments, then samples in cm/s²."""
    kinds = r"(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER.*"
    found = source.find(rf"^[1-7] ({kinds})$", 0, 10)
    if not found:
        return None
    start, kind = found[0], found[1][1].lower()
    if kind in ("velocity", "displacement"):
        raise source.not_acceleration(kind)
    if "accelerogram" not in kind:
        raise NotARecord(f"{source.name} holds a spectrum, not a record")
    index, _ = source.need(r"^(?:-?\d+\s+){7}-?\d+$", "the block of integers", start)
    integers, reals_at = read_run(source, index, 48)
    reals, index = read_run(source, reals_at, 50)
    count, rate = integers[16], reals[1]
    if not 0 < rate < _SMC_UNDEFINED or count <= 0:
        raise source.error(
            "the header gives no sampling rate or no count, as in unevenly digitised records; "
            "use the corrected accelerogram",
            reals_at,
        )
    while index < len(source.lines) and source.lines[index].strip()[:1] in ("|", ""):
        index += 1
    event = source.find(rf"^{_YEAR}\s+\d\d?\s+\d\d?\s+\d{{1,4}}\s+(\S.*)", start, 11)
    return [
        Trace(
            read_series(source, index, count),
            dt=1 / rate,
            units="cm/s2",
            component=source.text(r"component\s*=\s*(\S+)", start),
            earthquake=earthquake_name(event[1][2], int(event[1][1])) if event else "",
            station=source.text(r"^station\s*=(.*?)component", start),
        )
    ]


def read_cosmos(source: Source) -> list[Trace] | None:
    """COSMOS V2c, one series or several, of which the accelerations are kept."""
    title = r"\(Format v[\d.]+ with\s+\d+ text lines\)"
    if not source.find(title):
        return None
    traces, other = [], ""
    for start, _ in source.find_all(title):
        reals_at, _ = source.need(r"^\d+ Real.header values", "the block of reals", start)
        index, data = source.need(
            r"^(\d{1,15})\s+(\w[\w .]*?)\s+pts,.*units\s*=", "the count of samples", reals_at, 500
        )
        if "acc" not in data[2].lower():
            other = other or data[2]
            continue
        step_ms = read_run(source, reals_at + 1, 62)[0][61]
        if step_ms <= 0:
            raise source.error("real value 62, the time step, is not set", reals_at)
        event = source.find(rf"^(?:Record of )?(.*?) Earthquake.*?{_YEAR}", start, 5)
        channel = source.text(r"<SCNL>\s*\w+\.(\w+)", start, index - start)
        traces.append(
            Trace(
                read_series(source, index + 1, int(data[1])),
                dt=step_ms / 1000,
                units=source.units(r"units\s*=([^(,]*)", index),
                component=channel or source.text(rf"^Sta Chan.*?:{_DIRECTION}", start),
                earthquake=earthquake_name(event[1][1], int(event[1][2])) if event else "",
                station=source.text(r"Code:\s*(\S+)", start),
            )
        )
    if not traces:
        raise source.not_acceleration(other)
    return traces


def read_csmip(source: Source) -> list[Trace] | None:
    """CSMIP Volume 2. Each channel's velocity and displacement are passed over."""
    title = r"^Corrected accelerogram.*\bChan\s*\d+:"
    if not source.find(title):
        return None
    traces = []
    for start, _ in source.find_all(title):
        index, data = source.need(
            r"^(\d{1,15}) points of accel data", "the count of samples", start
        )
        name = source.text(r"^(.*?),?\s+Earthquake", start, 8)
        year = source.text(rf"(?:^\d\d? [a-z]{{3,9}}|[a-z]{{3}}\.? +\d\d?,) +{_YEAR}", start, 8)
        station, _ = source.need(r"^Station No", "the station", start)
        traces.append(
            Trace(
                read_series(source, index + 1, int(data[1])),
                dt=source.positive("equally spaced at", "the time step", index),
                units=source.units(r"(?:units:|sec, in)\s*([\w/]+)", index),
                component=source.text(rf"\bChan\s*\d+:{_DIRECTION}", start),
                earthquake=earthquake_name(name, int(year)) if name and year else "",
                station=source.text(r"^(\S.{0,39})", station + 1),
            )
        )
    return traces


def read_geonet(source: Source) -> list[Trace] | None:
    """GeoNet V2A: for each component 40 integers, 60 reals, then acceleration in mm/s²."""
    title = r"^Corrected accelerogram\b"
    if not (source.find(title) and source.find(r"^Site\s+\w+") and source.find(r"^Component\s")):
        return None
    traces = []
    for start, _ in source.find_all(title):
        count = source.positive(r"^Number of points", "the number of points", start)
        index, _ = source.need(r"^Displacement:", "the line of peak displacement", start)
        header, index = read_run(source, index + 1, 100)
        values = read_series(source, index, count, last=False)
        _check_geonet_blocks(source, index, [count, *header[34:36]])
        traces.append(
            Trace(
                values,
                dt=source.positive(r"data at", "the time step", start),
                units=source.units(r"^Acceleration:\s+peak\s*\S+\s+(\S+)", start),
                component=source.text(r"^Component\s+(\S+)", start),
                earthquake=re.sub(
                    r"\s+", " ", source.text(r"^(\d{4} \w+ +\d+\s+\d\d:\d\d):\d\d UT", start)
                ),
                station=source.text(r"^Site\s+(\w+)", start),
            )
        )
    return traces


def _check_geonet_blocks(source: Source, index: int, counts: list[float]) -> None:
    """Nothing marks the end of a block, so a lost line shows only in the length of all three."""
    for block, count in zip(("acceleration", "velocity", "displacement"), counts, strict=True):
        values, index = read_run(source, index, count)
        if values[int(count) :].any():
            raise source.error(
                f"the {block} block does not end after {count:,.0f} samples, so lines are "
                "missing or repeated; get a whole copy",
                index - 1,
            )
