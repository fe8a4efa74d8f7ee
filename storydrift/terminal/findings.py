"""What `run` and `report` print of a campaign."""

from collections.abc import Sequence
from pathlib import Path

from comparisons.campaign.audit import outcome
from comparisons.databank.results import Results
from comparisons.statistics.runs import select_runs
from comparisons.statistics.samples import stored_samples
from comparisons.statistics.scores import LEADING_CONTESTS, MAIN_CONTESTS
from comparisons.verdicts.assessment import Assessment
from comparisons.verdicts.caveats import left_out_caveats
from comparisons.verdicts.facts import leading, verdict_facts
from comparisons.verdicts.ida import fragility_table
from comparisons.verdicts.leaderboard import contest_title
from comparisons.verdicts.outside import outside_caveats
from comparisons.verdicts.target_check import check_facts
from comparisons.verdicts.wording import Fact, number
from storydrift.terminal.console import out
from storydrift.terminal.leaderboard import print_leaderboards
from storydrift.terminal.printing import print_facts, print_paragraph, print_table
from storydrift.terminal.screen import SCREEN, held, print_lines
from storydrift.terminal.short_leaderboard import print_short_leaderboard

# On a first screen that is about one building, and on one that also ranks the methods.
MOST_OF_ONE, MOST_OF_MANY = 8, 2
STEPPED = "The scores rest on the IDA's regular steps, and every frame weighs the same."


def print_findings(
    results: Results,
    folder: Path,
    everything: bool = False,
    last: Sequence[Fact] = (),
    known: Assessment | None = None,
) -> None:
    """The drift checks, the best method, one table, the caveats and then `last`.

    A check or an IDA of one building is not about the methods, so it leaves them to `everything`.
    `known` saves working out the statistics again.
    """
    stepped, one = results.responses["ida"].any(), len(results.frames) == 1
    most = None if everything else MOST_OF_ONE if one else MOST_OF_MANY
    checks = check_facts(results, most)
    ranks = everything or not (one and (checks or stepped))
    if known and ranks:
        found = known.of_largest_drifts()
    else:
        found = Assessment(
            results, stored_samples(select_runs(results), ["max_drift"]) if ranks else []
        )
    samples = found.samples
    with held() as above:
        print_facts([*checks, *(verdict_facts(found) if samples else [])])
    with held() as below:
        if stepped:
            _print_fragility(results, folder, most)
        out.print()
        notes = [STEPPED] if samples and samples[-1].runs.stepped else []
        notes += outside_caveats(results, (sample.method for sample in samples))
        print_facts(("Note", note) for note in notes + left_out_caveats(results))
        print_audit(results, everything)
        print_facts(last)
    print_lines(above)
    if ranks:
        out.print()
        if everything:
            _print_in_full(found, folder)
        else:
            _print_main_table(found, SCREEN - len(above) - len(below) - 1)
    print_lines(below)


def print_audit(results: Results, details: bool = False) -> None:
    if lines := outcome(results, details):
        said = lines[0].removeprefix("Audit: ")
        if results.audit.empty and "unaudited" not in said:
            said = f"These results are unaudited: {said}"
        print_facts([("Audit", said)])
        print_lines(lines[1:])


def _print_main_table(found: Assessment, room: int) -> None:
    first = leading(found) if found.samples else None
    if boards := found.leaderboards([first.contest] if first else MAIN_CONTESTS):
        print_short_leaderboard(boards[0], room, [first.method.name] if first else [])
    else:
        print_paragraph("No method is held against these runs.")


def _print_in_full(found: Assessment, folder: Path) -> None:
    boards = found.leaderboards(LEADING_CONTESTS)
    print_leaderboards(boards)
    for sample in found.judged[: len(found.featured) + 1]:  # one verdict on profiles is enough here
        out.print()
        print_paragraph(f"{contest_title(sample.contest)}: {sample.method.name}", style="bold")
        print_paragraph(" ".join(found.sentences(sample)))
    if boards:
        out.print()
        print(f"The tables of the other quantities are in {folder / 'summary.csv'}")


def _print_fragility(results: Results, folder: Path, most: int | None) -> None:
    table = fragility_table(results)
    if most and len(table) > most:
        table = table[table["drift"] == table["drift"].max()]
    shown = list(table.iloc[:most].itertuples())
    out.print()
    print_paragraph("Fragility: the Sa(T1) at which half of the records reach a drift", "bold")
    rows = [
        [row.frame, f"{100 * row.drift:g}%", number(row.median_sa_g), number(row.dispersion)]
        for row in shown
    ]
    print_table(["frame", "drift", "median (g)", "dispersion"], rows)
    for row in (row for row in shown if row.note):
        print_paragraph(f"{row.frame} at {100 * row.drift:g} %: {row.note}.")
    print(f"Every frame and drift is in {folder / 'ida_fragility.csv'}")
