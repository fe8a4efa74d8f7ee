"""Progress and time left, on stderr."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from storydrift import console

if TYPE_CHECKING:
    from comparisons.campaign.stages import Progress

INTERRUPTED = 130
_LOG_EVERY_SECONDS = 10


@contextmanager
def progress_bar() -> Iterator[Callable[["Progress"], None]]:
    """A bar on a terminal; in a log, a line now and then."""
    from rich.progress import BarColumn
    from rich.progress import Progress as Bar

    terminal = console.err.is_terminal
    columns = "{task.description}", BarColumn(), "{task.fields[status]}"
    started = logged = time.monotonic()
    with (
        Bar(*columns, console=console.err, transient=True, auto_refresh=False)
        if terminal
        else nullcontext() as bar
    ):
        line = bar.add_task("reading the campaign", total=1, status="") if bar else None

        def tell(progress: "Progress") -> None:
            nonlocal started, logged
            now = time.monotonic()
            if progress.done == 0:
                started = now
            status = f"{progress.done:,} of {progress.total:,}"
            if 0 < progress.done < progress.total:
                left = (now - started) * (1 - progress.share) / progress.share
                status += f", about {duration(left)} left"
            if bar and line is not None:
                bar.update(line, description=progress.stage, status=status)
                bar.update(line, completed=progress.share, refresh=True)
            elif progress.done in (0, progress.total) or now - logged > _LOG_EVERY_SECONDS:
                logged = now
                console.err.print(f"{progress.stage}: {status}")

        yield tell


@contextmanager
def counter(stage: str, total: int) -> Iterator[Callable[[int], None]]:
    """The same for one stage of like jobs: call it with the number that are done."""
    from comparisons.campaign.stages import Progress

    with progress_bar() as tell:
        tell(Progress(stage, 0, total, 0.0))
        yield lambda done: tell(Progress(stage, done, total, done / total))


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
