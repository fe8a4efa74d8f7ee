"""A large campaign's bulky tables, drafted by a worker while the client makes the report."""

import shutil
from collections.abc import Collection, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from comparisons.campaign.demands import remove_old_demands
from comparisons.campaign.exports import PARQUET, write_table
from comparisons.databank.output_files import adopt, hidden
from comparisons.databank.reading import load_results
from comparisons.databank.results import Results
from comparisons.workers.pool import LocalPool
from comparisons.workers.task import Shared

BULKY = frozenset({"responses", "profiles", "story_peaks", "estimates", "demands", *PARQUET})
FEWEST_CASES = 5_000  # with fewer, the tables take less time than a worker does to start
MOST_CASES = 200_000  # with more, its own copy of the results would add too much memory


@dataclass(frozen=True)
class DraftTables:
    campaign: Path
    drafts: Path
    names: frozenset[str]
    needs = foreseen = ()
    time_limit = float("inf")
    leaks_memory = False

    def warm_up(self, shared: Shared) -> None:
        pass

    def run(self, shared: Shared) -> bool:
        results = load_results(self.campaign)
        for name in self.names:
            write_table(results, self.drafts, name)
        return True


@dataclass(frozen=True)
class Drafts:
    """The tables that a worker is writing into a hidden folder; by default, none."""

    names: frozenset[str] = frozenset()
    folder: Path = Path()
    future: Future[Any] | None = None

    def finish(self, results: Results, out: Path) -> None:
        """Wait for them, and add them to the open set of outputs.

        Whatever went wrong in the worker, the client writes the tables itself, and so meets the
        same error where it can be told.
        """
        if self.future is None or self.future.exception() or self.future.result() != [True]:
            for name in sorted(self.names):
                write_table(results, out, name)
            return
        for draft in [path for path in self.folder.rglob("*") if path.is_file()]:
            adopt(draft, out / draft.relative_to(self.folder))
        if "demands" in self.names:
            remove_old_demands(out / "demands")


def gains_from_overlap(cases: int, cores: int) -> bool:
    """Whether the client and a worker should be busy at once, after the histories."""
    return cores > 1 and FEWEST_CASES <= cases <= MOST_CASES


@contextmanager
def drafting(folder: Path, names: Collection[str], cases: int, cores: int) -> Iterator[Drafts]:
    if not gains_from_overlap(cases, cores) or BULKY.isdisjoint(names):
        yield Drafts()
        return
    folder = folder.absolute()
    task = DraftTables(folder, hidden(folder / "tables", "new"), BULKY.intersection(names))
    try:
        with closing(LocalPool(1)) as pool:
            yield Drafts(task.names, task.drafts, pool.submit([task]))
    finally:
        shutil.rmtree(task.drafts, ignore_errors=True)
