"""What `storydrift estimate` prints."""

import math
from typing import Any

import pandas as pd

from analyses.history import COLLAPSE_DRIFT
from approximations import FrameSummary
from approximations.quantities import QUANTITIES
from comparisons.one_frame.bands.band import TAIL
from comparisons.one_frame.estimate import DRIFTS
from comparisons.one_frame.inventory import Sketch
from comparisons.one_frame.prediction import Prediction, chance
from comparisons.verdicts.leaderboard import contest_title
from comparisons.verdicts.wording import Fact, count, number
from records import G
from storydrift.terminal.console import out
from storydrift.terminal.printing import print_facts, print_paragraph, print_table
from storydrift.terminal.screen import SCREEN, at_most, held, print_lines


def print_prediction(found: Prediction, everything: bool) -> None:
    """The answer, and the methods that give the largest drift; with `everything`, every table."""
    if isinstance(found.frame, Sketch):
        wider = " The band allows for what is assumed." * bool(found.frame.assumed)
        given = f"{found.frame}" + wider * (not found.no_headline)
        return print_facts([*found.facts, ("Case", f"{found.case}."), ("Building", given)])
    with held() as answer:
        print_facts([*found.facts, *_case(found, found.frame)])
    print_lines(answer)
    tables = [rows for _, rows in found.table.groupby(["quantity", "analysis"], sort=False)]
    if not everything:
        tables = [next((rows for rows in tables if rows["in_range"].any()), tables[0])]
    with held() as below:
        out.print()
        print_facts([("Note", _scope(found))])
        if not everything:
            declined = int((~tables[0]["in_range"]).sum())
            why = f", and says why {count(declined, 'method')} gave no estimate" * bool(declined)
            print_paragraph(f"--all adds the other quantities{why}.", style="dim")
    may_collapse = bool((found.table["chance_of_collapse"] >= TAIL).any())
    with at_most(SCREEN - len(answer) - len(below), everything):
        for rows in tables:
            _print_table(rows, found.limit, everything, may_collapse)
    print_lines(below)


def _case(found: Prediction, frame: FrameSummary) -> list[Fact]:
    sa_g = found.motion.psa(frame.period) / G
    periods = ", ".join(f"{period:.3f}" for period in frame.periods[:3])
    strength = "The pushover gives no yield point: `storydrift pushover` says why."
    if frame.yield_point is not None:
        strength = (
            f"Vy = {frame.vy / 1e3:,.0f} kN ({frame.vy / frame.weight:.3f} W), "
            f"uy = {frame.uy:.3f} m. Strength ratio R = {found.strength_ratio:.2f}."
        )
    return [
        ("Case", f"{found.case}."),
        ("Periods", f"{periods} s. Sa(T1, 5 %) = {sa_g:.3g} g."),
        ("Yield", strength),
    ]


def _scope(found: Prediction) -> str:
    if found.table["low"].isna().all():
        return ""
    spectrum = (
        " They hold for a record with this spectrum; records that match it only on average "
        "scatter more widely."
    )
    return (
        "The methods' bands come from their errors on other frames. They hold the exact response "
        "of this model, and leave out any error of the model itself."
    ) + spectrum * (not found.motion.is_record)


def _order(rows: pd.DataFrame) -> str:
    if rows["error"].count() < 2:
        return ""
    return ", the headline and then the best" if rows["headline"].any() else ", best first"


def _print_table(rows: pd.DataFrame, limit: float, reasons: bool, may_collapse: bool) -> None:
    quantity, analysis = rows["quantity"].iat[0], rows["analysis"].iat[0]
    shown = QUANTITIES[quantity]

    def value(amount: float) -> str:
        return number(amount / shown.shown_unit, 2 if shown.symbol == "%" else 3)

    def cells(row: Any) -> list[str]:
        if math.isnan(row.low):
            return ["-", "-"]
        band = f"{value(row.low)} to {value(row.high)}"
        if math.isinf(row.high):
            band = f"over {value(row.low)}" if math.isfinite(row.low) else "collapse"
        return [band, chance(row.chance_over_limit) if quantity in DRIFTS else ""]

    out.print()
    title = contest_title((analysis, quantity, False))
    if may_collapse and (analysis, quantity) == ("nonlinear", "floor_acceleration"):
        title += " if the frame stands"
    print_paragraph(title + _order(rows), "bold")
    header = ["method", f"estimate ({shown.symbol})", "9 times in 10", f"over {100 * limit:g} %"]
    width = len(header) - (quantity not in DRIFTS)
    given = []
    for row in rows[rows["in_range"]].itertuples():
        if row.headline:  # the band in its row is not the method's own
            fallen = row.corrected > COLLAPSE_DRIFT
            median = f"over {100 * COLLAPSE_DRIFT:g}" if fallen else value(row.corrected)
            given.append(["The headline", median, *cells(row)])
        given.append([row.title, value(row.estimate), *(["", ""] if row.headline else cells(row))])
    if given:
        print_table(header[:width], [row[:width] for row in given])
    if reasons or not given:
        for reason, names in rows[~rows["in_range"]].groupby("reason", sort=False)["method"]:
            print_paragraph(f"Not given by {', '.join(names)}: {reason}.", style="dim")
