"""The report: one page that works offline, with its figures and tables in files beside it."""

import gc
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Literal, get_args

from comparisons.databank.output_files import together
from comparisons.databank.results import Results
from comparisons.inputs.values import check_choice
from comparisons.report.tables import write_ida_and_jan, write_journal_tables, write_validation
from comparisons.verdicts.assessment import Assessment, assess
from comparisons.verdicts.variables import study_of

__all__ = ["write_report"]

Selection = Literal["main", "all", "wide"]


@together()
def write_report(
    source: Results | Assessment,
    folder: str | PathLike[str],
    *,
    figures: Selection = "all",
    by: Sequence[str] | str = (),
) -> Path:
    """Write report.html and figures/ for a campaign's results, or for what `validate` returned.

    Each figure fits one column of a journal. With `figures="main"` the methods' errors are drawn
    only for the maximum drift and for what is on trial, which halves the time. With "wide", all
    are drawn, each also as a PDF that spans two columns. `by` names the variables by which to group
    the runs: by default, those that were varied, sampled or tagged.
    """
    from comparisons.figures.journal import journal_type  # these load matplotlib
    from comparisons.report.page import write_page

    check_choice("figures", figures, get_args(Selection))
    found, folder = assess(source) if isinstance(source, Results) else source, Path(folder)
    study = study_of(found, by)
    study.write(folder)
    ida, jan = write_ida_and_jan(found, folder)
    write_validation(found, folder)
    write_journal_tables(found, folder)
    with warnings.catch_warnings(), journal_type(), _old_objects_frozen():
        # A name in a script that the figures' font lacks still reads rightly in the page's text.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        return write_page(found, ida, jan, study, folder, figures)


@contextmanager
def _old_objects_frozen() -> Iterator[None]:
    """Figures leave much garbage, and each collection would walk all of numba and pandas."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
