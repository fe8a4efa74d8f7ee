"""A large campaign's bulky tables, drafted by a worker while the client makes the report."""

import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from comparisons.campaign.exports import BULKY, write_tables
from comparisons.databank.output_files import hidden
from comparisons.databank.reading import load_results
from comparisons.workers.pool import LocalPool
from comparisons.workers.task import Shared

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
        write_tables(load_results(self.campaign), self.drafts, self.names)
        return True


@contextmanager
def drafting(
    folder: Path, names: Collection[str], cases: int, cores: int
) -> Iterator[Callable[[], Path | None]]:
    """Gives a function that waits for the folder of drafts, or says None if there are none.

    Whatever goes wrong in the worker, the client then writes the tables itself, and so meets the
    same error where it can be told.
    """
    if cores < 2 or not FEWEST_CASES <= cases <= MOST_CASES or BULKY.isdisjoint(names):
        yield lambda: None
        return
    folder = folder.absolute()
    task = DraftTables(folder, hidden(folder / "tables", "new"), BULKY.intersection(names))
    try:
        with closing(LocalPool(1)) as pool:
            future = pool.submit([task])

            @cache
            def drafts() -> Path | None:
                return None if future.exception() or future.result() != [True] else task.drafts

            yield drafts
    finally:
        shutil.rmtree(task.drafts, ignore_errors=True)
