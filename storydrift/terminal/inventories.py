"""What `storydrift inventory` prints."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from comparisons.one_frame.bands.doubts import UNSURE_MEDIAN
from comparisons.one_frame.prediction import chance
from comparisons.verdicts.wording import count
from storydrift.terminal.console import out
from storydrift.terminal.printing import print_facts, print_paragraph, print_table

SHOWN = 10  # buildings
ASSUMED = {"period_s": "period", "vy_over_w": "strength", "damping": "damping"}
CHANCES = ["chance_over_limit", "chance_of_collapse"]


def print_inventory(found: pd.DataFrame, shaking: str, limit: float, file: Path | None) -> None:
    answered, over = found[found["status"] == "ok"], f"{100 * limit:g} %"
    passing, falling = answered[CHANCES].sum()
    expected = f"{passing:,.1f} pass {over} drift, and {falling:,.1f} collapse."
    print_facts(
        [
            ("Buildings", f"{len(answered):,} of {len(found):,} have an answer under {shaking}."),
            ("Expected", "" if answered.empty else f"Of those, {expected}"),
            ("Unsure", _unsure(answered["chance_of_collapse"])),
            ("Assumed", _assumed(answered["assumed"])),
            ("Caution", "The bands hold only for regular steel moment frames."),
            ("Results", str(file or "")),
        ]
    )
    if answered.empty:
        return
    out.print()
    if len(answered) > SHOWN:
        print_paragraph(f"The {SHOWN} that are most likely to pass {over}", "bold")
        answered = answered.nlargest(SHOWN, CHANCES)
    header = ["name", "drift (%)", "9 times in 10", f"over {over}", "collapse"]
    print_table(header, list(map(_cells, answered.itertuples())))
    if file is None and len(found) > SHOWN:
        print_paragraph("--out drifts.csv writes every building's answer.", "dim")


def _unsure(collapse: pd.Series) -> str:
    rows = int(collapse.between(*UNSURE_MEDIAN).sum())
    near = f"Near collapse the drift is a very rough median, as for {count(rows, 'building')} here."
    return near * bool(rows)


def _assumed(assumed: pd.Series) -> str:
    kinds = assumed.value_counts()
    counts = {
        word: sum(rows for names, rows in kinds.items() if column in str(names))
        for column, word in ASSUMED.items()
    }
    listed = ", ".join(
        f"the {word} of {count(rows, 'building')}" for word, rows in counts.items() if rows
    )
    return listed and f"Usual values stand for {listed}. Their bands (*) allow for that."


def _cells(row: Any) -> list[str]:
    def drift(value: float) -> str:
        return f"{100 * value:.2f}" if math.isfinite(value) else "collapse"

    band = f"{drift(row.low)} to {drift(row.high)}"
    if math.isinf(row.high):
        band = "over " * math.isfinite(row.low) + drift(row.low)
    name = f"{row.name:.28}" + " *" * bool(row.assumed)
    chances = chance(row.chance_over_limit), chance(row.chance_of_collapse)
    return [name, drift(row.max_drift), band, *chances]
