"""`storydrift estimate`: one frame's drift by every method, with no history."""

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from storydrift.commands.design_options import (
    Asce7,
    Ec8,
    SpectrumAxis,
    SpectrumColumn,
    SpectrumFile,
    SpectrumUnits,
    design_spectrum,
)
from storydrift.commands.one_case import (
    FrameName,
    RecordName,
    SaG,
    Scale,
    checked_scale,
    one_frame,
    one_shaking,
    scale_for,
)
from storydrift.commands.record import Component, Dt, Layout, Units
from storydrift.terminal.printing import json_rows, print_json
from storydrift.terminal.screen import Everything

if TYPE_CHECKING:
    from comparisons.one_frame.prediction import Prediction


def command(
    frame: FrameName,
    record: RecordName = None,
    scale: Scale = None,
    sa_g: SaG = None,
    spectrum: SpectrumFile = None,
    spectrum_column: SpectrumColumn = None,
    spectrum_axis: SpectrumAxis = None,
    spectrum_units: SpectrumUnits = None,
    asce7: Asce7 = None,
    ec8: Ec8 = None,
    limit: Annotated[float, typer.Option(help="The drift limit, as a ratio.")] = 0.02,
    everything: Everything = False,
    engine: Annotated[str, typer.Option(help="For the pushover: fast or opensees.")] = "fast",
    dt: Dt = None,
    units: Units = None,
    layout: Layout = None,
    component: Component = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")] = False,
) -> None:
    """Estimate one frame's drift by every method, with the range that holds the exact drift."""
    from comparisons.inputs.inventories import building_in
    from comparisons.one_frame.estimate import estimate
    from records import Record, RecordError
    from storydrift.terminal.estimates import print_prediction

    design = design_spectrum(spectrum, asce7, ec8, spectrum_column, spectrum_axis, spectrum_units)
    building = building_in(frame) or one_frame(frame)
    shaking = one_shaking(
        record, design, [scale, sa_g], dt=dt, units=units, layout=layout, component=component
    )
    if not isinstance(shaking, Record):
        factor = 1.0
    elif not isinstance(building, dict):
        factor = scale_for(building, shaking, scale, sa_g, engine)
    elif sa_g is None:
        factor = checked_scale(shaking, scale)
    else:
        raise RecordError("--sa-g needs a model of the frame. For this building, give --scale")
    found = estimate(building, shaking, scale=factor, limit=limit, engine=engine)
    if as_json:
        print_json([_as_json(row, found) for row in json_rows(found.table)])
    else:
        print_prediction(found, everything)


def _as_json(row: dict[str, Any], found: "Prediction") -> dict[str, Any]:
    low, high = row.pop("low"), row.pop("high")
    return row | {
        "interval_90": None if low is None or math.isinf(high) else [low, high],
        "at_least_90": low if high == math.inf > low else None,
        "whole_building_90": _whole_building(found) if row["headline"] else None,
        "limit": found.limit,
        "in_benchmark": not found.outside,
        "doubts": list(found.doubts) if row["headline"] else None,
        "unsure": found.unsure if row["headline"] else None,
    }


def _whole_building(found: "Prediction") -> list[float | None] | None:
    """An end that is a collapse is null."""
    if found.whole_building is None:
        return None
    return [end if math.isfinite(end) else None for end in found.whole_building]
